// All SQL on the tables of pg-boss 10. Check it when the peer's range widens. `$1` is the name of a queue or a store.

import { serverErrorOf, type SqlClient, type SqlRow, VISIT_LENGTH } from '../../store/index.js';
import type { Dialect } from './boss.js';
import type { Settings } from './options.js';

type Statement =
  | ('index' | 'take' | 'recover' | 'delete' | 'failed')
  | ('preferIndexes' | 'hold' | 'addWaiter' | 'waiters' | 'wake' | 'wakeForgotten')
  | ('tables' | 'rights' | 'claims' | 'unclaim' | 'claim' | 'moveIds' | 'takeOver');

/** Runs a statement by its name. */
export type RunStatement = (name: Statement, ...parameters: (string | null)[]) => Promise<readonly SqlRow[]>;

const SERIALIZATION_FAILURE = '40001';

/** How many attempts past its retries a job may get where its workers die. It may be what kills them. */
const SPARE_ATTEMPTS = 3;

// `singleton_key`, which a standard queue does not use and which survives a failure, holds a list with commas: the
// position of the job's move, and the ids of the jobs that wait for it.
const POSITION = `nullif(split_part(singleton_key, ',', 1), '')`;
const WAITERS = `substring(singleton_key FROM ',(.*)') AS waiters`;

// A job that must wait its turn is held: it is due at `infinity`, and `output.heldBy` names the job just ahead of it.
const IS_HELD = `state < 'active' AND start_after = 'infinity'`;
const WAKE = `SET start_after = coalesce((data ->> 'dueAt')::timestamptz, created_on)`;
/** A timer holds later ones only until an attempt has failed. */
const CAN_HOLD = `(data ->> 'task' <> 'timer' OR (state <= 'active' AND output ->> 'message' IS NULL))`;

// A lane is the moves, one visit's timers or one handler's effects of one row. The indexes hold these very expressions,
// so a change needs indexes with new names.
const [HANDLER, METHOD] = [`data ->> 'handler'`, `data ->> 'method'`];
const TIMERS = `'timers ' || right(data #>> '{move,id}', ${VISIT_LENGTH})`;
const LANE = `coalesce(${HANDLER}, CASE data ->> 'task' WHEN 'timer' THEN ${TIMERS} WHEN 'timeout' THEN NULL ELSE 'moves' END)`;
const SCHEMA = `coalesce(data #>> '{move,schema}', CASE WHEN ${POSITION} IS NULL THEN '' ELSE 'public' END)`;
const ROW = `data #>> '{move,rowId}'`;
const RANK = `(CASE data ->> 'task'
  WHEN 'timer' THEN coalesce(data ->> 'overdueSince', data ->> 'dueAt') || lpad(coalesce(data ->> 'index', ''), 9, '0')
  ELSE coalesce('1' || lpad(${POSITION}, 19, '0'), '0' || (data #>> '{move,at}') || (data #>> '{move,id}'))
END COLLATE "C")`;

const keyOf = (lane: string, schema: string = SCHEMA, row: string = ROW): string =>
  `hashtextextended((${lane}) || chr(10) || ${schema} || chr(10) || (${row}), 0)`;

/** Gives a way to run the statements on a client. */
export function statementsOn(settings: Settings, dialect: Dialect): (client: SqlClient) => RunStatement {
  const statements = statementsFor(settings, dialect);
  return (client) =>
    (name, ...parameters) =>
      client.query(statements[name], parameters).catch((error) => {
        // Where the database's default is a stricter level, two that write one job collide instead of taking turns.
        if (serverErrorOf(error).code !== SERIALIZATION_FAILURE) throw error;
        return client.transaction((transaction) => transaction.query(statements[name], parameters));
      });
}

