// From the tables of pg-boss 10 to those of 12. pg-boss has no migration between the two.

import { rethrowWithoutValues, type SqlClient } from '../../moves/index.js';
import { KindError } from '../../support/index.js';
import { runScript } from './database.js';
import { DATA } from './job-sql.js';
import { GRANTEE } from './schema.js';

/** What makes the new tables. */
interface TableBuilder {
  construct(): Promise<void>;
  /** Gives the queue's new name. */
  createQueue(name: string): Promise<string>;
}

const KEPT = `id, priority, data, retry_limit, retry_count, retry_delay, retry_backoff, singleton_key, output,
  start_after, created_on, started_on, completed_on, keep_until`;

/**
 * Replaces the tables, which must be locked, and keeps their queues, jobs, claims and grants. A replica that is still on
 * 10 can write no job afterwards: its statement names the column `expire_in`, which is gone.
 */
export async function carryOver(transaction: SqlClient, schema: string, builder: TableBuilder): Promise<void> {
  const texts = async (sql: string): Promise<string[]> =>
    (await transaction.query(sql)).map(({ text }) => text as string);
  const signs = await texts(signsOfOthers(schema));
  if (signs.length > 0) {
    throw new KindError(
      'JOBS_NOT_STARTED',
      `The schema ${schema} has the tables of pg-boss 10, which pg-boss 12 must replace, but another pg-boss seems to use them: it has ${signs.join(', ')}. Nothing has changed. Move what is not of PgBossJobs to another schema, or delete it, and start again.`,
    );
  }
  const queues = await texts(`SELECT name AS text FROM ${schema}.queue`);

  // The copies go in the schema itself, since its owner may have no right to temporary tables or to another schema.
  const [jobs, claims, grants] = ['jobs', 'claims', 'grants'].map((name) => `${schema}.sealed_kinds_old_${name}`);
  await runScript(
    transaction,
    `CREATE UNLOGGED TABLE ${jobs} AS SELECT name, state::text, ${KEPT} FROM ${schema}.job;
    CREATE UNLOGGED TABLE ${claims} AS TABLE ${schema}.subscription;
    CREATE UNLOGGED TABLE ${grants} AS
      SELECT relname::text, NULL AS attname, ${GRANTEE} AS who, privilege_type::text, is_grantable
      FROM pg_class, aclexplode(coalesce(relacl, acldefault('r', relowner)))
      WHERE relnamespace = '${schema}'::regnamespace AND relkind IN ('r', 'p')
      UNION ALL SELECT relname::text, attname::text, ${GRANTEE}, privilege_type::text, is_grantable
      FROM pg_class JOIN pg_attribute ON attrelid = pg_class.oid, aclexplode(attacl)
      WHERE relnamespace = '${schema}'::regnamespace;
    DROP FUNCTION ${schema}.create_queue(text, json), ${schema}.delete_queue(text);
    DROP TABLE ${schema}.job, ${schema}.archive, ${schema}.subscription, ${schema}.schedule, ${schema}.queue, ${schema}.version;
    DROP TYPE ${schema}.job_state;
    DELETE FROM ${grants} WHERE to_regclass('${schema}.' || quote_ident(relname)) IS NOT NULL`,
  );

  await builder.construct();
  const names: [string, string][] = [];
  for (const name of queues) names.push([name, await builder.createQueue(name)]);
  const renamed = `JOIN jsonb_each_text($1::text::jsonb) names ON key = old.name`;
  const parameters = [JSON.stringify(Object.fromEntries(names))];

  // No index can be made on a table whose foreign keys are still to be checked.
  await transaction.query('SET CONSTRAINTS ALL IMMEDIATE');
  await transaction.query(
    `INSERT INTO ${schema}.subscription (name, event, created_on, updated_on)
    SELECT value, event, created_on, updated_on FROM ${claims} old ${renamed}`,
    parameters,
  );
  await transaction
    .query(
      `INSERT INTO ${schema}.job (name, state, ${KEPT}, policy, expire_seconds, deletion_seconds, heartbeat_seconds)
      SELECT value, state::${schema}.job_state, ${KEPT.replace(/\w+/g, 'old.$&')},
        policy, expire_seconds, deletion_seconds, heartbeat_seconds
      FROM ${jobs} old ${renamed} JOIN ${schema}.queue ON queue.name = value`,
      parameters,
    )
    .catch(rethrowWithoutValues);
  await runScript(
    transaction,
    `${regrant(schema, grants!)};
    DROP TABLE ${jobs}, ${claims}, ${grants};
    ANALYZE ${schema}.job`,
  );
}

/** SQL that lists signs of another pg-boss user: queues, schedules and the like that `PgBossJobs` never writes. */
function signsOfOthers(schema: string): string {
  const jobs = `SELECT FROM ${schema}.job WHERE job.name = queue.name`;
  return `SELECT 'the queue ' || to_json(name)::text AS text FROM ${schema}.queue
    WHERE policy <> 'standard' OR starts_with(name, '__pgboss__')
      OR num_nonnulls(retry_limit, expire_seconds, retention_minutes, dead_letter) > 0
      OR (EXISTS (${jobs}) AND NOT EXISTS (${jobs} AND ${DATA} -> 'task' IS NOT NULL AND ${DATA} -> 'move' IS NOT NULL))
    UNION ALL SELECT 'rows in "schedule"' WHERE EXISTS (TABLE ${schema}.schedule)
    UNION ALL SELECT 'rows in "archive"' WHERE EXISTS (TABLE ${schema}.archive)
    UNION ALL SELECT 'a subscription to ' || to_json(event)::text FROM ${schema}.subscription
    WHERE NOT starts_with(event, '[')`;
}

/** Gives the old rights on each table and column that is there again. */
function regrant(schema: string, grants: string): string {
  return `DO $$ DECLARE statement text; BEGIN
    FOR statement IN SELECT concat(
        'GRANT ', privilege_type, ' (' || quote_ident(attname) || ')', ' ON ', fresh, ' TO ', who,
        CASE WHEN is_grantable THEN ' WITH GRANT OPTION' END
      ) FROM ${grants} old, to_regclass('${schema}.' || quote_ident(relname)) fresh
      WHERE EXISTS (SELECT FROM pg_attribute a WHERE attrelid = fresh AND a.attname = coalesce(old.attname, a.attname))
    LOOP EXECUTE statement; END LOOP;
  END $$`;
}
