import type { Mapping } from '../columns/index.js';
import type { KindTable } from '../registry/index.js';
import type { SqlClient } from './client.js';
import type { ColumnCollection } from './column-codec.js';
import type { Assignment } from './formats/row-format.js';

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

/** What a driver does to a column's values on their way to and from its entities. */
export interface Conversion {
  read(cell: unknown): unknown;
  write(cell: unknown): unknown;
}

/** Where one name of a mapping is in the database. */
export interface MappedColumn {
  readonly name: string;
  /** Whether the driver keeps JSON in it, whatever its type. */
  readonly holdsJson?: boolean;
  /** Set where this one column is in UTC, whatever the driver's others are in. */
  readonly isUtc?: boolean;
  readonly conversion?: Conversion | undefined;
}

/** A mapping, applied to one table. */
export interface MappedColumns {
  readonly mapping: Mapping;
  /** By the mapping's names. */
  readonly columns: ReadonlyMap<string, MappedColumn>;
  /** Whether the driver takes a `timestamp` or a `date` to be in UTC, and not in the process's zone. */
  readonly isUtc: boolean;
}

/** A column that a driver sets in the `UPDATE` of a move, given how to bind a parameter: `"version" = "version" + 1`. */
export type FurtherAssignment = (bind: (value: unknown) => string) => string;

/** Runs the `UPDATE` of a move. */
export type Update = (assignments: readonly Assignment[], further: readonly FurtherAssignment[]) => Promise<void>;

/** A driver's description of the column that a store moves. Names are as the database has them, without quotes. */
export interface StateTable<Native = unknown> {
  /** @internal Stores show this interface to their subclasses, which must not come to rely on a kind's table. */
  readonly kind: KindTable;
  readonly schema: string | undefined;
  /** @internal A schema that may have `sealed_kinds_moves` without being on the `search_path`. */
  readonly ownMovesSchema?: string | undefined;
  readonly table: string;
  readonly keyColumns: readonly string[];
  /** The column of the stored form, or under a mapping that of the tag. */
  readonly column: string;
  /** @internal */
  readonly mapped?: MappedColumns | undefined;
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
  /** @internal The properties of an id object that name other columns than the key's, unless it has the state too. */
  ignoredIn(id: object): readonly string[];
  /** @internal The column that `where` means by a name, and the value as the database has it. */
  filterOf(name: string, value: unknown): { readonly column: string; readonly value: unknown };
  /** Loads the state of a locked row, where opening its JSON would not do. Else gives `undefined` at once. */
  load?(transaction: SqlClient<Native>, row: RowCondition): Promise<unknown> | undefined;
  /** @internal Calls `update`, where the driver has more columns to set or listeners to tell. */
  write?(transaction: SqlClient<Native>, assignments: readonly Assignment[], update: Update): Promise<void>;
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

/** What messages call a column of the table: `orders.status`. */
export function labelOf({ schema, table }: StateTable, column: string): string {
  return [schema ?? [], table, column].flat().join('.');
}
