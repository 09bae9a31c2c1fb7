import { type MappedKind, mappingOf } from '../../columns/index.js';
import { isKeyValue, type SqlClient, type StateTable, STORE_RULES, type StoreOptions } from '../../moves/index.js';
import { type Handle, tableOf } from '../../registry/index.js';
import type { ContextOf } from '../../registry/index.js';
import {
  checkOptions,
  choiceOf,
  DefinitionError,
  describe,
  type Instance,
  isObject,
  isSqlName,
  KindError,
  type OptionRule,
  optionRule,
} from '../../support/index.js';
import { HistoryTable } from './history-table.js';

/** The options of a `SqlStore`. Names are as the database has them, without quotes. */
// eslint-disable-next-line @typescript-eslint/no-explicit-any -- As in `StoreOptions`.
export interface SqlStoreOptions<Context = any> extends StoreOptions<any, Context> {
  /** The table. */
  table: string;
  /**
   * The schema of the table and of its history. Default: by the connection's `search_path`.
   *
   * `sealed_kinds_moves` may be there too. If the `search_path` finds another that the role may use, the store takes
   * that one, unless only the schema's has its moves or `CreateMovesTable` made the schema's.
   */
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

/** The options of a `SqlStore` whose kind is in ordinary columns. */
export interface SqlColumnsOptions<S extends Handle> extends Omit<
  SqlStoreOptions<ContextOf<Instance<S['kind']>>>,
  'column' | 'as'
> {
  /** The columns that hold the kind, from `columns()`. */
  columns: MappedKind<S>;
  /** A store has either one `jsonb` column or a mapping. */
  column?: undefined;
}

type AnyOptions = Omit<SqlStoreOptions, 'column'> & { column?: string | undefined; columns?: unknown };

/** The column that a `SqlStore` moves. */
export interface SqlTable extends StateTable {
  readonly history: HistoryTable | undefined;
}

const NAME: OptionRule = { expected: 'a name', accepts: isSqlName, isRequired: true };
const KEY: OptionRule = { ...NAME, accepts: (id) => (Array.isArray(id) && id.length > 0 ? id : [id]).every(isSqlName) };
const COLLECTION: OptionRule = { ...choiceOf('array', 'record'), expected: '"array" or "record"', isRequired: true };

/** Refuses options that cannot name a column. */
export function checkTableOptions(options: AnyOptions): void {
  const isMapped = options?.columns !== undefined;
  if (isMapped && (options.column !== undefined || options.as !== undefined)) {
    throw new DefinitionError(
      'OPTION_INVALID',
      'SqlStore takes `columns` for a mapping, or else `column` and `as` for a jsonb column. Remove one or the other.',
    );
  }
  const ifGiven = (given: unknown, rule: OptionRule): OptionRule => (given === undefined ? optionRule.anything : rule);
  checkOptions('SqlStore', options, {
    table: NAME,
    schema: ifGiven(options?.schema, NAME),
    id: ifGiven(options?.id, KEY),
    column: isMapped ? optionRule.anything : NAME,
    columns: optionRule.anything,
    as: ifGiven(options?.as, COLLECTION),
    history: ifGiven(options?.history, NAME),
    ...STORE_RULES,
  });
}

/** Describes the column that the options name. */
export function stateTableOf(handle: Handle, client: SqlClient, options: AnyOptions): SqlTable {
  const { schema, table, id = 'id' } = options;
  const kind = tableOf(handle, 'SqlStore');
  const mapping = options.columns === undefined ? undefined : mappingOf(options.columns, kind, 'SqlStore');
  const column = mapping ? mapping.sqlNameOf(mapping.tag) : (options.column as string);
  const keyColumns = [id].flat();
  const history = options.history === undefined ? undefined : new HistoryTable(schema, options.history);
  return {
    kind,
    schema,
    ownMovesSchema: schema,
    table,
    keyColumns,
    column,
    mapped: mapping && {
      mapping,
      columns: new Map(mapping.columns.map((name) => [name, { name: mapping.sqlNameOf(name) }])),
      isUtc: client.timeZone === 'UTC',
    },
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
    ignoredIn(id) {
      const isRow = column in id || (mapping !== undefined && mapping.tag in id);
      return isRow ? [] : Object.keys(id).filter((name) => !keyColumns.includes(name));
    },
    filterOf: (name, value) => ({ column: mapping?.columns.includes(name) ? mapping.sqlNameOf(name) : name, value }),
    appendHistory: history && ((transaction, entry) => history.append(transaction, entry)),
  };
}
