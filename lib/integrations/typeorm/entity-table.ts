import { type EntityManager, type EntityMetadata, InstanceChecker, type ObjectLiteral } from 'typeorm';
import type { KindTable } from '../../registry/index.js';
import {
  type ColumnCollection,
  type HistoryEntry,
  quoteName,
  quoteTable,
  quoteText,
  type RowCondition,
  type SqlClient,
  type StateTable,
} from '../../store/index.js';
import { type Class, DefinitionError, describe, KindError, nameOf, quote } from '../../support/index.js';
import { baselines, hasLoadListeners } from './baselines.js';
import { KindTransformer } from './kind-transformer.js';
import type { TransitionRecord } from './transition-record.js';

type ColumnMetadata = EntityMetadata['columns'][number];

const known = new WeakMap<EntityMetadata, Map<ColumnMetadata, EntityTable>>();

/** A `@KindColumn`, described for the store. */
export class EntityTable implements StateTable<EntityManager> {
  readonly schema: string | undefined;
  readonly table: string;
  readonly keyColumns: readonly string[];
  readonly column: string;
  readonly collection: ColumnCollection | undefined;
  readonly rowName: string;
  readonly place: string;
  readonly ownRows: string | undefined;
  readonly liveRows: string | undefined;
  readonly history: Class<TransitionRecord> | undefined;
  private update: string | undefined;

  private constructor(
    private readonly entity: EntityMetadata,
    private readonly metadata: ColumnMetadata,
    private readonly transformer: KindTransformer,
  ) {
    // Not `schema` and `tableName`: TypeORM also takes a schema in the name, as in @Entity('billing.orders').
    const path = entity.tablePath.split('.');
    this.table = path.at(-1) as string;
    this.schema = path.at(-2);
    this.keyColumns = entity.primaryColumns.map(({ databaseName }) => databaseName);
    this.column = metadata.databaseName;
    this.collection = transformer.options.as;
    this.rowName = entity.name;
    this.place = `${entity.name}.${metadata.propertyPath}`;
    this.ownRows = ownRowsOf(entity);
    this.liveRows = entity.deleteDateColumn && `${quoteName(entity.deleteDateColumn.databaseName)} IS NULL`;
    this.history = transformer.options.history?.();
    if (transformer.options.history) this.checkHistory();
  }

  /** Finds a `@KindColumn`, and checks all that a move will need before anything is written. */
  static of(entity: EntityMetadata, property: string, kind: KindTable): EntityTable {
    const metadata = entity.findColumnWithPropertyPathStrict(property);
    const transformer = metadata?.transformer;
    if (!metadata || !KindTransformer.is(transformer) || transformer.table !== kind) {
      throw new DefinitionError(
        'COLUMN_WRONG_KIND',
        `KindStore needs a column of ${kind.name}, and ${quote(property)} of ${entity.name} is none. Name a property that has @KindColumn for that kind.`,
      );
    }
    let tables = known.get(entity);
    if (!tables) known.set(entity, (tables = new Map()));
    let table = tables.get(metadata);
    if (!table) tables.set(metadata, (table = new EntityTable(entity, metadata, transformer)));
    return table;
  }

  /** Reads a primary key from its value, or from an object that has its properties. Refuses an incomplete one. */
  keyOf(id: unknown): unknown[] {
    const { entity } = this;
    const { primaryColumns } = entity;
    const isBare = typeof id !== 'object' && primaryColumns.length === 1;
    const where = entity.getEntityIdMap(isBare ? entity.ensureEntityIdMap(id) : (id as ObjectLiteral));
    if (where && primaryColumns.every((column) => isKeyPart(column.getEntityValue(where)))) {
      return primaryColumns.map((column): unknown => column.getEntityValue(where, true));
    }
    const properties = primaryColumns.map((column) => column.propertyPath).join(', ');
    throw new KindError(
      'ROW_ID_INVALID',
      `KindStore needs the primary key of one ${entity.name} but was given ${describe(id)}. Pass a value for each of { ${properties} }.`,
    );
  }

