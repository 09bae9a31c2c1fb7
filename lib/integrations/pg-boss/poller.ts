import { setImmediate } from 'node:timers/promises';
import type { Job } from '../../store/index.js';
import { attempt, type Workplace } from './attempt.js';
import { LEASE_SECONDS } from './boss.js';
import { CommitWatch } from './commit-watch.js';
import { inQuarantine, isPaused } from './quarantine.js';
import type { Exchange, TakenJob } from './queue.js';
import { Silence, unlessSilent } from './reporter.js';

const LEASE = LEASE_SECONDS * 1000;
/** Two renewals may be lost before a lease ends. */
const UPKEEP_INTERVAL = LEASE / 3;
/** How often a worker tries to delete a job that is done. After that the job comes back. */
const MOST_DELETIONS = 3;

/** A job in this worker's hand. */
interface Lease {
  readonly job: TakenJob;
  phase: 'taken' | 'running' | 'done';
  followers: readonly Job[];
  deletions: number;
  /** Whether a statement is writing to its row. Two that wrote to the same rows could deadlock. */
  isBusy: boolean;
  onRelease?(): void;
}

/**
 * Takes the jobs of one queue and runs them. pg-boss's own `work` would not do: it rests after every batch, gives up on
 * a handler when its lease ends, and lets a dropped connection end the process with an unhandled rejection.
 */
export class Poller {
  private readonly hand = new Set<Lease>();
  private readonly upkeepTimer = setInterval(() => void this.keepUp(), UPKEEP_INTERVAL);
  private readonly wake = (): void => {
    this.isAwake = true;
    this.endRest?.();
  };
  private readonly commits = new CommitWatch((ids) => this.ask(this.place.queue.ended(ids)), this.wake);
  private readonly polling: Promise<void>;
  /** How many answers of the database it waits for. */
  private openCalls = 0;
  private isRecovering = false;
  private isRescuing = false;
  private isStopping = false;
  private isStopped = false;
  private isAwake = false;
  private endRest: (() => void) | undefined;

  constructor(private readonly place: Workplace) {
    this.polling = this.poll();
  }

  /** Looks for jobs now, or once a transaction has ended. */
  notify(openTransaction?: string): void {
    if (openTransaction === undefined) this.wake();
    else if (!this.isStopping) this.commits.add(openTransaction);
  }

  /** Takes no more jobs, and waits for those in hand. */
  async stop(): Promise<void> {
    this.isStopping = true;
    this.commits.clear();
    this.wake();
    // A timeout is one transaction, which may be on a silent connection. Leaving it is safe.
    const timer = setTimeout(() => {
      const stuck = [...this.hand].filter(({ job }) => job.data?.task !== 'effect');
      if (stuck.length > 0) this.place.reporter.outage(new Silence());
      this.release(stuck);
    }, LEASE);
    await this.polling;
    clearTimeout(timer);
  }

  private async poll(): Promise<void> {
    // First, so that no new job runs beside a suspect.
    await this.recover();
    while (!this.isStopping || this.hand.size + this.openCalls > 0) {
      this.isAwake = false;
      await this.exchange();
      if (!this.isAwake) await this.rest();
      // Jobs that end together share one statement.
      await setImmediate();
    }
    this.isStopped = true;
    clearInterval(this.upkeepTimer);
  }

  private rest(): Promise<void> {
    return new Promise((resolve) => {
      const timer = setTimeout(resolve, this.place.settings.pollInterval);
      this.endRest = () => resolve(clearTimeout(timer));
    });
  }

  private async exchange(): Promise<void> {
    const { queue, settings } = this.place;
    const done = this.inPhase('done').filter(({ isBusy }) => !isBusy);
    const working = this.hand.size - this.inPhase('done').length;
    const room = this.isStopping || isPaused(this.wake) ? 0 : Math.max(0, settings.concurrency - working);
    if (done.length + room === 0) return;

    const jobs = done.map(({ job, followers }) => ({ id: job.id, followers }));
    const call = queue.exchange(jobs, room).then((exchange) => this.receive(exchange, done));
    await this.writingTo(done, call);
    this.release(done.filter((lease) => ++lease.deletions >= MOST_DELETIONS || this.isStopping));
  }

  /** The answer may come after the worker has stopped waiting for it. */
  private receive({ taken, waiters, hasMore }: Exchange, done: readonly Lease[]): void {
    if (this.isStopped) return;
    this.release(done);
    for (const job of taken) this.take(job);
    if (waiters.length > 0) void this.ask(this.place.queue.wake(waiters)).then(this.wake);
    if (hasMore) this.wake();
  }

  private take(job: TakenJob, onRelease?: () => void): void {
    this.hand.add({ job, phase: 'taken', followers: [], deletions: 0, isBusy: false, ...(onRelease && { onRelease }) });
    this.runTaken();
  }

  private runTaken(): void {
    const room = this.place.settings.concurrency - this.inPhase('running').length;
    for (const lease of this.inPhase('taken').slice(0, Math.max(0, room))) void this.run(lease);
  }

  private async run(lease: Lease): Promise<void> {
    lease.phase = 'running';
    // After an outage, the job comes back when its lease ends.
    const followers = await attempt(lease.job, this.place).catch((cause) => this.place.reporter.outage(cause));
    lease.phase = 'done';
    if (followers) lease.followers = followers;
    else this.release([lease]);
    this.runTaken();
    this.wake();
  }

  private release(leases: readonly Lease[]): void {
    for (const lease of leases) if (this.hand.delete(lease)) lease.onRelease?.();
    if (this.isStopping && leases.length > 0) this.wake();
  }

  private inPhase(phase: Lease['phase']): Lease[] {
    return [...this.hand].filter((lease) => lease.phase === phase);
  }

  private async keepUp(): Promise<void> {
    void this.recover();
    const leases = [...this.hand].filter(({ isBusy }) => !isBusy);
    if (leases.length === 0) return;
    const renewal = this.place.queue.renew(leases.map(({ job }) => job.id));
    // Other workers will get these jobs, whose handlers may be waiting for the same silent database.
    await this.writingTo(leases, renewal, () => this.release(this.isStopping ? [...this.hand] : []));
    if (this.inPhase('done').length > 0) this.wake();
  }

  private async recover(): Promise<void> {
    if (this.isStopping || this.isRecovering) return;
    this.isRecovering = true;
    const found = await this.ask(this.place.queue.recover());
    this.isRecovering = false;
    if (found && !this.isRescuing) void this.rescue(found.suspects);
    if (found?.hasFreed) this.wake();
  }

  private async rescue(suspects: readonly string[]): Promise<void> {
    this.isRescuing = true;
    for (const id of suspects) {
      await inQuarantine(async () => {
        const [job] = (!this.isStopping && (await this.ask(this.place.queue.rescue(id)))) || [];
        if (job) await new Promise<void>((resolve) => this.take(job, resolve));
      });
    }
    this.isRescuing = false;
  }

  private async writingTo(leases: readonly Lease[], call: Promise<void>, onSilence?: () => void): Promise<void> {
    for (const lease of leases) lease.isBusy = true;
    await this.ask(call, onSilence);
    for (const lease of leases) lease.isBusy = false;
  }

  /** Gives the database's answer, or reports that there is none. */
  private async ask<T>(call: Promise<T>, onSilence?: () => void): Promise<T | undefined> {
    this.openCalls += 1;
    try {
      return await unlessSilent(call);
    } catch (cause) {
      if (cause instanceof Silence) onSilence?.();
      return this.place.reporter.outage(cause);
    } finally {
      this.openCalls -= 1;
      if (this.isStopping) this.wake();
    }
  }
}
