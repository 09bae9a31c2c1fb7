import { type Job, type JobSource, rethrowWithoutValues, type SqlClient, type SqlRow } from '../../store/index.js';
import { KindError } from '../../support/index.js';
import type { Boss } from './boss.js';
import type { Settings } from './options.js';
import { bossFor } from './peer.js';
import { type RunStatement, statementsOn } from './statements.js';
import { claimQueue, type Home, takeOverJobs, type Use } from './tenants.js';

/** A job that has used up its retries. */
export interface FailedJob {
  /** What `retry` and `discard` take. */
  readonly id: string;
  /** The store's name. With a schema for each tenant, all but the first have theirs in front: `north.orders.state`. */
  readonly store: string;
  /** An `@AfterMove` handler, a timeout, or finding the handlers of a move. */
  readonly task: 'effect' | 'timeout' | 'move';
  /** The handler's name, for an effect. */
  readonly handler: string | undefined;
  /** The `id` of the move that the job follows. */
  readonly moveId: string;
  /** The row's primary key, as text. */
  readonly rowId: string;
  /** How often it was tried. */
  readonly attempts: number;
  /** The name and the message of the last error. */
  readonly reason: string;
  /** When the last attempt failed. */
  readonly failedAt: Date;
}

/** A job that a worker has taken. */
export interface TakenJob {
  readonly id: string;
  readonly data: Job;
  /** Whether it is kept as failed, should this attempt fail. */
  readonly isLastAttempt: boolean;
}

/** The pg-boss queue of one store. */
export class Queue {
  /** Unset while the store's table is missing: its migration may yet put it in another schema. */
  isSettled = false;
  private name = '';
  /** Whether the store's own name leads to this queue, with no schema in front. */
  private isFirst = true;
  private home: Home | undefined;
  private readonly boss: Boss;
  private readonly runOn: (client: SqlClient) => RunStatement;
  private readonly run: RunStatement;

  constructor(
    private readonly source: JobSource,
    private readonly settings: Settings,
  ) {
    this.boss = bossFor(source.client, settings.schema);
    this.runOn = statementsOn(settings, this.boss.dialect);
    this.run = this.runOn(source.client);
  }

  /** Creates pg-boss's tables and the queue, unless they exist. */
  async install(use: Use): Promise<void> {
    const { source } = this;
    const home = await source.home();
    const { queue, first, isSettled } = await source.client.transaction(async (transaction) => {
      // Processes that create a queue at the same time would deadlock.
      await transaction.query(`SELECT pg_advisory_xact_lock(hashtext('sealed-kinds jobs'))::text AS locked`);
      await this.boss.install(transaction);
      const run = this.runOn(transaction);
      await run('index');
      return claimQueue((name) => this.boss.createQueue(transaction, name), run, source.name(), home, use);
    });
    if (home && queue !== first) await takeOverJobs(this.run, source, home, [first, queue], use);
    [this.name, this.isFirst, this.home, this.isSettled] = [queue, queue === first, home, isSettled];
  }

  /** Whether the store's pool finds its table in another schema than at `install`. */
  async hasMoved(): Promise<boolean> {
    return (await this.source.home())?.schema !== this.home?.schema;
  }

  async add(transaction: SqlClient, jobs: readonly Job[]): Promise<void> {
    const { retries, retryDelay } = this.settings;
    const retrying = { retryLimit: retries, retryDelay: Math.ceil(retryDelay / 1000), retryBackoff: retryDelay > 0 };
    const rows = jobs.map((job) => {
      const { position, ...move } = job.move;
      return {
        data: { ...job, move },
        ...(position !== undefined && { singletonKey: position }),
        ...('dueAt' in job && { startAfter: job.dueAt }),
        ...retrying,
      };
    });
    if (await this.boss.insert(transaction, this.name, rows)) return;
    throw new KindError(
      'JOBS_NOT_STARTED',
      `The pg-boss queue ${JSON.stringify(this.name)} has been deleted, so the move's jobs cannot be written. Restart the service, which creates it again.`,
    );
  }

