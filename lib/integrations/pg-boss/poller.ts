import { setImmediate } from 'node:timers/promises';
import type { Job } from '../../moves/index.js';
import { LEASE_SECONDS } from './adapter.js';
import { attemptJob, type WorkerContext } from './attempt.js';
import { CommitWatch } from './commit-watch.js';
import { inQuarantine, isPaused } from './quarantine.js';
import type { FetchResult, TakenJob } from './queue.js';
import { DATABASE_TIMEOUT, DatabaseTimeout, withDatabaseTimeout } from './timeouts.js';

const LEASE = LEASE_SECONDS * 1000;
const MAINTENANCE_INTERVAL = LEASE / 3;
/** Once renewals have failed for this many milliseconds, other workers have taken over this one's jobs. */
const CUT_OFF = LEASE + MAINTENANCE_INTERVAL / 2;
/** A statement that deletes finished jobs may be lost after this many milliseconds, so their leases are renewed. */
const SLOW_COMPLETION = 1000;
/** How often a worker tries to delete a job that is done. After that the job comes back. */
const MOST_DELETIONS = 3;

/** A job that this worker has taken, and has not yet deleted or failed. */
interface Lease {
  readonly job: TakenJob;
  phase: 'taken' | 'running' | 'done';
  followers: readonly Job[];
  deletions: number;
  /** A renewal and a deletion of the same rows could deadlock, so each skips the jobs of the other. */
  openRenewals: number;
  completionSentAt: number;
  /** How many of the store's calls for this job have waited too long for the database. */
  timedOutCalls: number;
  readonly onRelease: (() => void) | undefined;
}

/**
 * Takes the jobs of one queue and runs them. pg-boss's own `work` would not do: it rests after every batch, gives up on
 * a handler when its lease ends, and lets a dropped connection end the process with an unhandled rejection.
 */
export class Poller {
  private readonly leases = new Set<Lease>();
  private readonly maintenanceTimer = setInterval(() => void this.maintain(), MAINTENANCE_INTERVAL);
  private readonly wake = (): void => {
    this.isAwake = true;
    this.endSleep?.();
  };
  private readonly commits = new CommitWatch((ids) => this.orReportOutage(this.context.queue.ended(ids)), this.wake);
  private readonly polling: Promise<void>;
  /** How many database calls are under way. */
  private openCalls = 0;
  /** Since when renewals have been failing, or `Infinity`. */
  private unrenewedSince = Infinity;
  private isRecovering = false;
  private isRescuing = false;
  private isStopping = false;
  private isStopped = false;
  private isAwake = false;
  private endSleep: (() => void) | undefined;

  constructor(private readonly context: WorkerContext) {
    this.polling = this.poll();
  }

  /** Looks for jobs now, or once a transaction has ended. */
  notify(openTransaction?: string): void {
    if (openTransaction === undefined) this.wake();
    else if (!this.isStopping) this.commits.add(openTransaction);
  }

  /** Takes no more jobs, and waits for those that it has taken. */
  async stop(): Promise<void> {
    this.isStopping = true;
    this.commits.clear();
    this.wake();
    await this.polling;
  }

  private async poll(): Promise<void> {
    // Recovery comes first, so that no new job runs beside one that may have killed its last worker.
    await this.recover();
    while (!this.isStopping || this.isWorthWaiting()) {
      this.isAwake = false;
      if (this.isStopping) this.release([...this.leases].filter(({ timedOutCalls }) => timedOutCalls > 0));
      await this.completeAndFetch();
      if (!this.isAwake) await this.sleep();
      // Jobs that end together share one statement.
      await setImmediate();
    }
    this.isStopped = true;
    this.release([...this.leases]);
    clearInterval(this.maintenanceTimer);
  }

  /** Whether `stop` should go on waiting. Not after a long outage, in which a handler's own query may hang for ever. */
  private isWorthWaiting(): boolean {
    return this.leases.size + this.openCalls > 0 && performance.now() - this.unrenewedSince < CUT_OFF;
  }

  private sleep(): Promise<void> {
    return new Promise((resolve) => {
      const timer = setTimeout(resolve, this.context.settings.pollInterval);
      this.endSleep = () => resolve(clearTimeout(timer));
    });
  }

  private async completeAndFetch(): Promise<void> {
    const { queue, settings } = this.context;
    const done = this.inPhase('done').filter(({ openRenewals }) => openRenewals === 0);
    const working = this.leases.size - this.inPhase('done').length;
    const room = this.isStopping || isPaused(this.wake) ? 0 : Math.max(0, settings.concurrency - working);
    if (done.length + room === 0) return;

    const jobs = done.map(({ job, followers }) => ({ id: job.id, followers }));
    for (const lease of done) {
      lease.deletions += 1;
      lease.completionSentAt = performance.now();
    }
    await this.orReportOutage(queue.completeAndFetch(jobs, room).then((result) => this.receive(result, done)));
    this.release(done.filter(({ deletions }) => deletions >= MOST_DELETIONS || this.isStopping));
  }

