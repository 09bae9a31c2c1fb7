// The order that `PgBossJobs` keeps in SQL, for jobs in memory.
import { type Job, visitIdOf } from '../moves/index.js';

/** Tells the row of a job from the store's others, in every schema. */
export function rowKeyOf({ move }: Job): string {
  return `${move.schema ?? 'public'} ${move.rowId}`;
}

/** Whether a job may have to wait for another. */
export function mayBeBlocked(job: Job): boolean {
  return job.task === 'timer' || (job.task === 'effect' && job.ordered === true);
}

/** Whether `job` must finish before `waiter` runs. Both are of one store. */
export function mustPrecede(job: Job, waiter: Job): boolean {
  if (rowKeyOf(job) !== rowKeyOf(waiter)) return false;
  if (job.task === 'timer' && waiter.task === 'timer') {
    const gap = Date.parse(job.overdueSince ?? job.dueAt) - Date.parse(waiter.overdueSince ?? waiter.dueAt);
    return visitIdOf(job.move.id) === visitIdOf(waiter.move.id) && (gap || (job.index ?? 0) - (waiter.index ?? 0)) < 0;
  }
  if (waiter.task !== 'effect' || BigInt(job.move.position ?? 0) >= BigInt(waiter.move.position ?? 0)) return false;
  if (job.task === 'effect') return job.handler === waiter.handler || job.method === waiter.method;
  return job.task === 'move' || job.task === 'stay';
}
