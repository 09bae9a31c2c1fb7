import { randomUUID } from 'node:crypto';
import {
  type Job,
  type JobSource,
  rethrowWithoutValues,
  serverErrorOf,
  type SqlClient,
  type SqlRow,
} from '../../moves/index.js';
import { arrayOfIds, DefinitionError, KindError, warn } from '../../support/index.js';
import type { NewJob, PgBossAdapter } from './adapter.js';
import { Cursor } from './cursor.js';
import { fetchStatement } from './fetch-statement.js';
import type { Settings } from './options.js';
import { type RunStatement, statementsOn } from './statements.js';
import { claimQueue, type InstallPurpose, type TableLocation, takeOverJobs } from './tenants.js';
import { adapterFor } from './versions.js';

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

/** A job that a worker has taken. A move's job may become that of its effect. */
export interface TakenJob {
  id: string;
  data: Job;
  readonly earlierAttempts: number;
  /** Whether it is kept as failed, should this attempt fail. */
  isLastAttempt: boolean;
  /** Whether the attempt before this one ended with its worker's death. */
  readonly hasDied: boolean;
  /** Set where an ordered effect is known to have no job ahead of it. */
  readonly isFirst?: boolean | null;
}

/** A job that has succeeded, and those that take its place. */
interface DoneJob {
  readonly id: string;
  readonly followers: readonly Job[];
}

/** What {@link Queue.completeAndFetch} gives. */
export interface FetchResult {
  readonly taken: readonly TakenJob[];
  /** The ids of jobs that the completed ones blocked, and that are still to be woken. */
  readonly waiters: readonly string[];
  /** Whether there may be due jobs that the statement could not see. */
  readonly hasMore: boolean;
}

type StoredJob = TakenJob & { readonly position: string | null };
type Counts = Record<'due' | 'waiting' | 'active' | 'failed' | 'oldestDueAge', number>;
type FetchRow = { taken: StoredJob[]; waiters: string[]; hasWaiters: boolean; next: string };

const [SERIALIZATION_FAILURE, UNDEFINED_COLUMN] = ['40001', '42703'];

/** The pg-boss queue of one store. */
export class Queue {
  /** False while the store's table is missing: its migration may yet put it in another schema. */
  isSettled = false;
  private name = '';
  /** Whether the store's own name leads to this queue, with no schema in front. */
  private isFirst = true;
  private home: TableLocation | undefined;
  private isIndexed = true;
  private isReadCommitted = true;
  private readonly cursor = new Cursor();
  private readonly boss: PgBossAdapter;
  private readonly runOn: (client: SqlClient) => RunStatement;
  private readonly run: RunStatement = (...call) => this.readCommitted((client) => this.runOn(client)(...call));

  constructor(
    private readonly source: JobSource,
    private readonly settings: Settings,
  ) {
    this.boss = adapterFor(source.client, settings.schema);
    this.runOn = statementsOn(settings, this.boss.dialect);
  }

  /** Creates pg-boss's tables and the queue, unless they exist. */
  async install(purpose: InstallPurpose): Promise<void> {
    const { source } = this;
    const home = await source.home();
    const { queue, first, isSettled } = await source.client.transaction(async (transaction) => {
      const run = this.runOn(transaction);
      await run('liftLimits');
      await run('lock');
      await this.boss.install(transaction);
      await run('index');
      const [setUp] = await run('setUp');
      this.isIndexed = setUp?.unindexed === 'false';
      this.isReadCommitted = setUp?.isolation === 'read committed';
      const claim = await claimQueue(
        (name) => this.boss.createQueue(transaction, name),
        run,
        source.name(),
        home,
        purpose,
      );
      await run('vacuumOften');
      return claim;
    });
    if (home && queue !== first) await takeOverJobs(this.run, source, home, [first, queue], purpose);
    [this.name, this.isFirst, this.home, this.isSettled] = [queue, queue === first, home, isSettled];
    if (this.isIndexed || purpose !== 'work') return;
    warn(
      'JOB_INDEXES_MISSING',
      `This role may not add indexes to ${this.settings.schema}.job, so the jobs of ${source.name()} get slower as their queue grows, and a timeout stays queued after its visit. Call jobs.install() once under the role that owns that table, and restart.`,
    );
  }

