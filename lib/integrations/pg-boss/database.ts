import type PgBoss from 'pg-boss';
import type { SqlClient, SqlRow } from '../../store/index.js';
import { isPlainObject, quoteText } from '../../support/index.js';

const SCRIPT = /^\s*BEGIN;(.*)COMMIT;\s*$/s;

/** A store's client, in the form in which pg-boss takes a database. */
export function databaseOf(client: SqlClient): PgBoss.Db {
  return { executeSql: async (text, values = []) => ({ rows: [...(await execute(client, text, values))] }) };
}

async function execute(client: SqlClient, text: string, values: readonly unknown[]): Promise<readonly SqlRow[]> {
  // PGlite and Prisma take one statement at a time. And a script that failed halfway would leave a pooled connection
  // in its transaction.
  const script = SCRIPT.exec(text)?.[1];
  if (script !== undefined) return client.query(`DO ${quoteText(`BEGIN EXECUTE ${quoteText(script)}; END`)}`);

  const parameters = values.map((value) => {
    if (isPlainObject(value)) return JSON.stringify(value);
    return typeof value === 'number' ? String(value) : (value ?? null);
  });
  // Drizzle 1.0 on postgres.js would encode the text of a JSON parameter once more.
  const statement = text.replace(/(\$\d+)::jsonb\b/g, '$1::text::jsonb');
  if (!/^\s*SELECT\b/i.test(statement)) return client.query(statement, parameters);
  // Prisma cannot read columns of the types `void` and `regclass`.
  const rows = await client.query(`SELECT to_jsonb(found)::text AS json FROM (${statement}) found`, parameters);
  return rows.map(({ json }) => JSON.parse(json as string) as SqlRow);
}
