// The statements on pg-boss's tables, but for that of `fetch-statement.ts`. `$1` is the name of a queue or a store.

import type { SqlClient, SqlRow } from '../../moves/index.js';
import type { JobTableSql } from './adapter.js';
import {
  CAN_BLOCK,
  DATA,
  firstOf,
  HAS_DIED,
  INDEXES,
  IS_BLOCKED,
  jobsAhead,
  LANE_AND_RANK,
  OUTPUT,
  SCHEMA,
  SKIP_LOCKED,
  TAKEN,
  WAITERS,
  WAKE,
} from './job-sql.js';
import type { Settings } from './options.js';

type ForInstalling = 'liftLimits' | 'lock' | 'index' | 'vacuumOften' | 'setUp';
type ForWorking = 'ended' | 'becomeEffect' | 'giveBack' | 'recover' | 'rescue';
type ForOrder = 'block' | 'addWaiter' | 'waiters' | 'wake' | 'wakeForgotten';
type ForUsers = 'retry' | 'discard' | 'failed' | 'counts';
type ForTenants = 'tables' | 'rights' | 'claims' | 'unclaim' | 'claim' | 'moveIds' | 'takeOver';
type Statement = ForInstalling | ForWorking | ForOrder | ForUsers | ForTenants;

/** Runs a statement by its name. */
export type RunStatement = (name: Statement, ...parameters: (string | null)[]) => Promise<readonly SqlRow[]>;

/** How many attempts past its retries a job may get where its workers die. It may be what kills them. */
const SPARE_ATTEMPTS = 3;

/** How many abandoned jobs, and how many blocked ones, one round of maintenance looks at. */
const [MOST_ABANDONED, MOST_BLOCKED] = [1000, 100];

/** How many dead rows start a vacuum. A job leaves two. */
const MOST_DEAD = 5000;

/** Gives back the attempt that taking a job has counted. */
const UNTAKE = `state = 'retry', retry_count = greatest(retry_count - 1, 0),
  started_on = CASE WHEN retry_count > 0 THEN started_on END`;

/** Gives a way to run the statements on a client. */
export function statementsOn(settings: Settings, dialect: JobTableSql): (client: SqlClient) => RunStatement {
  const statements = statementsFor(settings, dialect);
  return (client) =>
    (name, ...parameters) =>
      client.query(statements[name], parameters);
}

