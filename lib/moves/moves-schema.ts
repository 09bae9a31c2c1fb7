// Which `sealed_kinds_moves` serves a store that names a schema. Earlier releases knew only the one on the
// `search_path`, so a table in that schema comes first only where it is marked, as the migration marks a new one.
import { quoteName, quoteTable, quoteText } from '../support/index.js';
import { oidSql, schemaNameSql } from './catalog.js';
import type { SqlClient } from './client.js';
import { CREATE_MOVES_TABLE } from './moves-table.js';

const TABLE = 'sealed_kinds_moves';
/** The mark is this name for the primary key. A dump keeps it, and reading it takes no subquery. */
const MARK = 'sealed_kinds_moves_of_schema';
const ON_PATH = oidSql(TABLE);

const isUsable = (oid: string): string => `has_table_privilege(${oid}, 'SELECT, INSERT')`;

/** A `SELECT` list. `moves` is the schema of the table to use, and `other` that of an unmarked second candidate. */
export function movesSchemaColumns(schema: string | undefined): string {
  if (schema === undefined) return `${schemaNameSql(ON_PATH)} AS moves`;
  const own = oidSql(quoteTable(schema, TABLE));
  const isMarked = `${oidSql(quoteTable(schema, MARK))} IS NOT NULL`;
  // Looking for a name in a schema that is closed to the role would be an error.
  const isClosed = `has_schema_privilege(to_regnamespace(${quoteText(quoteName(schema))}), 'USAGE') IS NOT TRUE`;
  const moves = `CASE WHEN ${isClosed} THEN ${ON_PATH} WHEN ${isMarked} THEN ${own}
    WHEN ${isUsable(ON_PATH)} THEN ${ON_PATH} WHEN ${isUsable(own)} THEN ${own} ELSE ${ON_PATH} END`;
  const other = `CASE WHEN ${isClosed} THEN NULL WHEN ${isMarked} THEN NULL
    WHEN ${own} <> ${ON_PATH} AND ${isUsable(ON_PATH)} AND ${isUsable(own)} THEN ${own} END`;
  return `${schemaNameSql(moves)} AS moves, ${schemaNameSql(other)} AS other`;
}

/** Creates the table in a schema, unless the path finds one, which may hold the moves of its stores. */
export async function createMovesTable(client: SqlClient, schema: string | undefined): Promise<void> {
  if (schema === undefined) return void (await client.query(CREATE_MOVES_TABLE));
  if ((await client.query(`SELECT 'yes' AS found WHERE ${isUsable(ON_PATH)}`)).length > 0) return;
  const marked = CREATE_MOVES_TABLE.replace('PRIMARY KEY', `CONSTRAINT ${MARK} PRIMARY KEY`);
  await client.query(marked.replace(TABLE, () => quoteTable(schema, TABLE)));
}

/** Drops the table that serves a schema's stores. */
export async function dropMovesTable(client: SqlClient, schema: string | undefined): Promise<void> {
  const [found] = await client.query(`SELECT ${movesSchemaColumns(schema)}`);
  await client.query(`DROP TABLE ${found?.moves ? `${found.moves}.` : ''}${TABLE}`);
}