function statementsFor({ schema, retries }: Settings, dialect: Dialect): Record<Statement, string> {
  const job = `${schema}.job`;
  const one = 'name = $1::text AND id = $2::text::uuid';
  const mayReturn = `retry_count < greatest(retry_limit, ${retries}::bigint + ${SPARE_ATTEMPTS})`;
  // A job of format 2 has no schema, and may be of any.
  const nearest = (column: string, lane: string): string => `
    SELECT found.* FROM (VALUES (me.schema), ('')) schemas (schema), LATERAL (
      SELECT id, ${RANK} AS rank FROM ${job}
      WHERE name = $1::text AND ${column} IS NOT NULL AND ${keyOf(column)} = ${keyOf(lane, 'schemas.schema', 'me.row_id')}
        AND ${RANK} < me.rank AND ${CAN_HOLD}
      ORDER BY ${RANK} DESC LIMIT 1
    ) found`;
  const index = (name: string, column: string): string => `IF to_regclass('${schema}.${name}') IS NULL THEN
    CREATE INDEX ${name} ON ${job} (${keyOf(column)}, ${RANK}) WHERE ${column} IS NOT NULL; END IF;`;

  return {
    // Under a role that does not own the table, jobs keep their order without the indexes, only more slowly.
    index: `DO $$ BEGIN ${index('sealed_kinds_lane', LANE)} ${index('sealed_kinds_method', METHOD)}
      EXCEPTION WHEN insufficient_privilege THEN NULL; END $$`,

    // pg-boss's `fetch` would report a database that is away as an empty queue, and sorts all that is due.
    take: `WITH next AS (
        SELECT id AS due FROM ${job} WHERE name = $1::text AND state < 'active' AND start_after <= now()
        ORDER BY start_after LIMIT $2::text::bigint FOR UPDATE SKIP LOCKED
      )
      UPDATE ${job} SET state = 'active', started_on = now(), retry_count = retry_count + (started_on IS NOT NULL)::int
      FROM next WHERE name = $1::text AND id = due
      RETURNING jsonb_build_object(
        'id', id, 'data', data, 'position', ${POSITION}, 'isLastAttempt', retry_count >= retry_limit
      )::text AS json`,

    // pg-boss's `expire` takes a death for a failure: it would wait for the retry delay, or not try the job again.
    recover: `UPDATE ${job} SET output = NULL,
        state = (CASE WHEN ${mayReturn} THEN 'retry' ELSE 'failed' END)::${schema}.job_state,
        retry_limit = CASE WHEN ${mayReturn} THEN greatest(retry_limit, retry_count + 1) ELSE retry_limit END,
        completed_on = CASE WHEN ${mayReturn} THEN NULL ELSE now() END
      WHERE name = $1::text AND state = 'active' AND ${dialect.leaseEnd} < now()`,

    delete: `DELETE FROM ${job} WHERE ${one} RETURNING ${WAITERS}`,

    failed: `SELECT jsonb_build_object(
        'id', id, 'task', CASE data ->> 'task' WHEN 'stay' THEN 'move' WHEN 'timer' THEN 'timeout' ELSE data ->> 'task' END,
        'schema', nullif(${SCHEMA}, ''), 'handler', data -> 'handler', 'moveId', data #> '{move,id}',
        'rowId', data #> '{move,rowId}', 'attempts', retry_count + 1, 'failedAt', completed_on,
        'reason', coalesce(output ->> 'message', 'Its worker died, or lost the database.')
      )::text AS json FROM ${job}
      WHERE name = $1::text AND state = 'failed' AND ($2::text IS NULL OR id::text = $2::text)
      ORDER BY completed_on LIMIT $3::text::bigint`,

    // A queue's statistics are mostly stale. The planner would then read and sort a whole lane to find its last job.
    preferIndexes: `SELECT set_config('enable_sort', 'off', true) AS sort, set_config('jit', 'off', true) AS jit`,

    // It gives back the attempt that `take` has counted. A renamed handler is known by its name or by its method.
    hold: `WITH me AS MATERIALIZED (
        SELECT ${LANE} AS lane, ${METHOD} AS method, ${SCHEMA} AS schema, ${ROW} AS row_id, ${RANK} AS rank
        FROM ${job} WHERE ${one}
      ), ahead AS (
        SELECT right(max(earlier.rank || earlier.id::text), 36) AS blocker FROM me, LATERAL (
          ${nearest(LANE, 'me.lane')} UNION ALL ${nearest(METHOD, 'me.method')}
          UNION ALL ${nearest(LANE, `CASE WHEN me.method IS NOT NULL THEN 'moves' END`)}
        ) earlier HAVING count(*) > 0
      ), held AS (
        UPDATE ${job} SET start_after = 'infinity', state = 'retry', retry_count = greatest(retry_count - 1, 0),
          started_on = CASE WHEN retry_count > 0 THEN started_on END,
          output = coalesce(output, '{}') || jsonb_build_object('heldBy', blocker)
        FROM ahead WHERE ${one} AND state = 'active'
      ) SELECT blocker FROM ahead`,

    addWaiter: `UPDATE ${job} SET singleton_key = concat(singleton_key, ',', $3::text)
      WHERE ${one} AND ${CAN_HOLD} RETURNING name`,

    waiters: `SELECT ${WAITERS} FROM ${job} WHERE ${one}`,

    wake: `UPDATE ${job} ${WAKE} WHERE ${one} AND start_after = 'infinity'`,

    wakeForgotten: `UPDATE ${job} ${WAKE} WHERE name = $1::text AND id = ANY(ARRAY(
        SELECT id FROM ${job} held WHERE name = $1::text AND ${IS_HELD} AND (
          SELECT ${CAN_HOLD} FROM ${job} WHERE name = $1::text AND id = (held.output ->> 'heldBy')::uuid
        ) IS NOT TRUE FOR UPDATE SKIP LOCKED
      ))`,

    // A schema's claim to a queue is a subscription to the event [store, schema, whether it is in use without the
    // table]. A table of ours would lack the grants that were given on pg-boss's.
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
