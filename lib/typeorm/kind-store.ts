import type { EntityManager, ObjectLiteral, Repository } from 'typeorm';
import { DefinitionError, KindError } from '../registry/errors.js';
import { entryOf } from '../registry/lookup.js';
import { handleOf, type KindTable, tableOf } from '../registry/table.js';
import type { Handle, Instance, Of } from '../registry/types.js';
import type { Events, Move, MoveArguments } from '../transition/send.js';
import { inTransaction } from './in-transaction.js';
import { type RowKey, rowKeyOf } from './row-key.js';
import { findStateColumn, type StateColumn } from './state-column.js';
import type { TransitionRecord } from './transition-record.js';

/** The properties of `Row` that hold the kind, and the paths into its embedded entities. */
type ColumnsOf<Row, S extends Handle> = {
  [Key in keyof Row & string]-?: [Of<S>] extends [Row[Key]]
    ? Key
    : NonNullable<Row[Key]> extends infer Inner extends object
      ? `${Key}.${{ [Sub in keyof Inner & string]-?: [Of<S>] extends [Inner[Sub]] ? Sub : never }[keyof Inner & string]}`
      : never;
}[keyof Row & string];

/** The value of a primary key, or an object that has its properties, such as the row. */
type RowId<Row> = string | number | bigint | Partial<Row>;

/**
 * Moves the states that one `@KindColumn` holds, safely among any number of processes.
 *
 * @example `await new KindStore(Orders, repository, 'state').send(id, 'pay', 500)`
 */
export class KindStore<S extends Handle, Row extends ObjectLiteral> {
  private readonly table: KindTable;
  private checkedColumn: StateColumn | undefined;

  /** The repository's data source need not be initialised yet. */
  constructor(
    private readonly kind: S,
    private readonly repository: Repository<Row>,
    private readonly property: NoInfer<ColumnsOf<Row, S>>,
  ) {
    this.table = tableOf(kind, 'KindStore');
  }

  /** The same store on another entity manager: give it a transaction's, and its moves join that transaction. */
  within(manager: EntityManager): KindStore<S, Row> {
    const store = new KindStore(this.kind, manager.getRepository(this.repository.target), this.property);
    if (store.repository.metadata === this.repository.metadata) store.checkedColumn = this.column;
    return store;
  }

  /**
   * Locks the row, sends the event to its state, and writes the new state and the history, all in one transaction.
   * Where the event is refused or its method throws, nothing is written.
   *
   * @returns The new state.
   */
  send<Event extends Events<Of<S>, Instance<S['kind']>>>(
    id: RowId<Row>,
    event: Event,
    ...args: MoveArguments<Of<S>, Event>
  ): Promise<Awaited<ReturnType<Move<Of<S>, Event>>>>;
  async send(id: RowId<Row>, event: string, ...args: unknown[]): Promise<unknown> {
    const { manager, metadata } = this.repository;
    const key = rowKeyOf(metadata, id);
    const row = `${metadata.tablePath} ${key.text}`;
    return inTransaction(manager, row, (transaction) => this.move(transaction, key, event, args));
  }

  /** The recorded moves of a row, oldest first. */
  async history(id: RowId<Row>): Promise<TransitionRecord[]> {
    const { history, place } = this.column;
    if (!history) {
      throw new DefinitionError(
        'HISTORY_MISSING',
        `${place} keeps no history. Add the history option to its @KindColumn.`,
      );
    }
    const { manager, metadata, target } = this.repository;
    const given = rowKeyOf(metadata, id);
    // The history has the key as the database spells it, and outlives the row.
    const paths = metadata.primaryColumns.map(({ propertyPath }) => `row.${propertyPath}`);
    const row = await manager.createQueryBuilder(target, 'row').select(paths).withDeleted().where(given.where).getOne();
    const rowId = (row ? rowKeyOf(metadata, row) : given).text;
    return manager.find(history, { where: { rowId }, order: { id: 'ASC' } });
  }

  private get column(): StateColumn {
    return (this.checkedColumn ??= findStateColumn(this.repository.metadata, this.property, this.table));
  }

  private async move(manager: EntityManager, key: RowKey, event: string, args: unknown[]): Promise<unknown> {
    const { metadata: column, history } = this.column;
    const { target, metadata } = this.repository;
    const row = await this.lock(manager, key);
    const state: unknown = column.getEntityValue(row);
    const from = entryOf(this.table, state, `send on ${this.column.place}`).tag;
    const next = await handleOf(this.table).send(state, event, ...args);

    // Not `save`, which would also write the entity's defaults over the columns that were not selected.
    await manager
      .createQueryBuilder()
      .update<ObjectLiteral>(target)
      .set(column.createValueMap(next))
      .where(key.where)
      .execute();
    if (history) {
      const to = entryOf(this.table, next, 'send').tag;
      // The key as the database spells it. `now()` would be the start of a transaction that may have waited since.
      const record = { rowId: rowKeyOf(metadata, row).text, from, event, to, at: () => 'clock_timestamp()' };
      await manager.insert(history, record);
    }
    return next;
  }

  private async lock(manager: EntityManager, key: RowKey): Promise<Row> {
    const { target, metadata } = this.repository;
    // FOR UPDATE would deadlock two transactions that have each inserted a row that refers to this one.
    const row = await manager.createQueryBuilder(target, 'row').where(key.where).setLock('for_no_key_update').getOne();
    if (row) return row;
    throw new KindError('ROW_NOT_FOUND', `No ${metadata.name} has this primary key, so there is no state to move.`);
  }
}