function statementsFor({ schema, retries }: Settings, dialect: JobTableSql): Record<Statement, string> {
  const job = `${schema}.job`;
  const one = 'name = $1::text AND id = $2::text::uuid';
  const mayReturn = `retry_count < greatest(retry_limit, ${retries}::bigint + ${SPARE_ATTEMPTS})`;
  const isAbandoned = `state = 'active' AND ${dialect.leaseEnd} < now()`;
  const isDue = `state < 'active' AND start_after <= now()`;
  const isWaiting = `state < 'active' AND start_after > now()`;
  const among = (value: string, condition: string): string =>
    `(SELECT ${value} FROM ${job} WHERE name = $1::text AND ${condition})`;
  const blocked = (sign: string): string =>
    firstOf(
      `SELECT id, output FROM ${job} WHERE name = $1::text AND ${IS_BLOCKED} AND id ${sign} $2::text::uuid ORDER BY id`,
      MOST_BLOCKED,
    );
  const indexes = Object.entries({ ...INDEXES, ...dialect.indexes }).map(([name, definition]) => ({
    isMissing: `to_regclass('${schema}.${name}') IS NULL`,
    create: `CREATE INDEX ${name} ON ${job} ${definition}`,
  }));

  return {
    // A `statement_timeout` meant for requests would abort building an index at every start. The second setting is for
    // the backslashes in pg-boss's SQL.
    liftLimits: `SELECT set_config('statement_timeout', '0', true) AS timeout,
      set_config('standard_conforming_strings', 'on', true) AS strings`,

    // Concurrent installs would deadlock. The wait has no limit, since another may be migrating a large queue.
    lock: `DO $$ DECLARE timeout text := current_setting('lock_timeout'); BEGIN
      PERFORM set_config('lock_timeout', '0', true);
      PERFORM pg_advisory_xact_lock(hashtext('sealed-kinds jobs'));
      PERFORM set_config('lock_timeout', timeout, true); END $$`,

    // Under a role that does not own the table, jobs run without the indexes, only more slowly.
    index: `DO $$ BEGIN ${indexes.map(({ isMissing, create }) => `IF ${isMissing} THEN ${create}; END IF;`).join(' ')}
      EXCEPTION WHEN insufficient_privilege THEN NULL; END $$`,

    // By default PostgreSQL waits until a fifth of the table is dead, so each look for due jobs would walk over more
    // dead entries the more timeouts wait. A table that has settings of its own keeps them.
    vacuumOften: `DO $$ DECLARE queue regclass; BEGIN
      FOR queue IN SELECT oid FROM pg_inherits JOIN pg_class ON oid = inhrelid WHERE inhparent = '${job}'::regclass AND reloptions IS NULL LOOP
        EXECUTE format('ALTER TABLE %s SET (autovacuum_vacuum_scale_factor = 0, autovacuum_vacuum_threshold = ${MOST_DEAD}, vacuum_index_cleanup = on)', queue);
      END LOOP;
      EXCEPTION WHEN insufficient_privilege OR lock_not_available THEN NULL; END $$`,

    setUp: `SELECT (${indexes.map(({ isMissing }) => isMissing).join(' OR ')})::text AS unindexed,
      current_setting('default_transaction_isolation') AS isolation`,

    ended: `SELECT id::text AS id FROM unnest($1::text::bigint[]) id WHERE txid_visible_in_snapshot(id, txid_current_snapshot())`,

    // The job gets a new id, since the jobs that the move blocked must not wait for its effect.
    becomeEffect: `UPDATE ${job} SET id = $3::text::uuid, data = data - 'handlers' || $4::text::jsonb, started_on = now(),
        retry_limit = greatest($5::text::int, retry_count), retry_delay = $6::text::int, retry_backoff = $6::text <> '0'
      WHERE ${one} AND (state = 'active') IS TRUE RETURNING ${WAITERS} AS waiters`,

    // Frees the jobs of dead workers. pg-boss would count that as a failure, and delay the job or not retry it. A job
    // whose worker has died twice running is a suspect, and is left for `rescue`. `$2` are this worker's own jobs.
    recover: `WITH abandoned AS (${firstOf(
      `SELECT id, started_on, ${HAS_DIED} AND ${mayReturn} AS suspect FROM ${job}
        WHERE name = $1::text AND ${isAbandoned} AND id <> ALL($2::text::uuid[]) ORDER BY completed_on`,
      MOST_ABANDONED,
      SKIP_LOCKED,
    )}), recovered AS (
        UPDATE ${job} SET output = CASE WHEN ${mayReturn} THEN '{"died": true}'::jsonb END,
          state = (CASE WHEN ${mayReturn} THEN 'retry' ELSE 'failed' END)::${schema}.job_state,
          retry_limit = CASE WHEN ${mayReturn} THEN greatest(retry_limit, retry_count + 1) ELSE retry_limit END,
          completed_on = CASE WHEN ${mayReturn} THEN NULL ELSE now() END
        WHERE name = $1::text AND id = ANY(ARRAY(SELECT id FROM abandoned WHERE NOT suspect))
      ) SELECT id::text AS id, suspect::text AS suspect FROM abandoned ORDER BY started_on`,

    rescue: `UPDATE ${job} SET started_on = now(), retry_count = retry_count + 1, retry_limit = greatest(retry_limit, retry_count + 1)
      WHERE ${one} AND (${isAbandoned} AND ${mayReturn}) IS TRUE RETURNING json_build_object(${TAKEN})::text AS json`,

    // pg-boss's `retry` may read every failed job to find this one.
    retry: `UPDATE ${job} SET state = 'retry', retry_limit = retry_limit + 1, start_after = now(), completed_on = NULL
      WHERE ${one} AND (state = 'failed') IS TRUE RETURNING name`,

    discard: `DELETE FROM ${job} WHERE ${one} AND (state = 'failed') IS TRUE RETURNING ${WAITERS} AS waiters`,

    failed: `SELECT jsonb_build_object(
        'id', id, 'task', CASE data ->> 'task' WHEN 'stay' THEN 'move' WHEN 'timer' THEN 'timeout' ELSE data ->> 'task' END,
        'schema', nullif(${SCHEMA}, ''), 'handler', data -> 'handler', 'moveId', data #> '{move,id}',
        'rowId', data #> '{move,rowId}', 'attempts', retry_count + 1, 'failedAt', completed_on,
        'reason', coalesce(output ->> 'message', 'Its worker died, or lost the database.')
      )::text AS json FROM (${firstOf(
        `SELECT id, singleton_key, retry_count, completed_on, ${DATA} AS data, ${OUTPUT} AS output
        FROM ${job} WHERE name = $1::text AND state = 'failed' ORDER BY completed_on`,
        '$2::text::bigint',
      )}) failed`,

    counts: `SELECT json_build_object(
        'due', ${among('count(*)', isDue)}, 'waiting', ${among('count(*)', isWaiting)},
        'active', ${among('count(*)', `state = 'active'`)}, 'failed', ${among('count(*)', `state = 'failed'`)},
        'oldestDueAge', coalesce(floor(extract(epoch FROM now() - ${among('min(start_after)', isDue)}) * 1000), 0)
      )::text AS json`,

    giveBack: `UPDATE ${job} SET ${UNTAKE} WHERE ${one} AND (state = 'active' AND retry_count = $3::text::int) IS TRUE`,

    block: `WITH me AS MATERIALIZED (SELECT ${LANE_AND_RANK} FROM ${job} WHERE ${one}), ahead AS (
        SELECT right(max(earlier.rank || earlier.id::text), 36) AS blocker FROM me, LATERAL (${jobsAhead(job, CAN_BLOCK)})
        earlier HAVING count(*) > 0
      ), blocked AS (
        UPDATE ${job} SET start_after = 'infinity', ${UNTAKE},
          output = coalesce(output, '{}') || jsonb_build_object('heldBy', blocker)
        FROM ahead WHERE ${one} AND (state = 'active') IS TRUE
      ) SELECT blocker FROM ahead`,

    addWaiter: `UPDATE ${job} SET singleton_key = concat(singleton_key, ',', $3::text)
      WHERE ${one} AND ${CAN_BLOCK} RETURNING name`,

    waiters: `SELECT ${WAITERS} AS waiters FROM ${job} WHERE ${one}`,

    wake: `UPDATE ${job} ${WAKE} WHERE name = $1::text AND id = ANY($2::text::uuid[]) AND (${IS_BLOCKED}) IS TRUE`,

    // Wakes jobs whose blocker is gone. It samples the blocked jobs from the random id `$2` on, wrapping around.
    wakeForgotten: `UPDATE ${job} ${WAKE} WHERE name = $1::text AND id = ANY(ARRAY(
        SELECT id FROM ${job} WHERE name = $1::text AND (${IS_BLOCKED}) IS TRUE AND id = ANY(ARRAY(
          SELECT id FROM ((${blocked('>=')}) UNION ALL (${blocked('<')}) LIMIT ${MOST_BLOCKED}) blocked
          WHERE ${among(CAN_BLOCK, `id = (blocked.output ->> 'heldBy')::uuid`)} IS NOT TRUE
        )) ${SKIP_LOCKED}
      )) RETURNING name`,

    // Which schema owns which queue is stored in pg-boss's `subscription` table, since a table of our own would lack
    // the grants given on pg-boss's. The event is the JSON [store, schema, whether it is in use without the table].
    tables: `SELECT quote_ident(nspname) AS schema FROM pg_class JOIN pg_namespace n ON n.oid = relnamespace
      WHERE relname = (parse_ident($1::text))[1]::name AND relkind IN ('r', 'p', 'v', 'f')`,
    rights: `SELECT 'all' AS rights FROM unnest(ARRAY['SELECT', 'INSERT', 'DELETE']) wanted
      HAVING bool_and(has_table_privilege('${schema}.subscription', wanted))`,
    claims: `SELECT name AS queue, event::jsonb ->> 1 AS schema, event::jsonb ->> 2 AS pinned,
        (SELECT nspname::text FROM pg_namespace WHERE quote_ident(nspname) = event::jsonb ->> 1) AS found
      FROM ${schema}.subscription WHERE starts_with(event, '[' || to_json($1::text)::text || ',')`,
    unclaim: `DELETE FROM ${schema}.subscription WHERE name = $1::text AND starts_with(event, '[')`,
    claim: `INSERT INTO ${schema}.subscription (name, event) VALUES ($1::text, json_build_array($2::text, $3::text, $4::text)::text)`,

    moveIds: `SELECT DISTINCT data #>> '{move,id}' AS id FROM ${job} WHERE name = $1::text AND ${SCHEMA} = ''`,
    takeOver: `UPDATE ${job} SET name = $2::text
      WHERE name = $1::text AND (data #>> '{move,id}' IN (SELECT unnest($3::text::text[])) OR ${SCHEMA} = $4::text)`,
  };
}
