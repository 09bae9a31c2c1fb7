import { EncodeError, KindError, quoteName, quoteTable } from '../support/index.js';
import type { SqlClient } from './client.js';
import { type ColumnType, type TableTypes, unmetConstraintOf } from './column-types.js';
import { rethrowForColumns, rethrowWithoutValues } from './driver-errors.js';
import type { Assignment, RowChange } from './formats/row-format.js';
import { type FurtherAssignment, labelOf, type StateTable } from './state-table.js';

/** Writes a change to one locked row, and makes sure that the row has taken it. */
export class RowWriter {
  private readonly name: string;

  /**
   * @param byKey - The condition for one row, whose key is in the first parameters.
   * @param readTypesAgain - Asks the catalog anew.
   */
  constructor(
    private readonly table: StateTable,
    private readonly byKey: (client: SqlClient) => string,
    private types: TableTypes,
    private readonly readTypesAgain: (client: SqlClient) => Promise<TableTypes>,
  ) {
    this.name = quoteTable(table.schema, table.table);
  }

  /** Whether an `UPDATE` of the table can say which rows it has written. */
  get canReturn(): boolean {
    return this.types.canReturn;
  }

  /** The type that an assignment's text is cast to. */
  castTypeOf({ column, cast }: Assignment): string {
    return cast ?? this.typeOf(column).cast;
  }

  /** Writes a move, with what the driver adds to one. */
  move(transaction: SqlClient, key: readonly string[], change: RowChange): Promise<void> {
    if (!this.table.write) return this.write(transaction, key, change);
    return this.table.write(transaction, change.assignments, (assignments, further) =>
      this.write(transaction, key, { ...change, assignments }, further),
    );
  }

  /** Writes the columns of a change. Throws where a trigger, a rule or a policy has kept the row as it was. */
  async write(
    transaction: SqlClient,
    key: readonly string[],
    { assignments, probe }: RowChange,
    further: readonly FurtherAssignment[] = [],
  ): Promise<void> {
    await this.checkLimits(transaction, assignments);
    const parameters: unknown[] = [...key];
    const bind = (value: unknown): string => `$${parameters.push(value)}`;
    const changes = assignments.map((assignment) => {
      const cast = transaction.sendsText && !assignment.cast ? '' : `::text::${this.castTypeOf(assignment)}`;
      return `${quoteName(assignment.column)} = ${bind(assignment.text)}${cast}`;
    });
    changes.push(...further.map((assign) => assign(bind)));
    const update = `UPDATE ${this.name} SET ${changes.join(', ')} WHERE ${this.byKey(transaction)}`;
    const [written] = await transaction
      .query(this.canReturn ? `${update} RETURNING ${probe.sql} AS probe` : update, parameters)
      .catch((error: unknown) => this.rethrow(error, assignments));
    if ((written && written.probe !== probe.before) || (await this.alreadyHas(transaction, key, assignments))) return;
    throw new KindError(
      'ROW_NOT_WRITTEN',
      `The database did not write ${labelOf(this.table, this.table.column)}, so the row has not moved. A trigger, a rule or a policy skipped the UPDATE. Let it pass, or refuse the event with a guard.`,
    );
  }

  /** Refuses a value that does not fit its column. PostgreSQL's own error would abort the caller's transaction. */
  async checkLimits(client: SqlClient, assignments: readonly Assignment[]): Promise<void> {
    if (!this.refusalOf(assignments)) return;
    // A migration may have widened the column, or added to its enum, since the catalog was read.
    this.types = await this.readTypesAgain(client);
    const refusal = this.refusalOf(assignments);
    if (refusal) throw new EncodeError('COLUMN_VALUE_REFUSED', refusal);
  }

  /** Rethrows the error of an `UPDATE`, without the values that it wrote. */
  rethrow(error: unknown, assignments: readonly Assignment[]): never {
    if (!this.table.mapped) rethrowWithoutValues(error);
    rethrowForColumns(
      error,
      assignments.map(({ column }) => `${labelOf(this.table, column)} (${this.typeOf(column).declared})`),
    );
  }

  /** Why a column would refuse its value, by the catalog as it was last read. */
  refusalOf(assignments: readonly Assignment[]): string | undefined {
    for (const { column, text, cast } of assignments) {
      const demand = text === null || cast ? undefined : unmetConstraintOf(text, this.typeOf(column));
      if (demand === undefined) continue;
      return `${labelOf(this.table, column)} cannot be written: it is ${this.typeOf(column).declared}, which takes only ${demand}. Give it such a value, or change the column with a migration.`;
    }
    return undefined;
  }

  /**
   * Whether the row already has these values. Then a skipped `UPDATE` is harmless, as by
   * `suppress_redundant_updates_trigger`.
   */
  private async alreadyHas(
    client: SqlClient,
    key: readonly string[],
    assignments: readonly Assignment[],
  ): Promise<boolean> {
    const conditions = assignments.map((assignment, at) => {
      const { declared, sort, isArray } = this.typeOf(assignment.column);
      // `json` has no equality, and its text need not be the same for the same value.
      const compared = assignment.cast ?? (sort === 'json' && !isArray ? 'jsonb' : 'text');
      const value = `$${key.length + at + 1}::text::${assignment.cast ?? declared}`;
      return `${quoteName(assignment.column)}::${compared} IS NOT DISTINCT FROM ${value}::${compared}`;
    });
    const sql = `SELECT 'yes' AS holds FROM ${this.name} WHERE ${[this.byKey(client), ...conditions].join(' AND ')}`;
    return (await client.query(sql, [...key, ...assignments.map(({ text }) => text)])).length > 0;
  }

  private typeOf(column: string): ColumnType {
    return this.types.columns.get(column) as ColumnType;
  }
}
