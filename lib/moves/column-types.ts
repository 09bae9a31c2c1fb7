import { isStorable } from '../model/index.js';
import { quoteAll } from '../support/index.js';
import type { SqlClient, SqlRow } from './client.js';

/** The families of PostgreSQL's types that a store tells apart. `other` is read and written as its text. */
export type ColumnSort =
  | 'text'
  | 'enum'
  | 'integer'
  | 'bigint'
  | 'numeric'
  | 'float'
  | 'boolean'
  | 'date'
  | 'timestamp'
  | 'timestamptz'
  | 'json'
  | 'bytes'
  | 'other';

/** A column's type, from the catalog. Of a domain or an array, `base` and `sort` are those of the type inside. */
export interface ColumnType {
  /** With its schema: `pg_catalog.int4`. */
  readonly qualified: string;
  /** What a value is cast to. It has no length, since a cast to `varchar(5)` would cut the text short. */
  readonly cast: string;
  /** As the table declares it: `character varying(5)`. */
  readonly declared: string;
  readonly base: string;
  readonly sort: ColumnSort;
  readonly isArray: boolean;
  readonly maxLength: number | undefined;
  readonly labels: readonly string[] | undefined;
}

/** What the catalog says of a table. */
export interface TableTypes {
  /** Empty where there is no such table. */
  readonly columns: ReadonlyMap<string, ColumnType>;
  /** False where the table has an `ON UPDATE DO INSTEAD` rule, under which PostgreSQL refuses `RETURNING`. */
  readonly canReturn: boolean;
  /** Whether row-level security is enabled. */
  readonly hasPolicies: boolean;
  /** The columns of each unique index. */
  readonly uniqueKeys: readonly (readonly string[])[];
}

const CATALOG = `
  SELECT a.attname::text AS name, format('%I.%I', n.nspname, own.typname) AS qualified,
    format_type(own.oid, -1) AS visible, format_type(own.oid, a.atttypmod) AS declared,
    base.typname::text AS base, base.typcategory::text AS category, (whole.typcategory = 'A')::text AS list,
    greatest(a.atttypmod, own.typtypmod)::text AS modifier,
    (SELECT json_agg(enumlabel ORDER BY enumsortorder) FROM pg_enum WHERE enumtypid = base.oid)::text AS labels,
    EXISTS (SELECT FROM pg_rewrite WHERE ev_class = a.attrelid AND ev_type = '2' AND is_instead)::text AS ruled,
    (SELECT relrowsecurity FROM pg_class WHERE oid = a.attrelid)::text AS secured,
    (SELECT json_agg(indexrelid::text) FROM pg_index
      WHERE indrelid = a.attrelid AND indisunique AND a.attnum = ANY((indkey::int2[])[0:indnkeyatts - 1]))::text AS indexes
  FROM pg_attribute a
  JOIN pg_type own ON own.oid = a.atttypid
  JOIN pg_namespace n ON n.oid = own.typnamespace
  JOIN pg_type whole ON whole.oid = coalesce(nullif(own.typbasetype, 0), own.oid)
  JOIN pg_type part ON part.oid = CASE WHEN whole.typcategory = 'A' THEN whole.typelem ELSE whole.oid END
  JOIN pg_type base ON base.oid = coalesce(nullif(part.typbasetype, 0), part.oid)
  WHERE a.attrelid = to_regclass($1::text) AND a.attnum > 0 AND NOT a.attisdropped`;

const SORTS = new Map<unknown, ColumnSort>(
  Object.entries({
    int2: 'integer',
    int4: 'integer',
    int8: 'bigint',
    numeric: 'numeric',
    float4: 'float',
    float8: 'float',
    bool: 'boolean',
    date: 'date',
    timestamp: 'timestamp',
    timestamptz: 'timestamptz',
    json: 'json',
    jsonb: 'json',
    bytea: 'bytes',
  } as const),
);

const INTEGER_LIMITS: Readonly<Record<string, bigint>> = { int2: 2n ** 15n, int4: 2n ** 31n, int8: 2n ** 63n };
/** The `atttypmod` of a `varchar(n)` is n plus this. */
const LENGTH_HEADER = 4;

/**
 * Reads the types of a table's columns.
 *
 * @param hasSchema - Whether the name has a schema. Without one, the `search_path` finds the table, and so its enums.
 */
export async function readTableTypes(client: SqlClient, name: string, hasSchema: boolean): Promise<TableTypes> {
  const found = await client.query(CATALOG, [name]);
  const indexes = new Map<string, string[]>();
  for (const row of found) {
    for (const index of JSON.parse((row.indexes as string | null) ?? '[]') as string[])
      indexes.set(index, [...(indexes.get(index) ?? []), row.name as string]);
  }
  return {
    columns: new Map(found.map((row) => [row.name as string, columnTypeOf(row, hasSchema)])),
    canReturn: found[0]?.ruled !== 'true',
    hasPolicies: found[0]?.secured === 'true',
    uniqueKeys: [...indexes.values()],
  };
}

/** If the column would refuse this text, what it accepts, in words that can follow "takes only". */
export function unmetConstraintOf(text: string, type: ColumnType): string | undefined {
  const { base, sort, maxLength, labels } = type;
  if (!isStorable(text)) return 'text without a NUL character';
  if (type.isArray) return undefined;
  if (labels) return labels.includes(text) ? undefined : quoteAll(labels);
  if (maxLength !== undefined) {
    return text.length > maxLength && [...text].length > maxLength ? `up to ${maxLength} characters` : undefined;
  }
  if (sort === 'integer' || sort === 'bigint') {
    const limit = INTEGER_LIMITS[base] as bigint;
    const value = /^[+-]?\d{1,19}$/.test(text) ? BigInt(text) : limit;
    return value >= -limit && value < limit ? undefined : `whole numbers from ${-limit} to ${limit - 1n}`;
  }
  if (sort === 'numeric')
    return /^([+-]?((\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?|Infinity)|NaN)$/i.test(text) ? undefined : 'numbers';
  if (base === 'uuid') return /^\{?([\da-f]{4}-?){7}[\da-f]{4}\}?$/i.test(text) ? undefined : 'a UUID';
  // JavaScript writes other years with a sign or as 0000, and PostgreSQL reads neither.
  const isTime = sort === 'date' || sort === 'timestamp' || sort === 'timestamptz';
  return isTime && /^([+-]\d|0000)/.test(text) ? 'the years 1 to 9999' : undefined;
}

function columnTypeOf(row: SqlRow, hasSchema: boolean): ColumnType {
  const { qualified, visible, declared, base, category } = row as Record<string, string>;
  const hasLength = (base === 'varchar' || base === 'bpchar') && Number(row.modifier) > 0;
  return {
    qualified: qualified as string,
    cast: (hasSchema ? qualified : visible) as string,
    declared: declared as string,
    base: base as string,
    sort: SORTS.get(base) ?? (category === 'S' ? 'text' : category === 'E' ? 'enum' : 'other'),
    isArray: row.list === 'true',
    maxLength: hasLength ? Number(row.modifier) - LENGTH_HEADER : undefined,
    labels: typeof row.labels === 'string' ? (JSON.parse(row.labels) as string[]) : undefined,
  };
}