  /** Whether the store's pool finds its table in another schema than at `install`. */
  async hasMoved(): Promise<boolean> {
    return (await this.source.home())?.schema !== this.home?.schema;
  }

  async add(transaction: SqlClient, jobs: readonly Job[]): Promise<void> {
    const rows = jobs.map((job) => this.toRow(job));
    if (await this.boss.insert(transaction, this.name, rows).catch(this.rethrow)) return;
    throw new KindError(
      'JOBS_NOT_STARTED',
      `The pg-boss queue ${JSON.stringify(this.name)} has been deleted, so the move's jobs cannot be written. Restart the service, which creates it again.`,
    );
  }

  /**
   * Replaces jobs with their followers, and takes some that are due. It may be repeated. Nothing is archived: a job
   * holds states, secrets included.
   */
  async completeAndFetch(done: readonly DoneJob[], count: number): Promise<FetchResult> {
    const { hasTimeouts, hasOrderedEffects } = this.source.features();
    const rows = done.flatMap(({ id, followers }) => followers.map((job) => ({ ...this.toRow(job), parent: id })));
    const statement = fetchStatement(`${this.settings.schema}.job`, this.boss.dialect, {
      hasFollowers: rows.length > 0,
      dropsTimeouts: hasTimeouts && this.isIndexed,
      keepsOrder: hasOrderedEffects,
    });
    const from = this.cursor.position;
    const parameters = [this.name, String(count), arrayOfIds(done.map(({ id }) => id)), from];
    if (rows.length > 0) parameters.push(JSON.stringify(rows));
    const [row] = await this.readCommitted((client) => client.query(statement, parameters)).catch(rethrowWithoutValues);
    const { taken, waiters, hasWaiters, next } = jsonOf<FetchRow>(row);
    const hasGoneBack = this.cursor.move(from, taken.length === count && !hasWaiters ? next : undefined);
    return { taken: taken.map(withPosition), waiters, hasMore: hasGoneBack || hasWaiters || rows.length > 0 };
  }

  /** Stores a move's job as that of the one effect which it has become. Returns `false` where the job was lost. */
  async becomeEffect(job: TakenJob): Promise<boolean> {
    const id = randomUUID();
    const { retryLimit, retryDelay } = this.toRow(job.data);
    const names = JSON.stringify({ ...job.data, move: undefined });
    const [found] = await this.run('becomeEffect', this.name, job.id, id, names, `${retryLimit}`, `${retryDelay}`);
    if (found) job.id = id;
    await this.wakeWaitersOf(found);
    return found !== undefined;
  }

  /** Blocks a taken job where another must run first, until that one wakes it. Returns whether it did. */
  async block(id: string): Promise<boolean> {
    const [ahead] = await this.run('block', this.name, id);
    if (!ahead) return false;
    // The blocker's row lock settles the race: either its deletion sees this waiter, or this `UPDATE` finds it gone.
    const [told] = await this.run('addWaiter', this.name, ahead.blocker as string, id);
    if (!told) await this.wake([id]);
    return true;
  }

  /** Makes blocked jobs due again. */
  async wake(ids: readonly string[]): Promise<void> {
    if (ids.length > 0) await this.run('wake', this.name, arrayOfIds(ids));
  }

  /** Renews the leases of jobs that are still being worked on. */
  renew(ids: readonly string[]): Promise<void> {
    return this.readCommitted((client) => this.boss.renew(client, this.name, ids));
  }

  /**
   * Gives back the jobs of workers that have died, and wakes some that a dead or an older worker has not woken.
   * The suspects are the ids of the jobs that it leaves for `rescue`.
   */
  async recover(
    ownJobs: readonly string[],
  ): Promise<{ readonly hasFreed: boolean; readonly suspects: readonly string[] }> {
    const abandoned = await this.run('recover', this.name, arrayOfIds(ownJobs));
    const woken = await this.run('wakeForgotten', this.name, randomUUID());
    const suspects = abandoned.filter(({ suspect }) => suspect === 'true').map(({ id }) => id as string);
    return { hasFreed: woken.length > 0 || abandoned.length > suspects.length, suspects };
  }

  /** Takes an abandoned job, unless another worker has. */
  async rescue(id: string): Promise<TakenJob | undefined> {
    const [row] = await this.run('rescue', this.name, id);
    return row && withPosition(jsonOf(row));
  }

