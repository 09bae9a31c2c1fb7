import { types } from 'node:util';
import type { StateTable, StoreOptions } from '../../store/index.js';
import { DefinitionError, describe, didYouMean, isObject, KindError, quote } from '../../support/index.js';
import { HistoryTable } from './history-table.js';

/** The options of a `SqlStore`. Names are as the database has them, without quotes. */
export interface SqlStoreOptions extends StoreOptions {
  /** The table. */
  table: string;
  /** The schema of the table and of its history. Default: by the connection's `search_path`. */
  schema?: string;
  /** The column of the primary key, or the columns of a composite one. Default: `id`. */
  id?: string | readonly string[];
  /** The `jsonb` column that holds the kind. */
  column: string;
  /** Says that the column holds a list or a record of variants. Such a column can be upgraded, but not moved. */
  as?: 'array' | 'record';
  /** A table in which each move is recorded, with the columns of a `TransitionRecord`. */
  history?: string;
}

/** The column that a `SqlStore` moves. */
export interface SqlTable extends StateTable {
  readonly history: HistoryTable | undefined;
}

const OPTIONS = ['table', 'schema', 'id', 'column', 'as', 'history', 'effects', 'jobs', 'name'];

/** Refuses options that cannot name a column. */
export function checkTableOptions(options: SqlStoreOptions): void {
  const refuse = (problem: string): never => {
    throw new DefinitionError('OPTION_INVALID', `SqlStore ${problem}`);
  };
  if (!isObject(options)) refuse(`needs { table, column } but was given ${describe(options)}.`);
  const stray = Object.keys(options).find((option) => !OPTIONS.includes(option));
  if (stray !== undefined) refuse(`has no option ${quote(stray)}.${didYouMean(stray, OPTIONS)}`);
  for (const option of ['table', 'column', 'schema', 'id', 'history'] as const) {
    const given = options[option];
    if (given === undefined && option !== 'table' && option !== 'column') continue;
    const names: readonly unknown[] = option === 'id' && Array.isArray(given) && given.length > 0 ? given : [given];
    if (!names.every(isName)) refuse(`needs a name as \`${option}\`, but was given ${describe(given)}.`);
  }
  if (![undefined, 'array', 'record'].includes(options.as)) refuse('needs "array" or "record" as `as`.');
}

/** Describes the column that the options name. */
export function stateTableOf(options: SqlStoreOptions): SqlTable {
  const { schema, table, column, id = 'id' } = options;
  const keyColumns = [id].flat();
  const history = options.history === undefined ? undefined : new HistoryTable(schema, options.history);
  return {
    schema,
    table,
    keyColumns,
    column,
    collection: options.as,
    history,
    rowName: `row of ${table}`,
    place: `${table}.${column}`,
    keyOf(given) {
      const key = isKeyValue(given)
        ? [given]
        : keyColumns.map((name): unknown => (isObject(given) ? Reflect.get(given, name) : undefined));
      if (key.length === keyColumns.length && key.every(isKeyValue)) return key;
      throw new KindError(
        'ROW_ID_INVALID',
        `SqlStore needs the primary key of one row of ${table} but was given ${describe(given)}. Pass a value for each of { ${keyColumns.join(', ')} }.`,
      );
    },
    appendHistory: history && ((transaction, entry) => history.append(transaction, entry)),
  };
}

function isName(name: unknown): boolean {
  return typeof name === 'string' && name !== '' && !name.includes('\0');
}

function isKeyValue(value: unknown): boolean {
  if (types.isDate(value)) return !Number.isNaN(value.getTime());
  return ['string', 'bigint', 'boolean'].includes(typeof value) || Number.isFinite(value) || types.isUint8Array(value);
}
