import { quoteTable } from '../support/index.js';
import { oidSql, schemaNameSql } from './catalog.js';
import type { SqlClient, SqlRow } from './client.js';
import { movesSchemaColumns } from './moves-schema.js';
import type { StateTable } from './state-table.js';

/** Where a connection's `search_path` finds a store's tables just now. Schemas are spelled as SQL takes them. */
export interface Location {
  /** The schema of the store's table. Unset where the store names it itself, or where there is no such table. */
  readonly schema: string | undefined;
  /** The schema of `sealed_kinds_moves`, if there is one. */
  readonly movesSchema: string | undefined;
  /** Set where the store's own schema has a second `sealed_kinds_moves`. {@link withMovesOf} picks one by its rows. */
  readonly otherMovesSchema: string | undefined;
  /** The schemas of the path, as the text of an array. */
  readonly searchPath: string;
}

/** The `SELECT` list that {@link toLocation} reads. It has no subquery, since it is planned with every move. */
export function locationColumns(stateTable: StateTable): string {
  const { schema, table, ownMovesSchema } = stateTable;
  const own = schema === undefined ? schemaNameSql(oidSql(quoteTable(undefined, table))) : 'NULL::text';
  return `${own} AS home, ${movesSchemaColumns(ownMovesSchema)}, current_schemas(false)::text AS path`;
}

/** Reads the columns of {@link locationColumns}. */
export function toLocation(found: SqlRow): Location {
  return {
    schema: (found.home as string | null) ?? undefined,
    movesSchema: (found.moves as string | null) ?? undefined,
    otherMovesSchema: (found.other as string | null) ?? undefined,
    searchPath: found.path as string,
  };
}

/** Asks where the tables are. A missing one is no SQL error, so this never aborts the caller's transaction. */
export async function locate(client: SqlClient, table: StateTable): Promise<Location> {
  const [found] = await client.query(`SELECT ${locationColumns(table)}`);
  return toLocation(found as SqlRow);
}

/** Chooses between two tables of moves. A store stays with that of its own schema if only that one has its moves. */
export async function withMovesOf(store: string, client: SqlClient, location: Location): Promise<Location> {
  const { movesSchema, otherMovesSchema } = location;
  if (!movesSchema || !otherMovesSchema) return location;
  const hasMoves = (schema: string): string =>
    `EXISTS (SELECT FROM ${schema}.sealed_kinds_moves WHERE store = $1::text)`;
  const sql = `SELECT 'yes' AS found WHERE ${hasMoves(otherMovesSchema)} AND NOT ${hasMoves(movesSchema)}`;
  return (await client.query(sql, [store])).length > 0 ? { ...location, movesSchema: otherMovesSchema } : location;
}

/** Where a migration would create the table: the first schema on the `search_path`, even if that does not exist yet. */
export async function firstOnPath(client: SqlClient): Promise<string | undefined> {
  const [setting] = await client.query(`SELECT current_setting('search_path') AS path`);
  const [, quoted, bare] = /^\s*(?:"((?:[^"]|"")+)"|([^\s,"]+))/.exec(setting?.path as string) ?? [];
  const name = quoted?.replaceAll('""', '"') ?? bare?.replace(/[A-Z]/g, (letter) => letter.toLowerCase()) ?? null;
  const sql = `SELECT quote_ident(coalesce(nullif($1::text, '$user'), current_schema())) AS schema`;
  const [found] = await client.query(sql, [name]);
  return (found?.schema as string | null) ?? undefined;
}

/** Puts the schemas of a {@link Location.searchPath} in front of a transaction's own. */
export async function searchFirst(transaction: SqlClient, searchPath: string): Promise<void> {
  const schemas = `(SELECT string_agg(quote_ident(name), ', ') FROM unnest($1::text::text[]) name)`;
  const path = `concat_ws(', ', ${schemas}, nullif(current_setting('search_path'), ''))`;
  await transaction.query(`SELECT set_config('search_path', ${path}, true) AS path`, [searchPath]);
}

/** Whether any schema has a table of this name, on the path or not. */
export async function existsAnywhere(client: SqlClient, table: string): Promise<boolean> {
  const sql = `SELECT 'yes' AS found FROM pg_class WHERE relname = $1::text::name AND relkind IN ('r', 'p', 'v', 'f') LIMIT 1`;
  return (await client.query(sql, [table])).length > 0;
}

/** Whether another schema has a table named like the store's, and would use the same `quotedName` table as this one. */
export async function isSharedAcrossSchemas(
  client: SqlClient,
  table: StateTable,
  quotedName: string,
): Promise<boolean> {
  const sql = `
    SELECT 'yes' AS found FROM pg_class own
    JOIN pg_class shared ON shared.oid = to_regclass($2::text) AND shared.relnamespace <> own.relnamespace
    JOIN pg_class namesake ON namesake.relname = own.relname AND namesake.oid <> own.oid
    WHERE own.oid = to_regclass($1::text) AND NOT EXISTS (
      SELECT FROM pg_class WHERE relname = shared.relname AND relnamespace = namesake.relnamespace AND oid <> shared.oid
    ) LIMIT 1`;
  return (await client.query(sql, [quoteTable(table.schema, table.table), quotedName])).length > 0;
}
