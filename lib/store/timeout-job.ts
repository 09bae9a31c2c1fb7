import { quote } from '../support/index.js';
import { type Job, type TimeoutData, unknownJob } from './jobs.js';
import { stayId } from './move-ids.js';
import type { Mover } from './mover.js';
import type { LockedRow } from './row-access.js';
import { type Timer, timerJobs, timersOf } from './timers.js';

type TimeoutJob = Extract<Job, TimeoutData>;

const [SHORTEST_WAIT, LONGEST_WAIT] = [1000, 24 * 60 * 60 * 1000];

/** Does the job of a timeout. Gives the jobs that take its place. */
export function runTimeout(mover: Mover, job: TimeoutJob): Promise<Job[]> {
  const visit = mover.visitOf(job.move);
  return mover.access.withLock(job.move.key, async (row, { transaction }) => {
    if (await visit.holds(transaction, row)) return fire(mover, row as LockedRow, job);
    return !row && (await visit.isSuspended(transaction)) ? [putOff(job, mover.access.machine.queue?.now?.())] : [];
  });
}

async function fire(mover: Mover, row: LockedRow, job: TimeoutJob): Promise<Job[]> {
  const { move } = job;
  const state = mover.stateOf(row);
  const entry = mover.entryOf(state);
  const timers = timersOf(entry);
  const queuedState = mover.open(move.after.json);
  const queuedFor = new Date(job.overdueSince ?? job.dueAt);
  const dueAtIn = (of: object, timer: Timer): Date | undefined => timer.dueAt(of, new Date(move.at));
  const jobsOf = (timer: Timer, dueAt: Date | undefined): Job[] => (dueAt ? timerJobs(move, entry, timer, dueAt) : []);

  if (job.event === undefined && timers.length > 1) {
    // It was queued while the state had one timeout. Where its time is in the list, the earlier ones come too late.
    const times = timers.map((timer) => dueAtIn(queuedState, timer)?.getTime() ?? Infinity);
    const from = times.includes(queuedFor.getTime()) ? queuedFor.getTime() : -Infinity;
    const left = timers.filter(({ index }) => (times[index] as number) >= from);
    return left.flatMap((timer) => jobsOf(timer, dueAtIn(state, timer)));
  }
  const timer = timers.find(
    ({ event, repeat }) => job.event === undefined || (event === job.event && repeat === job.repeat),
  );
  if (!timer) throw unknownJob(`a timeout of ${quote(move.after.tag)}`);

  // A stay, or a write past the store, may have put the deadline off. One that reads the clock moves for both alike.
  const [dueAt, wasDueAt] = [dueAtIn(state, timer), dueAtIn(queuedState, timer)];
  if (!dueAt || (dueAt > queuedFor && dueAt > (wasDueAt ?? queuedFor))) return jobsOf(timer, dueAt);

  const firedAt = dueAt < queuedFor ? dueAt : queuedFor;
  const id = stayId(move.id, causeOf(mover.access.machine.name, row, timer, firedAt));
  // A stay leaves the visit open, so a job that runs twice, or a second one for its deadline, would fire again.
  const hasFired = mover.mayStay(entry, timer.event) && (await row.moves?.has(id));
  if (!hasFired) await mover.fire(row, state, { timer, dueAt: firedAt, stayId: id });
  return [];
}

/** Rows may draw the same digits for their visits, and their moves must still have different ids. */
function causeOf(
  store: string,
  { location, rowId }: LockedRow,
  { event, repeat, isDeadline }: Timer,
  dueAt: Date,
): string {
  return JSON.stringify([store, location?.schema, rowId, event, repeat, isDeadline ? dueAt.getTime() : null]);
}

/** Nothing tells the store that a row is restored, so the job looks again, each time after twice the wait. */
function putOff(job: TimeoutJob, clock: Date = new Date()): Job {
  const { overdueSince = job.dueAt } = job;
  const now = Math.max(clock.getTime(), Date.parse(job.dueAt));
  const overdue = now - Math.max(Date.parse(overdueSince), Date.parse(job.move.at));
  const wait = Math.min(Math.max(overdue, SHORTEST_WAIT), LONGEST_WAIT);
  return { ...job, overdueSince, dueAt: new Date(now + wait).toJSON() };
}