  /** Undoes the taking of jobs that were not begun, unless another worker has them by now. */
  async giveBack(jobs: readonly TakenJob[]): Promise<void> {
    await Promise.all(jobs.map(({ id, earlierAttempts }) => this.run('giveBack', this.name, id, `${earlierAttempts}`)));
  }

  /** Those of some transactions that have committed or rolled back. */
  async ended(transactions: readonly string[]): Promise<string[]> {
    return (await this.runOn(this.source.client)('ended', arrayOfIds(transactions))).map(({ id }) => id as string);
  }

  /** Lets a job be tried again later, or keeps it as failed. */
  async fail({ id, data }: TakenJob, reason: string): Promise<void> {
    // jsonb holds neither a NUL nor half of a surrogate pair.
    const message = reason.replace(/[\0\uD800-\uDFFF]/gu, '\uFFFD');
    await this.readCommitted((client) => this.boss.fail(client, this.name, id, message));
    if (data?.task === 'timer') await this.wakeWaitersOf((await this.run('waiters', this.name, id))[0]);
  }

  /** The failed jobs, oldest first. */
  async failed(limit: number): Promise<FailedJob[]> {
    return (await this.run('failed', this.name, String(limit))).map((row) => {
      const { schema, ...job } = jsonOf<FailedJob & { schema: string | null }>(row);
      const store = this.storeNameIn(schema);
      return { ...job, store, handler: job.handler ?? undefined, failedAt: new Date(job.failedAt) };
    });
  }

  async counts(): Promise<Counts & { store: string }> {
    const [row] = await this.run('counts', this.name);
    return { store: this.storeNameIn(null), ...jsonOf<Counts>(row) };
  }

  /** Gives a failed job one more attempt. Returns whether there was one. */
  async retry(id: string): Promise<boolean> {
    return (await this.run('retry', this.name, id)).length > 0;
  }

  /** Deletes a failed job. Returns whether there was one. */
  async discard(id: string): Promise<boolean> {
    const [deleted] = await this.run('discard', this.name, id);
    await this.wakeWaitersOf(deleted);
    return deleted !== undefined;
  }

  /** At a level stricter than `READ COMMITTED`, workers would fail each other and the service's transactions. */
  private readCommitted<T>(work: (client: SqlClient) => Promise<T>): Promise<T> {
    const { client } = this.source;
    if (!this.isReadCommitted) return client.transaction(work).catch(this.rethrow);
    return work(client).catch((error) => {
      // The default may have changed since `install`.
      if (serverErrorOf(error).code !== SERIALIZATION_FAILURE) this.rethrow(error);
      return client.transaction(work);
    });
  }

  private readonly rethrow = (cause: unknown): never => {
    const { code, message } = serverErrorOf(cause);
    if (code !== UNDEFINED_COLUMN) throw cause;
    throw new DefinitionError(
      'PEER_UNSUPPORTED',
      `The tables in the schema ${this.settings.schema} no longer fit this process's pg-boss: ${message}. If another replica has migrated them to a later one, replace this replica too.`,
    );
  };

  private toRow(job: Job): NewJob {
    const { retries, retryDelay } = this.settings;
    const { position, ...move } = job.move;
    return {
      data: { ...job, move },
      ...(position !== undefined && { singletonKey: position }),
      ...('dueAt' in job && { startAfter: job.dueAt }),
      retryLimit: retries,
      retryDelay: Math.ceil(retryDelay / 1000),
      retryBackoff: retryDelay > 0,
    };
  }

  private wakeWaitersOf(job: SqlRow | undefined): Promise<void> {
    return this.wake((job?.waiters as string | null)?.split(',') ?? []);
  }

  /** The store's name, with a tenant's schema in front. Callers that set their own `search_path` share one queue. */
  private storeNameIn(schema: string | null): string {
    const { home, source } = this;
    const isPlain = !home || (this.isFirst && (schema === null || schema === home.schema));
    return isPlain ? source.name() : `${schema ?? home.schema}.${source.name()}`;
  }
}

function jsonOf<T>(row: SqlRow | undefined): T {
  return JSON.parse(row?.json as string) as T;
}

function withPosition({ position, ...job }: StoredJob): TakenJob {
  return position === null ? job : { ...job, data: { ...job.data, move: { ...job.data?.move, position } } };
}
