import { rethrowWithoutValues, type SqlClient, type SqlRow } from '../../moves/index.js';
import { isPlainObject, quoteText } from '../../support/index.js';
import { refuseMissing } from './peer.js';

/** A database, in the form in which pg-boss takes one. */
export interface Database {
  executeSql(text: string, values?: readonly unknown[]): Promise<{ rows: SqlRow[] }>;
}

/** SQL that begins or ends a transaction. Sent as it is, it would commit the one that this package has open. */
const CONTROLS_TRANSACTION = /^\s*(BEGIN|START\s+TRANSACTION)\b|\bCOMMIT\s*;?\s*$/i;

/**
 * A store's client, for pg-boss.
 *
 * @param jsonParameter - The number of a parameter that pg-boss's statement must cast to JSON.
 */
export function databaseOf(client: SqlClient, jsonParameter?: number): Database {
  return {
    executeSql: async (text, values = []) => ({ rows: [...(await execute(client, text, values, jsonParameter))] }),
  };
}

/**
 * Runs pg-boss's `insert` on a transaction, and returns whether the queue exists, which pg-boss does not say: 10 would
 * write nothing, and 12 would fail the commit.
 */
export async function insertOn(
  transaction: SqlClient,
  [schema, queue]: readonly [schema: string, queue: string],
  insert: (db: Database) => Promise<unknown>,
): Promise<boolean> {
  let exists = false;
  await insert({
    async executeSql(text, values = []) {
      const statement = `WITH added AS (${text})
        SELECT 'yes' AS found FROM ${schema}.queue WHERE name = $${values.length + 1}::text`;
      exists = (await execute(transaction, statement, [...values, queue], 1).catch(rethrowWithoutValues)).length > 0;
      return { rows: [] };
    },
  });
  return exists;
}

/** One of pg-boss's scripts without its `BEGIN` and `COMMIT`, so that it can run inside an open transaction. */
export function withoutTransaction(script: string): string {
  const [, body, afterCommit] =
    /^\s*BEGIN;(.*)\bCOMMIT;(.*)$/s.exec(script) ?? refuseMissing('"BEGIN;" and "COMMIT;" around a script');
  return `${body}${afterCommit}`;
}

/** Runs several statements in a transaction that is open. PGlite and Prisma would take only one at a time. */
export function runScript(transaction: SqlClient, script: string): Promise<readonly SqlRow[]> {
  // pg-boss's scripts set these two with SET LOCAL, which would last for the rest of our transaction.
  const block = `DECLARE
      locks text := current_setting('lock_timeout');
      idle text := current_setting('idle_in_transaction_session_timeout');
    BEGIN
      EXECUTE ${quoteText(script)};
      PERFORM set_config('lock_timeout', locks, true), set_config('idle_in_transaction_session_timeout', idle, true);
    END`;
  return transaction.query(`DO ${quoteText(block)}`);
}

async function execute(
  client: SqlClient,
  text: string,
  values: readonly unknown[],
  jsonParameter: number | undefined,
): Promise<readonly SqlRow[]> {
  if (CONTROLS_TRANSACTION.test(text)) return runScript(client, withoutTransaction(text));

  const parameters = values.map((value) => {
    if (isPlainObject(value)) return JSON.stringify(value);
    return typeof value === 'number' ? String(value) : (value ?? null);
  });
  // JSON parameters become `text`, since Drizzle 1.0 on postgres.js would encode their text once more.
  const statement = text
    .replace(/(\$\d+)::(jsonb?)\b/g, '$1::text::$2')
    .replace('json_to_recordset($1)', () => 'json_to_recordset($1::text::json)');
  if (jsonParameter && !statement.includes(`$${jsonParameter}::text::json`))
    refuseMissing(`a cast of the parameter $${jsonParameter} to JSON`);
  if (!/^\s*SELECT\b/i.test(statement)) return client.query(statement, parameters);
  // Prisma cannot read columns of the types `void` and `regclass`.
  const rows = await client.query(`SELECT to_jsonb(found)::text AS json FROM (${statement}) found`, parameters);
  return rows.map(({ json }) => JSON.parse(json as string) as SqlRow);
}
