import type { Job } from 'bullmq';
import { keptInputs } from '../../model/index.js';
import { handleOf, type KindTable } from '../../registry/index.js';
import { DecodeError, type Issue, KindError, nameOf } from '../../support/index.js';
import { keepOnFailure, UNRESTORABLE } from './keep-job.js';
import { errorClass } from './peer.js';

const SECOND = 1000;
const LONGEST_WAIT = 60 * SECOND;
/** How often a job is delayed for a newer worker before it fails: about a day's worth. */
const MOST_STARTS = 1440;
/** The delay for an unrestorable job that `removeOnFail` would delete, which so stays delayed until it is mended. */
const PARKING_TIME = 600 * SECOND;

/** The options of `kindProcessor`. */
export interface KindProcessorOptions {
  /**
   * Puts off a job whose tag this worker does not know, so that a newer worker can take it. After about a day it fails,
   * or goes to the kind's `fallback`. The wait doubles from a second to a minute. It uses none of the job's `attempts`,
   * but counts towards the worker's `maxStartedAttempts`. Default: `false`.
   */
  retryUnknownTags?: boolean;
}

/** The value that a job holds. Where a newer worker could open it, puts the job off, and otherwise fails it for good. */
export async function restore(
  table: KindTable,
  job: Job,
  token: string | undefined,
  options: KindProcessorOptions,
): Promise<object> {
  const lock = token ?? job.token;
  const starts = job.attemptsStarted ?? 1;
  const mayWait = starts < MOST_STARTS;
  // Waiting uses none of the job's attempts, which are there for its handler.
  const wait = Math.min(SECOND * 2 ** (starts - 1), LONGEST_WAIT);
  let value: object;
  try {
    value = handleOf(table).fromStored(job.data);
  } catch (cause) {
    const failure = unrestorable(table, cause);
    const isEarly = mayWait && isForNewerWorker(cause, options);
    if (isEarly && lock) return postpone(job, lock, wait, failure.message);
    if (!keepOnFailure(job)) return postpone(job, lock, PARKING_TIME, failure.message);
    // Without the lock a job cannot be delayed, but its own attempts still apply.
    throw isEarly ? cause : failure;
  }
  const isUnknown = options.retryUnknownTags && keptInputs.get(value)?.storedTag !== undefined;
  return isUnknown && mayWait && lock
    ? postpone(job, lock, wait, `The job's tag is no variant of ${table.name}.`)
    : value;
}

function isForNewerWorker(error: unknown, { retryUnknownTags }: KindProcessorOptions): boolean {
  if (!(error instanceof DecodeError)) return false;
  return (
    error.code === 'STORED_TOO_NEW' || (!!retryUnknownTags && error.issues.some(({ code }) => code === 'unknownTag'))
  );
}

async function postpone(job: Job, lock: string | undefined, wait: number, reason: string): Promise<never> {
  const DelayedError = errorClass('DelayedError');
  if (job.attemptsStarted <= job.attemptsMade + 1) await job.log(`Put off until a worker can open it. ${reason}`);
  await job.moveToDelayed(Date.now() + wait, lock);
  throw new DelayedError();
}

// BullMQ keeps only an error's message and stack, so the issues go in the message too.
function unrestorable(table: KindTable, cause: unknown): Error {
  const issues = cause instanceof DecodeError ? cause.issues : [];
  // Only this package's own messages are sure to show no value.
  const other =
    cause instanceof KindError ? String(cause) : `Restoring it threw ${nameOf((cause as Error)?.constructor)}.`;
  const message = [
    `[${UNRESTORABLE}] The job's data is not a stored ${table.name}. Mend the data, or add the alias or the upgrade that it needs, then retry the job.`,
    ...(issues.length > 0 ? issues.map(lineOf) : [other]),
  ].join('\n  - ');
  const UnrecoverableError = errorClass('UnrecoverableError');
  return Object.assign(new UnrecoverableError(message), { code: UNRESTORABLE, issues, cause });
}

function lineOf({ path, code, message }: Issue): string {
  return `${JSON.stringify(path)} ${code}: ${message}`;
}
