import { type Job, type TimeoutData } from './jobs.js';
import { type Machine } from './machine.js';
import { stayId } from './move-ids.js';
import type { Mover } from './mover.js';
import type { LockedRow } from './row-access.js';
import { type Timer, timerJobs, timersOf } from './timers.js';

type TimeoutJob = Extract<Job, TimeoutData>;

const [SECOND, DAY] = [1000, 24 * 60 * 60 * 1000];

/** Does the job of a timeout. Gives the jobs that take its place. */
export function runTimeout(mover: Mover, job: TimeoutJob): Promise<Job[]> {
  const visit = mover.visitCheckOf(job.move);
  return mover.access.withLock(job.move.key, async (row, { transaction }) => {
    if (await visit.isCurrent(transaction, row)) return fire(mover, row as LockedRow, job);
    if (row || !(await visit.isSuspended(transaction))) return [];
    const queuedState = mover.open(job.move.after.json);
    const postpone = timerOf(job, timersOf(mover.entryOf(queuedState)), [queuedState])
      ? postponeWhileDeleted
      : postponeWhileUnknown;
    return postpone(job, mover.access.machine);
  });
}

async function fire(mover: Mover, row: LockedRow, job: TimeoutJob): Promise<Job[]> {
  const { move } = job;
  const state = mover.stateOf(row);
  const entry = mover.entryOf(state);
  const timers = timersOf(entry);
  const queuedState = mover.open(move.after.json);
  const queuedFor = new Date(dueTimeOf(job));
  const dueAtIn = (of: object, timer: Timer): Date | undefined => timer.dueAt(of, new Date(move.at));
  const jobsOf = (timer: Timer, dueAt: Date | undefined): Job[] => (dueAt ? timerJobs(move, entry, timer, dueAt) : []);

  const timer = timerOf(job, timers, [queuedState, state]);
  if (!timer) return postponeWhileUnknown(job, mover.access.machine);
  if (job.repeat === undefined && timers.length > 1) {
    // The job is from before the state had several timeouts, so it becomes a job for each. If one of them has its due
    // time, the earlier ones are skipped.
    const times = timers.map((timer) => dueAtIn(queuedState, timer)?.getTime() ?? Infinity);
    const from = times.includes(queuedFor.getTime()) ? queuedFor.getTime() : -Infinity;
    const left = timers.filter(({ index }) => (times[index] as number) >= from);
    return left.flatMap((timer) => jobsOf(timer, dueAtIn(state, timer)));
  }

  // A stay or a direct write may have postponed the deadline. The queued state's deadline is computed again too, so
  // that one based on `Date.now()` does not look postponed.
  const [dueAt, wasDueAt] = [dueAtIn(state, timer), dueAtIn(queuedState, timer)];
  if (!dueAt || (dueAt > queuedFor && dueAt > (wasDueAt ?? queuedFor))) return jobsOf(timer, dueAt);

  const firedAt = dueAt < queuedFor ? dueAt : queuedFor;
  // The id uses the job's `repeat`, not the timer's: if the list has changed, another job may have fired under that.
  const id = stayId(move.id, causeOf(mover.access.machine.name, row, { ...timer, repeat: job.repeat ?? 0 }, firedAt));
  // After a stay the visit goes on, so only the recorded id keeps a repeated job from firing again.
  const hasFired = mover.mayStay(entry, timer.event) && (await row.moves?.has(id));
  if (!hasFired) await mover.fire(row, state, { timer, dueAt: firedAt, stayId: id });
  return [];
}

/** The timer of a job, among those that its state has now. A job without an event is for whichever is the only one. */
function timerOf(job: TimeoutJob, timers: readonly Timer[], states: readonly object[]): Timer | undefined {
  const { event, repeat = 0, repeats = 1 } = job;
  const alike = timers.filter((timer) => event === undefined || timer.event === event);
  if (job.repeat === undefined || alike.length === repeats) return alike[repeat];
  // A timeout with the same event was added or removed, so `repeat` may now point at another. The due time decides.
  const [enteredAt, time] = [new Date(job.move.at), Date.parse(dueTimeOf(job))];
  const onTime = alike.find((timer) => states.some((state) => timer.dueAt(state, enteredAt)?.getTime() === time));
  return onTime ?? (alike.length > repeats ? alike[repeat] : undefined);
}

/** Names one firing, for `stayId`. It includes the row, since two rows can have the same visit digits. */
function causeOf(
  store: string,
  { location, rowId }: LockedRow,
  { event, repeat, isDeadline }: Timer,
  dueAt: Date,
): string {
  return JSON.stringify([store, location?.schema, rowId, event, repeat, isDeadline ? dueAt.getTime() : null]);
}

/** When a job first fell due, however often it has been postponed since. */
function dueTimeOf({ unknown, overdueSince, dueAt }: TimeoutJob): string {
  return unknown?.dueAt ?? overdueSince ?? dueAt;
}

/**
 * Retries the job of a soft-deleted row with a doubling delay, since nothing tells the store that a row is restored.
 * The job keeps its place in the order of the row's timers.
 */
function postponeWhileDeleted(job: TimeoutJob, machine: Machine): Job[] {
  const [now, overdueSince] = [nowFor(job, machine), dueTimeOf(job)];
  const overdue = now - Math.max(Date.parse(overdueSince), Date.parse(job.move.at));
  const wait = Math.min(Math.max(overdue, SECOND), DAY);
  return [{ ...job, unknown: undefined, overdueSince, dueAt: new Date(now + wait).toJSON() }];
}

/**
 * Retries a job whose timeout this worker lacks, with a doubling delay. The timeout was removed, or was added by a
 * deploy under way, so a newer worker gets a day to take the job. Meanwhile it blocks no other timer.
 */
function postponeWhileUnknown(job: TimeoutJob, machine: Machine): Job[] {
  const now = nowFor(job, machine);
  const unknown = job.unknown ?? { since: new Date(now).toJSON(), dueAt: dueTimeOf(job) };
  const since = Date.parse(unknown.since);
  if (now - since >= DAY) {
    machine.warnOfDroppedTimeout(job.move.after.tag);
    return [];
  }
  const dueAt = new Date(Math.min(now + (now - since) + SECOND, since + DAY)).toJSON();
  return [{ ...job, overdueSince: undefined, unknown, dueAt }];
}

function nowFor({ dueAt }: TimeoutJob, { queue }: Machine): number {
  return Math.max(queue?.now?.().getTime() ?? Date.now(), Date.parse(dueAt));
}
