// How statements read a row of pg-boss's table `job`. Indexes hold some of these very expressions, so a change to one
// needs an index with a new name. A queue's statistics are mostly stale, so `(…) IS TRUE` hides from the planner a
// condition whose index would be the wrong one.

import { VISIT_LENGTH } from '../../moves/index.js';

// `singleton_key` is unused in a standard queue and survives a failure. So it stores a list with commas: the position
// of the job's move, and then the ids of the jobs that it blocks.
const POSITION: string = `nullif(split_part(singleton_key, ',', 1), '')`;
export const SORTED_POSITION: string = `(lpad(${POSITION}, 19, '0') COLLATE "C")`;
export const WAITERS: string = `substring(singleton_key FROM ',(.*)')`;

/** On Drizzle 1.0 with postgres.js, format 2 stored each of these as a string with its JSON text. */
export const DATA: string = unquoted('data', 'task');
export const OUTPUT: string = unquoted('output', 'message');

function unquoted(column: string, firstKey: string): string {
  return `(CASE WHEN jsonb_typeof(${column}) <> 'string' THEN ${column}
    WHEN starts_with(${column} #>> '{}', '{"${firstKey}":') THEN (${column} #>> '{}')::jsonb ELSE ${column} END)`;
}

/** The schema of a job's row. It is empty in a job of format 2, which may be of any schema. */
export const SCHEMA: string = `coalesce(data #>> '{move,schema}', CASE WHEN ${POSITION} IS NULL THEN '' ELSE 'public' END)`;
export const ROW: string = `data #>> '{move,rowId}'`;
export const VISIT: string = `right(data #>> '{move,id}', ${VISIT_LENGTH})`;
const METHOD: string = `data ->> 'method'`;
export const IS_TIMEOUT: string = `data ->> 'task' IN ('timeout', 'timer')`;

/** Whether the last attempt ended with its worker's death. An ordinary failure replaces `output`. */
export const HAS_DIED: string = `(output -> 'died' IS NOT NULL)`;

// A job that must wait for another is blocked: it is due at `infinity`, and `output.heldBy` names the job just ahead of
// it. That key and the index `sealed_kinds_held` are stored, and so keep their names.
export const IS_BLOCKED: string = `start_after = 'infinity'`;
export const WAKE: string = `SET start_after = coalesce((data ->> 'dueAt')::timestamptz, created_on)`;
/** A timer blocks later ones only until an attempt has failed. */
export const CAN_BLOCK: string = `(data ->> 'task' <> 'timer' OR (state <= 'active' AND output ->> 'message' IS NULL))`;

/**
 * A lane is those jobs of one row that run in order: its moves, one visit's timers, or one handler's effects. `RANK` is
 * a job's order in its lane.
 */
const LANE: string = `coalesce(data ->> 'handler',
  CASE data ->> 'task' WHEN 'timer' THEN 'timers ' || ${VISIT} WHEN 'timeout' THEN NULL ELSE 'moves' END)`;
const RANK: string = `(CASE data ->> 'task'
  WHEN 'timer' THEN coalesce(data ->> 'overdueSince', data ->> 'dueAt') || lpad(coalesce(data ->> 'index', ''), 9, '0')
  ELSE coalesce('1' || lpad(${POSITION}, 19, '0'), '0' || (data #>> '{move,at}') || (data #>> '{move,id}'))
END COLLATE "C")`;

/** A `SELECT` list that tells where a job stands among the others of its row. */
export const LANE_AND_RANK: string = `${LANE} AS lane, ${METHOD} AS method, ${SCHEMA} AS schema, ${ROW} AS row_id, ${RANK} AS rank`;

/** What a worker is told of a job that it has taken. */
export const TAKEN: string = `'id', id, 'data', data, 'position', ${POSITION}, 'earlierAttempts', retry_count,
  'isLastAttempt', retry_count >= retry_limit, 'hasDied', ${HAS_DIED}`;

/** The hash by which an index finds a lane of a row. */
export function laneHashOf(lane: string, schema: string = SCHEMA, row: string = ROW): string {
  return `hashtextextended((${lane}) || chr(10) || ${schema} || chr(10) || (${row}), 0)`;
}

/**
 * The id and the rank of the nearest earlier job in each lane that a job waits for. `me` is the job's {@link
 * LANE_AND_RANK}. A renamed handler is known by its name or by its method. The condition `>= ''` is for the planner:
 * without statistics it would else read and sort a whole lane.
 */
export function jobsAhead(job: string, condition: string): string {
  const nearest = (column: string, lanes: string): string => `
    SELECT found.* FROM (VALUES (me.schema), ('')) schemas (schema), (VALUES ${lanes}) lanes (lane), LATERAL (
      SELECT id, ${RANK} AS rank FROM ${job}
      WHERE name = $1::text AND ${column} IS NOT NULL AND ${laneHashOf(column)} = ${laneHashOf('lanes.lane', 'schemas.schema', 'me.row_id')}
        AND ${RANK} >= '' AND ${RANK} < me.rank AND ${condition}
      ORDER BY ${RANK} DESC LIMIT 1
    ) found`;
  const lanes = `(me.lane), (CASE WHEN me.method IS NOT NULL THEN 'moves' END)`;
  return `${nearest(LANE, lanes)} UNION ALL ${nearest(METHOD, '(me.method)')}`;
}

/**
 * The indexes for both versions of pg-boss: each one's name, and what follows `ON job`. Each begins with the queue's
 * name, or a planner without statistics would also read all of an index that does.
 */
export const INDEXES: Readonly<Record<string, string>> = {
  sealed_kinds_lane: `(name, ${laneHashOf(LANE)}, ${RANK}) WHERE ${LANE} IS NOT NULL`,
  sealed_kinds_method: `(name, ${laneHashOf(METHOD)}, ${RANK}) WHERE ${METHOD} IS NOT NULL`,
  sealed_kinds_timeouts: `(name, ${laneHashOf(`''`)}, ${SORTED_POSITION}) WHERE ${IS_TIMEOUT}`,
  sealed_kinds_taken: `(name, state, completed_on) WHERE state >= 'active'`,
  sealed_kinds_held: `(name, id) WHERE ${IS_BLOCKED}`,
};

/**
 * The first rows of a query, in the order of an index. A planner that expects few rows would read and sort them all,
 * but under a `LIMIT` in a subselect it walks the index. The outer `LIMIT` keeps the estimate too low to start JIT.
 */
export function firstOf(query: string, limit: string | number, lock: string = ''): string {
  return `SELECT * FROM (${query} LIMIT (SELECT ${limit}) ${lock}) first LIMIT ${limit}`;
}

export const SKIP_LOCKED: string = 'FOR UPDATE SKIP LOCKED';
