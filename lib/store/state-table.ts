import type { SqlClient } from './client.js';
import type { ColumnCollection } from './column-codec.js';

/** One row, as a driver needs it to write a statement of its own. */
export interface RowCondition {
  /** The values of the key's columns, as text. */
  readonly key: readonly string[];
  /** The SQL that finds the row, given how to write the parameter for each of those values. */
  sql(parameter: (index: number) => string): string;
}

/** One line of a history. */
export interface HistoryEntry {
  readonly rowId: string;
  readonly from: string;
  readonly event: string;
  readonly to: string;
}

/** A driver's description of the column that a store moves. Names are as the database has them, without quotes. */
export interface StateTable<Native = unknown> {
  readonly schema: string | undefined;
  readonly table: string;
  readonly keyColumns: readonly string[];
  readonly column: string;
  /** Set where the column holds many variants. Such a column can be upgraded, but not moved. */
  readonly collection?: ColumnCollection | undefined;
  /** What messages call a row: `OrderRow`. */
  readonly rowName: string;
  /** What messages call the column: `OrderRow.state`. */
  readonly place: string;
  /** SQL that holds for the rows that have this column, where the table has others too. */
  readonly ownRows?: string | undefined;
  /** SQL that holds for the rows that may move, such as those that are not soft-deleted. */
  readonly liveRows?: string | undefined;
  /** The value of each key column, from the id that a caller gave. Throws `ROW_ID_INVALID` where one is missing. */
  keyOf(id: unknown): readonly unknown[];
  /** Loads the state of a locked row, where opening its JSON would not do. Else gives `undefined` at once. */
  load?(transaction: SqlClient<Native>, row: RowCondition): Promise<unknown> | undefined;
  /** Writes a new state, where a plain `UPDATE` of the column would not do. */
  write?(transaction: SqlClient<Native>, row: RowCondition, state: object): Promise<unknown>;
  /** Adds a move to the column's history, where it keeps one. */
  appendHistory?(transaction: SqlClient<Native>, entry: HistoryEntry): Promise<unknown>;
}

/** Where a store reads and writes. */
export interface Binding<Native = unknown> {
  readonly client: SqlClient<Native>;
  /** Called on use, since a driver may know its tables only once it has connected. Gives the same object each time. */
  table(): StateTable<Native>;
}

/** The name under which a column's moves and jobs are kept, unless the store is given another. */
export function defaultNameOf({ schema, table, column }: StateTable): string {
  return [...(schema === undefined || schema === 'public' ? [] : [schema]), table, column].join('.');
}