  /** Loads the whole entity where the application listens for that, since a listener may prepare the state. */
  load({ native }: SqlClient<EntityManager>, row: RowCondition): Promise<unknown> | undefined {
    const { entity, metadata } = this;
    if (!hasLoadListeners(entity)) return undefined;
    const query = native.createQueryBuilder<ObjectLiteral>(entity.target, 'row').where(...whereOf(row));
    return query
      .cache(false)
      .getOneOrFail()
      .then((loaded): unknown => metadata.getEntityValue(loaded));
  }

  /** As `repository.update` writes. `save` would also put the entity's defaults in the columns that were not selected. */
  write(transaction: SqlClient<EntityManager>, row: RowCondition, state: object): Promise<unknown> {
    const { entity, metadata } = this;
    // The query builder is slow, and is needed only to tell subscribers.
    if (entity.connection.subscribers.every((subscriber) => subscriber === baselines)) {
      this.update ??=
        updateOf(entity, quoteTable(this.schema, this.table), metadata) + row.sql((index) => `$${index + 2}`);
      return transaction.query(this.update, [JSON.stringify(this.transformer.codec.store(state)), ...row.key]);
    }
    const update = transaction.native.createQueryBuilder().update<ObjectLiteral>(entity.target);
    return update
      .set(metadata.createValueMap(state))
      .where(...whereOf(row))
      .execute();
  }

  async appendHistory({ native }: SqlClient<EntityManager>, entry: HistoryEntry): Promise<void> {
    // `now()` would be the start of a transaction that may have waited since.
    if (this.history) await native.insert(this.history, { ...entry, at: () => 'clock_timestamp()' });
  }

  private checkHistory(): void {
    const { entity, metadata, place, history } = this;
    const dataSource = entity.connection;
    if (!history || !dataSource.hasMetadata(history)) {
      throw new DefinitionError(
        'HISTORY_UNREGISTERED',
        `The history of ${place}, ${nameOf(history)}, is not an entity of this data source. Give it @Entity() and list it in entities.`,
      );
    }
    const isRival = (other: ColumnMetadata): boolean =>
      KindTransformer.is(other.transformer) &&
      other.transformer.options.history?.() === history &&
      (other.entityMetadata.tablePath !== entity.tablePath || other.databaseName !== metadata.databaseName);
    const rival = dataSource.entityMetadatas.flatMap(({ columns }) => columns).find(isRival);
    if (rival) {
      throw new DefinitionError(
        'HISTORY_SHARED',
        `${nameOf(history)} is the history of both ${place} and ${rival.entityMetadata.name}.${rival.propertyPath}, whose moves would mix. Give each column a history entity of its own.`,
      );
    }
  }
}

// A find operator in place of a value could match many rows.
function isKeyPart(part: unknown): boolean {
  return part !== undefined && part !== null && !InstanceChecker.isFindOperator(part);
}

/** A row's condition and its parameters, for a query builder. */
function whereOf(row: RowCondition): [string, ObjectLiteral] {
  return [row.sql((index) => `:key${index}`), Object.fromEntries(row.key.map((text, index) => [`key${index}`, text]))];
}

/** An `UPDATE` of the state, the version and the update date, up to its condition. */
function updateOf(entity: EntityMetadata, table: string, state: ColumnMetadata): string {
  const [version, updateDate] = [entity.versionColumn, entity.updateDateColumn].map(
    (column) => column && quoteName(column.databaseName),
  );
  const changes = [
    `${quoteName(state.databaseName)} = $1::text::jsonb`,
    version && `${version} = ${version} + 1`,
    updateDate && `${updateDate} = CURRENT_TIMESTAMP`,
  ];
  return `UPDATE ${table} SET ${changes.filter(Boolean).join(', ')} WHERE `;
}

/** A `@ChildEntity` shares its table with its siblings. */
function ownRowsOf(entity: EntityMetadata): string | undefined {
  if (!entity.discriminatorColumn || !entity.parentEntityMetadata) return undefined;
  const names = [entity, ...entity.childEntityMetadatas].map((own) => quoteText(String(own.discriminatorValue)));
  return `${quoteName(entity.discriminatorColumn.databaseName)} IN (${names.join(', ')})`;
}
