import type { Job, JobQueue, JobRunner, JobSource } from '../moves/index.js';
import { DefinitionError, KindError } from '../support/index.js';
import { mayBeBlocked, mustPrecede, rowKeyOf } from './job-order.js';

interface PendingJob {
  readonly source: JobSource;
  readonly job: Job;
  readonly dueAt: number;
  isRunning?: boolean;
  hasFailed?: boolean;
  /** The job that it was last found to wait for. */
  blockedBy?: PendingJob | undefined;
}

/** More jobs than this for one row at one instant are taken for a loop. */
const MOST_JOBS_AT_ONCE = 1000;

/**
 * A job runner for tests, in place of `PgBossJobs`. Effects and timeouts run only when the test says so, against a clock
 * that stands still in between. The store and its database are the real ones.
 *
 * It never gives up on a job, so `isLastAttempt` is never true, and it has no `failed`, `retry`, `discard` or `counts`.
 *
 * @example `await store.start(id); await jobs.advance(14 * DAY);`
 */
export class TestJobs implements JobRunner {
  private time: number;
  private readonly pending = new Set<PendingJob>();

  /** @param now - Where the clock starts. Default: the real time. */
  constructor(now: Date = new Date()) {
    this.time = checkedTime(now?.getTime?.(), -Infinity);
  }

  /** The clock's time. Moves are dated by it, and `after` counts from it. */
  get now(): Date {
    return new Date(this.time);
  }

  /** Runs every job that is due, and those that follow from them. */
  runDue(): Promise<void> {
    return this.advance(0);
  }

  /** Moves the clock on by some milliseconds. See {@link TestJobs.advanceTo}. */
  advance(milliseconds: number): Promise<void> {
    return this.advanceTo(new Date(this.time + milliseconds));
  }

  /**
   * Moves the clock on to a time. On the way it stops at each deadline, and runs the jobs that are due then.
   *
   * @throws The error of the first job that failed, once the others have run. Such a job is tried again by the next call.
   */
  async advanceTo(time: Date): Promise<void> {
    const end = checkedTime(time?.getTime?.(), this.time);
    const passedOver = new Set<PendingJob>();
    const errors: unknown[] = [];
    const counts = new Map<string, number>();
    for (let next = this.takeNext(end, passedOver); next; next = this.takeNext(end, passedOver)) {
      try {
        // These jobs are kept in memory, so they outlive a transaction that is undone.
        if (!(await next.source.isCommitted(next.job))) passedOver.add(next);
        else if (!(await this.block(next))) await this.run(next, counts);
      } catch (error) {
        errors.push(error);
        passedOver.add(next);
        next.hasFailed = true;
      }
      next.isRunning = false;
    }
    this.time = Math.max(this.time, end);
    if (errors.length > 0) throw errors[0];
  }

  /** A store calls this. */
  attach(source: JobSource): JobQueue {
    return { checkIsOpen: () => {}, add: async (_, jobs) => this.add(source, jobs), now: () => this.now };
  }

  /** There is nothing to install. */
  async install(): Promise<void> {}

  /** Starts nothing: jobs run only when the test says so. */
  async start(): Promise<void> {}

  /** There is nothing to stop: no job runs between a test's calls. */
  async stop(): Promise<void> {}

  private add(source: JobSource, jobs: readonly Job[]): void {
    for (const job of jobs) {
      this.pending.add({ source, job, dueAt: Math.max(this.time, 'dueAt' in job ? Date.parse(job.dueAt) : 0) });
    }
  }

  private takeNext(end: number, passedOver: ReadonlySet<PendingJob>): PendingJob | undefined {
    let next: PendingJob | undefined;
    for (const candidate of this.pending) {
      if (candidate.dueAt > end || candidate.isRunning || passedOver.has(candidate)) continue;
      if (candidate.blockedBy && this.canBlock(candidate.blockedBy)) continue;
      if (!next || candidate.dueAt < next.dueAt) next = candidate;
    }
    if (next) next.isRunning = true;
    return next;
  }

  /** Sets `blockedBy` to a job that must run before this one. Returns whether there is one. */
  private async block(waiter: PendingJob): Promise<boolean> {
    if (!mayBeBlocked(waiter.job)) return false;
    for (const other of this.pending) {
      const { source, job } = other;
      const isSameStore = source.client.pool === waiter.source.client.pool && source.name() === waiter.source.name();
      if (!isSameStore || !this.canBlock(other) || !mustPrecede(job, waiter.job)) continue;
      if (!(await source.isCommitted(job))) continue;
      waiter.blockedBy = other;
      return true;
    }
    return false;
  }

  private canBlock(pending: PendingJob): boolean {
    return this.pending.has(pending) && !(pending.job.task === 'timer' && pending.hasFailed);
  }

  private async run(pending: PendingJob, counts: Map<string, number>): Promise<void> {
    const { source, job, dueAt } = pending;
    this.time = Math.max(this.time, dueAt);
    const instant = `${this.time} ${source.name()} ${rowKeyOf(job)}`;
    const count = (counts.get(instant) ?? 0) + 1;
    counts.set(instant, count);
    if (count > MOST_JOBS_AT_ONCE) {
      throw new KindError(
        'EFFECTS_NEVER_END',
        `A row of ${source.name()} has had ${MOST_JOBS_AT_ONCE} jobs while the clock stood still. Its effects or timeouts send events in a circle.`,
      );
    }
    // A job that fails is always tried again, so no attempt is its last.
    this.add(source, await source.run(job, false));
    this.pending.delete(pending);
  }
}

function checkedTime(time: number | undefined, earliest: number): number {
  if (time !== undefined && time >= earliest) return time;
  throw new DefinitionError('OPTION_INVALID', 'The clock of TestJobs needs a valid date, and cannot go back.');
}
