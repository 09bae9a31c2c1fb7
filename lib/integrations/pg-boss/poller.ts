import type { JobSource } from '../../store/index.js';
import { isPlainObject, KindError } from '../../support/index.js';
import { LEASE_SECONDS } from './boss.js';
import type { Settings } from './options.js';
import type { Queue, TakenJob } from './queue.js';

/** Two renewals may be lost before a lease ends. */
const UPKEEP_INTERVAL = (LEASE_SECONDS * 1000) / 3;

/**
 * Takes the jobs of one queue and runs them. pg-boss's own `work` would not do: it rests after every batch, gives up on
 * a handler when its lease ends, and lets a dropped connection end the process with an unhandled rejection.
 */
export class Poller {
  private readonly inHand = new Map<TakenJob, Promise<void>>();
  private readonly upkeepTimer = setInterval(() => this.keepUp(), UPKEEP_INTERVAL);
  private readonly chores = new Map<string, Promise<void>>();
  private readonly polling: Promise<void>;
  private isStopping = false;
  private isNotified = false;
  private endRest: (() => void) | undefined;

  constructor(
    private readonly queue: Queue,
    private readonly source: JobSource,
    private readonly settings: Settings,
  ) {
    this.polling = this.poll();
    this.keepUp();
  }

  /** Looks for jobs now. */
  notify(): void {
    this.isNotified = true;
    this.endRest?.();
  }

  /** Takes no more jobs, and waits for those in hand. */
  async stop(): Promise<void> {
    this.isStopping = true;
    this.notify();
    await this.polling;
    await Promise.all(this.inHand.values());
    clearInterval(this.upkeepTimer);
    await Promise.all(this.chores.values());
  }

  private async poll(): Promise<void> {
    while (!this.isStopping) {
      this.isNotified = false;
      const room = this.settings.concurrency - this.inHand.size;
      const jobs = room > 0 ? await this.queue.take(room).catch((cause) => this.reportOutage(cause)) : undefined;
      for (const job of jobs ?? []) this.inHand.set(job, this.attempt(job));
      if (!this.isNotified) await this.rest();
    }
  }

  private rest(): Promise<void> {
    return new Promise((resolve) => {
      const timer = setTimeout(resolve, this.settings.pollInterval);
      this.endRest = () => resolve(clearTimeout(timer));
    });
  }

  private async attempt(job: TakenJob): Promise<void> {
    try {
      if (!(await this.queue.hold(job))) {
        await this.runInTime(job).then(
          (next) => this.queue.finish(job.id, next),
          (cause) => this.fail(job, cause),
        );
      }
    } catch (cause) {
      // The job comes back when its lease ends.
      this.reportOutage(cause);
    }
    this.inHand.delete(job);
    this.notify();
  }

  private runInTime({ data, isLastAttempt }: TakenJob): ReturnType<JobSource['run']> {
    const { timeLimit } = this.settings;
    return new Promise((resolve, reject) => {
      const message = `The job ran for longer than ${timeLimit} ms. Give its calls a timeout, or raise \`timeLimit\`.`;
      const timer = setTimeout(() => reject(new KindError('JOB_TOO_SLOW', message)), timeLimit);
      void this.source
        .run(data, isLastAttempt)
        .then(resolve, reject)
        .finally(() => clearTimeout(timer));
    });
  }

  private async fail(job: TakenJob, cause: unknown): Promise<void> {
    const { data } = job;
    const reason = reasonOf(cause);
    const what = data?.task === 'effect' ? `${data.method}()` : `The ${data?.task} job`;
    const schema = data?.move?.schema === undefined ? '' : ` in the schema ${data.move.schema}`;
    const message = `${what} failed for the row ${JSON.stringify(data?.move?.rowId)} of ${this.source.name()}${schema}. ${reason}`;
    this.report(new KindError('JOB_FAILED', message, { cause }));
    await this.queue.fail(job, reason);
  }

  private keepUp(): void {
    const ids = [...this.inHand.keys()].map(({ id }) => id);
    if (ids.length > 0) this.doChore('renew', () => this.queue.renew(ids));
    if (!this.isStopping) this.doChore('recover', () => this.queue.recover());
  }

  /** Each chore runs apart, so that one that is slow neither delays the other nor piles up. */
  private doChore(name: string, chore: () => Promise<void>): void {
    if (this.chores.has(name)) return;
    const done = chore().catch((cause) => this.reportOutage(cause));
    this.chores.set(
      name,
      done.finally(() => this.chores.delete(name)),
    );
  }

  private reportOutage(cause: unknown): undefined {
    const message = `The jobs of ${this.source.name()} cannot be reached just now. None is lost. ${reasonOf(cause)}`;
    this.report(new KindError('JOBS_UNREACHABLE', message, { cause }));
  }

  private report(error: KindError): void {
    try {
      this.settings.onError(error);
    } catch {
      // A broken logger must not stop the work.
    }
  }
}

function reasonOf(cause: unknown): string {
  try {
    // Some clients throw plain objects. The rest of one may hold the request.
    return isPlainObject(cause) && typeof cause.message === 'string' ? cause.message : String(cause);
  } catch {
    return 'It threw a value that is no error.';
  }
}