  /** Takes jobs that are due. */
  async take(count: number): Promise<TakenJob[]> {
    const rows = await this.run('take', this.name, String(count));
    return rows.map(({ json }) => {
      const { position, ...job } = JSON.parse(json as string) as TakenJob & { position: string | null };
      return position === null ? job : { ...job, data: { ...job.data, move: { ...job.data.move, position } } };
    });
  }

  /** Puts a taken job aside where another must run first, until that one wakes it. Returns whether it did. */
  async hold({ id, data }: TakenJob): Promise<boolean> {
    if (!(data?.task === 'timer' || (data?.task === 'effect' && data.ordered))) return false;
    const [ahead] = await this.source.client.transaction(async (transaction) => {
      const run = this.runOn(transaction);
      await run('preferIndexes');
      return run('hold', this.name, id);
    });
    if (!ahead) return false;
    // The lock of the other job's row decides: either its end sees this waiter, or this sees that it has ended.
    const [told] = await this.run('addWaiter', this.name, ahead.blocker as string, id);
    if (!told) await this.run('wake', this.name, id);
    return true;
  }

  /** Says that these jobs are still being worked on. */
  async renew(ids: readonly string[]): Promise<void> {
    await this.source.client.transaction((transaction) => this.boss.renew(transaction, this.name, ids));
  }

  /** Gives back the jobs of workers that have died, and wakes those that a dead or an older worker has not woken. */
  async recover(): Promise<void> {
    await this.run('recover', this.name);
    await this.run('wakeForgotten', this.name);
  }

  /** Replaces a job with those that follow from it. Nothing is archived: a job holds states, secrets included. */
  async finish(id: string, next: readonly Job[]): Promise<void> {
    if (next.length === 0) return void (await this.delete(id));
    const deleted = await this.source.client.transaction(async (transaction) => {
      const [job] = await this.runOn(transaction)('delete', this.name, id);
      if (job) await this.add(transaction, next).catch(rethrowWithoutValues);
      return job;
    });
    await this.wakeWaitersOf(deleted);
  }

  /** Lets a job be tried again later, or keeps it as failed. */
  async fail({ id, data }: TakenJob, reason: string): Promise<void> {
    // jsonb holds neither a NUL nor half of a surrogate pair.
    const message = reason.replace(/[\0\uD800-\uDFFF]/gu, '\uFFFD');
    // In a transaction for its isolation level, since a waiter may be writing to this job.
    await this.source.client.transaction((transaction) => this.boss.fail(transaction, this.name, id, message));
    if (data?.task === 'timer') await this.wakeWaitersOf((await this.run('waiters', this.name, id))[0]);
  }

  /** The failed jobs, oldest first: all up to a limit, or the one with an id. */
  async failed(limit: number, id: string | null = null): Promise<FailedJob[]> {
    const rows = await this.run('failed', this.name, id, String(limit));
    return rows.map(({ json }) => {
      const { schema, ...job } = JSON.parse(json as string) as FailedJob & { schema: string | null };
      const store = this.storeNameIn(schema);
      return { ...job, store, handler: job.handler ?? undefined, failedAt: new Date(job.failedAt) };
    });
  }

  /** Gives a failed job one more attempt. */
  async retry(id: string): Promise<boolean> {
    return this.boss.retry(this.source.client, this.name, id);
  }

  async delete(id: string): Promise<boolean> {
    const [deleted] = await this.run('delete', this.name, id);
    await this.wakeWaitersOf(deleted);
    return deleted !== undefined;
  }

  private async wakeWaitersOf(job: SqlRow | undefined): Promise<void> {
    for (const id of (job?.waiters as string | null)?.split(',') ?? []) await this.run('wake', this.name, id);
  }

  /** Callers that set their own `search_path` put the jobs of several schemas in one queue. */
  private storeNameIn(schema: string | null): string {
    const { home, source } = this;
    const isPlain = !home || (this.isFirst && (schema === null || schema === home.schema));
    return isPlain ? source.name() : `${schema ?? home.schema}.${source.name()}`;
  }
}