  /** The answer may come after the worker has stopped waiting for it. */
  private receive({ taken, waiters, hasMore }: FetchResult, done: readonly Lease[]): void {
    // The pool may have ended by now. Then the jobs come back with their leases.
    if (this.isStopped) return void this.context.queue.giveBack(taken).catch(() => {});
    this.unrenewedSince = Infinity;
    this.release(done);
    for (const job of taken) this.take(job);
    if (waiters.length > 0) void this.orReportOutage(this.context.queue.wake(waiters)).then(this.wake);
    if (hasMore) this.wake();
  }

  private take(job: TakenJob, onRelease?: () => void): void {
    const counts = { deletions: 0, openRenewals: 0, timedOutCalls: 0 };
    this.leases.add({ job, phase: 'taken', followers: [], completionSentAt: -Infinity, onRelease, ...counts });
    this.runTaken();
  }

  private runTaken(): void {
    const room = this.context.settings.concurrency - this.inPhase('running').length;
    for (const lease of this.inPhase('taken').slice(0, Math.max(0, room))) void this.run(lease);
  }

  private async run(lease: Lease): Promise<void> {
    lease.phase = 'running';
    // After an outage, the job comes back when its lease ends.
    const followers = await attemptJob(lease.job, this.context, () => this.watch(lease)).catch((cause) =>
      this.context.reporter.outage(cause),
    );
    lease.phase = 'done';
    if (followers) lease.followers = followers;
    else this.release([lease]);
    this.runTaken();
    this.wake();
  }

  /** Reports a call of a job's store that gets no answer. It may be waiting for a lock, so it is not ended. */
  private watch(lease: Lease): () => void {
    let hasTimedOut = false;
    const timer = setTimeout(() => {
      hasTimedOut = true;
      lease.timedOutCalls += 1;
      this.context.reporter.outage(new DatabaseTimeout());
      this.wake();
    }, DATABASE_TIMEOUT).unref();
    return () => {
      clearTimeout(timer);
      if (hasTimedOut) lease.timedOutCalls -= 1;
    };
  }

  private release(leases: readonly Lease[]): void {
    for (const lease of leases) if (this.leases.delete(lease)) lease.onRelease?.();
    if (this.isStopping && leases.length > 0) this.wake();
  }

  private inPhase(phase: Lease['phase']): Lease[] {
    return [...this.leases].filter((lease) => lease.phase === phase);
  }

  private async maintain(): Promise<void> {
    if (this.isStopping) this.wake();
    const leases = [...this.leases].filter(
      ({ completionSentAt }) => performance.now() - completionSentAt > SLOW_COMPLETION,
    );
    await Promise.all([leases.length > 0 && this.renew(leases), this.recover()]);
  }

  private async renew(leases: readonly Lease[]): Promise<void> {
    this.unrenewedSince = Math.min(this.unrenewedSince, performance.now());
    for (const lease of leases) lease.openRenewals += 1;
    const renewal = this.context.queue.renew(leases.map(({ job }) => job.id));
    await this.orReportOutage(renewal.then(() => (this.unrenewedSince = Infinity)));
    for (const lease of leases) lease.openRenewals -= 1;
    if (this.inPhase('done').length > 0) this.wake();
  }

  private async recover(): Promise<void> {
    if (this.isStopping || this.isRecovering) return;
    this.isRecovering = true;
    const found = await this.orReportOutage(this.context.queue.recover([...this.leases].map(({ job }) => job.id)));
    this.isRecovering = false;
    if (found?.suspects.length && !this.isRescuing) void this.rescue(found.suspects);
    if (found?.hasFreed) this.wake();
  }

  private async rescue(suspects: readonly string[]): Promise<void> {
    this.isRescuing = true;
    await inQuarantine(async () => {
      for (const id of suspects) {
        if (this.isStopping) return;
        const job = await this.orReportOutage(this.context.queue.rescue(id));
        if (job) await new Promise<void>((resolve) => this.take(job, resolve));
      }
    });
    this.isRescuing = false;
  }

  /** Gives the database's answer, or reports that there is none. */
  private async orReportOutage<T>(call: Promise<T>): Promise<T | undefined> {
    this.openCalls += 1;
    try {
      return await withDatabaseTimeout(call);
    } catch (cause) {
      return this.context.reporter.outage(cause);
    } finally {
      this.openCalls -= 1;
      if (this.isStopping) this.wake();
    }
  }
}
