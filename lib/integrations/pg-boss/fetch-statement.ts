// The one statement of a busy worker: it deletes the jobs that are done, writes those that follow them, and takes more.
// pg-boss's `fetch` orders by creation time, so it would sort all due jobs or scan every waiting timeout.

import type { JobTableSql } from './adapter.js';
import * as sql from './job-sql.js';

/** The statement's optional parts. Each is left out unless needed, since PostgreSQL plans the statement each time. */
interface FetchParts {
  /** Writes the jobs of `$5`. */
  readonly hasFollowers: boolean;
  /** Deletes the waiting timeouts of the visits that a taken move has ended. */
  readonly dropsTimeouts: boolean;
  /** Wakes the jobs that waited for a deleted one, and tells whether a taken effect has another ahead of it. */
  readonly keepsOrder: boolean;
}

const IN_QUEUE = 'name = $1::text';
const DONE = '$3::text::uuid[]';
const FROM = '$4::text::timestamptz';

/** `$1` is the queue, `$2` how many jobs to take, `$3` the ids of those that are done, and `$4` the cursor. */
export function fetchStatement(job: string, dialect: JobTableSql, parts: FetchParts): string {
  const due = `SELECT id FROM ${job}
    WHERE ${IN_QUEUE} AND state < 'active' AND start_after BETWEEN ${FROM} AND now() AND id <> ALL(${DONE}) ORDER BY start_after`;
  const steps = [
    `done AS (
      DELETE FROM ${job} WHERE ${IN_QUEUE} AND id = ANY(${DONE})
      RETURNING id, start_after, created_on, ${dialect.inherited}, string_to_array(${sql.WAITERS}, ',')::uuid[] AS waiters
    )`,
    `taken AS (
      UPDATE ${job} SET state = 'active', started_on = now(), retry_count = retry_count + (started_on IS NOT NULL)::int,
        data = ${sql.DATA}
      WHERE ${IN_QUEUE} AND id = ANY(ARRAY(${sql.firstOf(due, '$2::text::bigint', sql.SKIP_LOCKED)}))
      RETURNING id, data, singleton_key, start_after, retry_count, retry_limit, output
    )`,
    parts.hasFollowers && writeFollowers(job, dialect),
    parts.dropsTimeouts && dropTimeouts(job),
    parts.keepsOrder && wakeWaiters(job),
  ];
  const isFirst = parts.keepsOrder ? `, 'isFirst', ${isFirstInLane(job)}` : '';
  // This statement cannot see a job that was blocked after it began, so it returns those ids for the worker to wake.
  const asleep = `SELECT unnest(waiters) FROM done ${parts.keepsOrder ? 'EXCEPT SELECT id FROM woken' : ''}`;
  const firstFollower = parts.hasFollowers ? '(SELECT min(start_after) FROM followers)' : 'NULL';
  return `WITH ${steps.filter(Boolean).join(', ')} SELECT json_build_object(
    'taken', ARRAY(SELECT json_build_object(${sql.TAKEN}${isFirst}) FROM taken ORDER BY start_after),
    'next', least(coalesce((SELECT min(start_after) FROM taken), ${FROM}), ${firstFollower}),
    'waiters', ARRAY(${asleep}), 'hasWaiters', EXISTS (SELECT FROM done WHERE waiters IS NOT NULL)
  )::text AS json`;
}

/** An effect takes its move's place in the queue, so it does not wait for the moves behind that one. */
function writeFollowers(job: string, { inherited }: JobTableSql): string {
  return `followers AS (
    INSERT INTO ${job} (name, data, singleton_key, start_after, created_on, retry_limit, retry_delay, retry_backoff, ${inherited})
    SELECT $1::text, data, "singletonKey", coalesce("startAfter", start_after), created_on,
      "retryLimit", "retryDelay", "retryBackoff", ${inherited}
    FROM json_to_recordset($5::text::json) AS (
      parent uuid, data jsonb, "singletonKey" text, "startAfter" timestamptz, "retryLimit" int, "retryDelay" int, "retryBackoff" bool
    ) JOIN done ON id = parent RETURNING start_after
  )`;
}

/**
 * A timeout must be older than the move by both position and time, since a new row under a deleted one's key may begin
 * again at position 0. The lower bound is for the planner, as in `jobsAhead`.
 */
function dropTimeouts(job: string): string {
  const at = `(data #>> '{move,at}') COLLATE "C"`;
  return `dropped AS (
    DELETE FROM ${job} WHERE ${IN_QUEUE} AND id = ANY(ARRAY(
      SELECT id FROM (
        SELECT ${sql.SCHEMA} AS schema, ${sql.ROW} AS row_id, ${sql.VISIT} AS visit, ${sql.SORTED_POSITION} AS position, ${at} AS at
        FROM taken WHERE data ->> 'task' = 'move'
      ) move, LATERAL (
        SELECT id FROM ${job}
        WHERE ${IN_QUEUE} AND ${sql.IS_TIMEOUT} AND ${sql.laneHashOf(`''`)} = ${sql.laneHashOf(`''`, 'move.schema', 'move.row_id')}
          AND ${sql.SORTED_POSITION} >= '' AND ${sql.SORTED_POSITION} < move.position AND (
          state < 'active' AND start_after > now() AND ${sql.SCHEMA} = move.schema AND ${sql.ROW} = move.row_id
          AND ${sql.VISIT} <> move.visit AND ${at} <= move.at
        ) IS TRUE ${sql.SKIP_LOCKED}
      ) timeouts
    ))
  )`;
}

function wakeWaiters(job: string): string {
  return `woken AS (
    UPDATE ${job} ${sql.WAKE}
    WHERE ${IN_QUEUE} AND id = ANY(ARRAY(SELECT unnest(waiters) FROM done)) AND (${sql.IS_BLOCKED}) IS TRUE RETURNING id
  )`;
}

/** Whether an ordered effect has no job ahead. A move deleted here still counts: its effects are not visible yet. */
function isFirstInLane(job: string): string {
  const ahead = sql.jobsAhead(job, `(id <> ALL(${DONE}) OR data ->> 'task' <> 'effect')`);
  return `CASE WHEN data -> 'ordered' IS NOT NULL THEN (SELECT NOT EXISTS (${ahead}) FROM (SELECT ${sql.LANE_AND_RANK} OFFSET 0) me) END`;
}
