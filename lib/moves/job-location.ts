import { KindError, quoteTable } from '../support/index.js';
import type { SqlClient } from './client.js';
import type { MoveData } from './jobs.js';
import { locate, type Location, searchFirst } from './location.js';
import { isOfFormat2 } from './move-ids.js';
import { RowMoves } from './row-moves.js';
import type { StateTable } from './state-table.js';

const USUAL_PATH = '{public}';

const SCHEMAS_WITH_OWN_MOVES = `
  SELECT quote_ident(n.nspname) AS schema, ARRAY[n.nspname]::text AS path FROM pg_class own
  JOIN pg_namespace n ON n.oid = own.relnamespace
  JOIN pg_class moves ON moves.relnamespace = n.oid AND moves.relname = 'sealed_kinds_moves'
  WHERE own.relname = $1::text::name AND has_schema_privilege(n.oid, 'USAGE') AND has_table_privilege(moves.oid, 'SELECT')`;

const SCHEMA_IN_NAME = `
  SELECT ARRAY[n.nspname]::text AS path FROM pg_class own JOIN pg_namespace n ON n.oid = own.relnamespace
  JOIN sealed_kinds_moves move ON move.store = quote_ident(n.nspname) || '.' || $2::text
  WHERE own.relname = $1::text::name AND move.row_id = $3::text AND move.id = $4::text::uuid`;

/** The schema and `search_path` that a job must carry to find its row's table again. The default path is left out. */
export function locationForJobs({ schema, searchPath }: Location): Pick<MoveData, 'schema' | 'searchPath'> {
  return searchPath === USUAL_PATH ? {} : { schema, searchPath };
}

/** Whether a connection already has the schema and `search_path` under which a job's move was made. */
export function isLocationOf(move: MoveData, location: Location): boolean {
  return location.searchPath === pathOf(move) && location.schema === (move.schema ?? location.schema);
}

/** Gives a job's transaction the `search_path` of its move. Throws where the table is no longer found on it. */
export async function restoreSearchPath(
  move: MoveData,
  transaction: SqlClient,
  table: StateTable,
  store: string,
): Promise<void> {
  const present = await locate(transaction, table);
  if (isLocationOf(move, present)) return;
  const path = pathOf(move) ?? (await pathByRecord(move, transaction, table, store, present));
  if (path === undefined) return;
  await searchFirst(transaction, path);
  if (table.schema !== undefined || pathOf(move) === undefined) return;
  const [found, wanted] = [await locate(transaction, table), move.schema ?? 'public'];
  if (found.schema === wanted) return;
  // The schema may have been renamed. Then the move's record is found in the new one.
  const hasBoth = found.schema !== undefined && found.schema === found.movesSchema;
  if (hasBoth && (await new RowMoves(transaction, store, found, move.rowId).has(move.id))) return;
  throw new KindError(
    'JOB_TABLE_MISSING',
    `The job belongs to ${wanted}.${quoteTable(undefined, table.table)}, which this worker cannot reach. Give its role USAGE on that schema, or set the tenant's role in \`prepare\`. If the tenant is gone, discard the job.`,
  );
}

function pathOf({ id, searchPath }: MoveData): string | undefined {
  return searchPath ?? (isOfFormat2(id) ? undefined : USUAL_PATH);
}

/** A job of format 2 names no schema. Its move's record tells it, by where it is or by its `store`. */
async function pathByRecord(
  move: MoveData,
  transaction: SqlClient,
  table: StateTable,
  store: string,
  present: Location,
): Promise<string | undefined> {
  if (table.schema !== undefined) return undefined;
  if (present.movesSchema) {
    if (await new RowMoves(transaction, store, present, move.rowId).has(move.id)) return undefined;
    const [named] = await transaction.query(SCHEMA_IN_NAME, [table.table, store, move.rowId, move.id]);
    if (named) return named.path as string;
  }
  for (const { schema, path } of await transaction.query(SCHEMAS_WITH_OWN_MOVES, [table.table])) {
    const sql = `SELECT store FROM ${schema}.sealed_kinds_moves WHERE store = $1::text AND row_id = $2::text AND id = $3::text::uuid`;
    if ((await transaction.query(sql, [store, move.rowId, move.id])).length > 0) return path as string;
  }
  return undefined;
}
