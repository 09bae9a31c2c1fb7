import {
  entriesToSearch,
  entryOf,
  type Handle,
  handleOf,
  type KindTable,
  tableOf,
  type TagOf,
} from '../registry/index.js';
import { type Data, DecodeError, DefinitionError, describe, isData, quote, readKey, shared } from '../support/index.js';
import { constraintOf } from './constraint.js';
import { Mapping } from './mapping.js';
import type { MappingOptions } from './options.js';
import { readRow } from './read-row.js';
import type { Columns, FieldName, OnlyKeys, Status, Statuses, StatusIn } from './types.js';
import { rowOfParts, splitState } from './write-row.js';

const mappings = shared('mappings to columns', () => new WeakMap<object, Mapping>());

const columnLabel = (column: string): string => `The column ${quote(column)}`;

/**
 * Maps a kind to the columns that a table already has: a status with nullable siblings, a type beside JSON, or a mix.
 * Names and statuses are as your client has them.
 *
 * A move writes the status, and only those other columns whose values it changes. Keys in `rest` that no field declares
 * stay there. An upgrade step sees `rest` and every mapped column that is not `NULL`, under today's field names.
 *
 * @example `columns(Orders, { tag: 'status', fields: { cents: 'paid_cents' } })`
 * @throws A `DefinitionError` that lists every fault, such as a field that no column would keep.
 */
export function columns<
  S extends Handle,
  Tag extends string,
  const Values extends Statuses<S> = { readonly [Own in TagOf<S>]: Own },
  const Fields extends Readonly<Record<string, string>> = Record<never, never>,
  Cleared extends keyof Fields = never,
  Rest extends string = never,
>(
  kind: S,
  options: {
    /** The column that tells the variants apart. */
    readonly tag: Tag;
    /** What that column holds for each tag. Of a list, all are read and the first is written. Default: the tags. */
    readonly values?: Values & NoInfer<OnlyKeys<Values, TagOf<S>, 'the kind has no such tag'>>;
    /** The column of each field that has one of its own. */
    readonly fields?: Fields & NoInfer<OnlyKeys<Fields, FieldName<S>, 'no variant has such a field'>>;
    /** The fields whose columns become `NULL` in a state that lacks them. Others are left as they are. */
    readonly clear?: readonly Cleared[];
    /** The JSON column for all fields that `fields` does not list. */
    readonly rest?: Rest;
    /** The columns whose JSON your client takes as text. `toRow` gives all others as data. */
    readonly jsonText?: readonly NoInfer<Rest | Fields[keyof Fields]>[];
    /** The database's names, where they differ from the client's. `SqlStore` and `constraint` use them. */
    readonly sqlNames?: { readonly [Name in NoInfer<Tag | Rest | Fields[keyof Fields]>]?: string };
    /** The database's text for each status, where it differs from the client's, as under Prisma's `@map` in an enum. */
    readonly sqlValues?: { readonly [Own in NoInfer<StatusIn<Values[keyof Values]>>]?: string };
  },
): NoInfer<
  Columns<S, { tag: Tag; status: StatusIn<Values[keyof Values]>; fields: Fields; always: Rest | Fields[Cleared] }>
>;
export function columns(kind: Handle, options: object): object {
  const table = tableOf(kind, 'columns');
  const mapping = new Mapping(table, options as MappingOptions);
  const mapped = Object.freeze({
    fromRow(row: unknown): object {
      if (isData(row))
        return readRow(mapping, { cell: (column) => cellOf(mapping, row, column), label: columnLabel }).state;
      const message = `fromRow needs one row of ${table.name} but was given ${describe(row)}.`;
      throw new DecodeError('STORED_INVALID', message, [{ path: [], code: 'isObject', message }]);
    },
    toRow(state: object): Data {
      const entry = entryOf(table, state, 'toRow');
      return rowOfParts(
        mapping,
        splitState(mapping, entry, state, handleOf(table).toStored(state) as Data, columnLabel),
      );
    },
    valuesOf: (...variants: unknown[]) => statusesOf(mapping, variants),
    constraint: () => constraintOf(mapping),
  });
  mappings.set(mapped, mapping);
  return mapped;
}

/** The mapping behind what `columns` returned, for a store of some kind. Throws where it is none, or another kind's. */
export function mappingOf(mapped: unknown, table: KindTable, user: string): Mapping {
  const mapping = mappings.get(mapped as object);
  if (mapping?.table === table) return mapping;
  throw new DefinitionError(
    mapping ? 'COLUMN_WRONG_KIND' : 'OPTION_INVALID',
    `${user} needs the columns of ${table.name} but was given ${mapping ? `those of ${mapping.table.name}` : describe(mapped)}. Give it what columns() returns for that kind.`,
  );
}

function cellOf(mapping: Mapping, row: Data, column: string): unknown {
  const cell = readKey(row, column);
  // Clients give a `char` column with its padding.
  const isPadded =
    column === mapping.tag && typeof cell === 'string' && !mapping.entryOf(cell) && mapping.entryOf(cell.trimEnd());
  return isPadded ? cell.trimEnd() : cell;
}

function statusesOf(mapping: Mapping, variants: readonly unknown[]): Status[] {
  const { fallback } = mapping.table;
  const entries = entriesToSearch(mapping.table, variants, 'valuesOf');
  if (!fallback || !entries.has(fallback)) return [...entries].flatMap((entry) => mapping.statusesOf(entry));
  throw new DefinitionError(
    'SEARCH_UNSUPPORTED',
    `valuesOf cannot list the statuses of ${fallback.name}, since every unknown one opens as that fallback. Ask for the variants that you do not want, and search with "not in".`,
  );
}
