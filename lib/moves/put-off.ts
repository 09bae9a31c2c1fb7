// The job of a timeout that cannot fire yet looks again later, each time after twice the wait.
import type { Job, TimeoutData } from './jobs.js';
import type { Machine } from './machine.js';

/** The job of a timeout. */
export type TimeoutJob = Extract<Job, TimeoutData>;

const [SECOND, DAY] = [1000, 24 * 60 * 60 * 1000];

/** When a job fell due, however often it has been put off since. */
export function dueTimeOf({ unknown, overdueSince, dueAt }: TimeoutJob): string {
  return unknown?.dueAt ?? overdueSince ?? dueAt;
}

/** For a soft-deleted row, since nothing tells the store that one is restored. The job keeps its turn among the timers. */
export function putOffDeleted(job: TimeoutJob, machine: Machine): Job[] {
  const [now, overdueSince] = [nowFor(job, machine), dueTimeOf(job)];
  const overdue = now - Math.max(Date.parse(overdueSince), Date.parse(job.move.at));
  const wait = Math.min(Math.max(overdue, SECOND), DAY);
  return [{ ...job, unknown: undefined, overdueSince, dueAt: new Date(now + wait).toJSON() }];
}

/**
 * For a timeout that this worker lacks. It was removed, or else added by a deploy that is under way, so a newer worker
 * gets a day to take the job. The job gives up its turn, and holds back no other timer.
 */
export function putOffUnknown(job: TimeoutJob, machine: Machine): Job[] {
  const now = nowFor(job, machine);
  const unknown = job.unknown ?? { since: new Date(now).toJSON(), dueAt: dueTimeOf(job) };
  const since = Date.parse(unknown.since);
  if (now - since >= DAY) {
    machine.noteDroppedTimeout(job.move.after.tag);
    return [];
  }
  const dueAt = new Date(Math.min(now + (now - since) + SECOND, since + DAY)).toJSON();
  return [{ ...job, overdueSince: undefined, unknown, dueAt }];
}

function nowFor({ dueAt }: TimeoutJob, { queue }: Machine): number {
  return Math.max(queue?.now?.().getTime() ?? Date.now(), Date.parse(dueAt));
}
