import type { JobQueue, JobRunner, JobSource } from '../../moves/index.js';
import { DefinitionError, KindError } from '../../support/index.js';
import { type PgBossJobsOptions, type Settings, settingsOf } from './options.js';
import { checkPgBoss } from './peer.js';
import { Poller } from './poller.js';
import { type FailedJob, Queue } from './queue.js';
import { JobReporter } from './reporter.js';
import type { InstallPurpose } from './tenants.js';
import { withDatabaseTimeout } from './timeouts.js';

/** A store that has this runner. */
interface Attached {
  readonly source: JobSource;
  queue?: Queue;
  poller?: Poller | undefined;
}

/** How many jobs a store has. */
type JobCounts = {
  /** The store's name, as in a {@link FailedJob}. */
  readonly store: string;
  /** Those that a worker may take now. */
  readonly due: number;
  /** Those that wait for their time, for a retry, or for an earlier job of their row. */
  readonly waiting: number;
  /** Those that a worker has taken. */
  readonly active: number;
  /** Those that have used up their retries. */
  readonly failed: number;
  /** For how many milliseconds the oldest due job has been due, or 0 where there is none. */
  readonly oldestDueAge: number;
};

const UUID = /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/;

/**
 * Runs `@AfterMove` handlers and timeouts on pg-boss, in the database of each store that is given it. Workers use the
 * store's pool, and open no connections of their own.
 *
 * A worker holds a job by a lease of 15 seconds, which it renews. If its event loop is blocked for that long, the job
 * may run twice. A job that keeps killing its worker is kept as failed, three attempts past its `retries`. A worker
 * gives up on a silent connection after 10 seconds, but give your handlers' own queries a timeout.
 *
 * Each store needs a pool, not a single client. An `@AfterMove` handler holds no connection while it runs. Turn on your
 * client's keep-alive, since a silent connection keeps its place in the pool until the client gives up on it.
 *
 * With a pool for each tenant, each store has its own queue. If tenants can leave, give each its own runner, and stop
 * that before you end the tenant's pool.
 *
 * @example `const jobs = new PgBossJobs(); new KindStore(Orders, rows, 'state', { jobs, effects }); await jobs.start();`
 */
export class PgBossJobs implements JobRunner {
  private readonly settings: Settings;
  private readonly stores: Attached[] = [];
  private lastChange: Promise<unknown> = Promise.resolve();
  private stopping: Promise<unknown> = Promise.resolve();
  private stops = 0;

  /** Nothing is connected until `start`. */
  constructor(options?: PgBossJobsOptions);
  // A default keeps the constructor's length at 0, so that a container can build it with no arguments.
  constructor(options: PgBossJobsOptions = {}) {
    checkPgBoss();
    this.settings = settingsOf(options);
  }

  /** A store calls this. */
  attach(source: JobSource): JobQueue {
    if (source.client.connection !== undefined) {
      throw new DefinitionError(
        'JOBS_NEED_POOL',
        'A store with PgBossJobs was made on a single connection, where workers would run inside its transactions. Make it on the pool, and join a transaction with within().',
      );
    }
    const store: Attached = { source };
    this.stores.push(store);
    return {
      checkIsOpen: () => void queueOf(store),
      add: (transaction, jobs) => queueOf(store).add(transaction, jobs),
      notify: (openTransaction) => store.poller?.notify(openTransaction),
    };
  }

  /** Creates pg-boss's tables and a queue for each store, unless they exist. After it, the stores can move rows. */
  install(): Promise<void> {
    return this.inSequence(() => this.installQueues('install'));
  }

  /** Installs, and begins to run jobs. Call it once the stores are made and their migrations have run, and again for a later one. */
  start(): Promise<void> {
    const { settings, stops } = this;
    return this.inSequence(async () => {
      for (const { source } of this.stores) await source.check(settings.work);
      await this.installQueues(settings.work ? 'work' : 'write');
      if (!settings.work || stops !== this.stops) return;
      for (const store of this.stores) {
        const { source } = store;
        const reporter = new JobReporter(source.name(), settings);
        store.poller ??= new Poller({ queue: queueOf(store), source, settings, reporter });
      }
    });
  }

  /** Takes no more jobs, and waits for the running ones. The stores can still move rows, for other workers. */
  async stop(): Promise<void> {
    this.stops += 1;
    // A `start` that is under way begins no work now, and may be waiting on a connection that does not answer.
    const change = withDatabaseTimeout(this.lastChange).catch(() => {});
    await Promise.all([change, ...this.stores.map((store) => this.stopWorker(store))]);
  }

  /** The jobs that have used up their retries, oldest first. They are kept until they are retried or discarded. */
  async failed({ limit = 100 }: { limit?: number } = {}): Promise<FailedJob[]> {
    if (!Number.isSafeInteger(limit) || limit < 1) {
      throw new DefinitionError('OPTION_INVALID', '`limit` of failed() must be a whole number of at least 1.');
    }
    const lists = await Promise.all(this.stores.map((store) => queueOf(store).failed(limit)));
    const oldestFirst = lists.flat().sort((a, b) => a.failedAt.getTime() - b.failedAt.getTime());
    return oldestFirst.slice(0, limit);
  }

  /** How many jobs each store has, by what they wait for. Counting reads them all, so ask every few seconds at most. */
  async counts(): Promise<JobCounts[]> {
    return Promise.all(this.stores.map((store) => queueOf(store).counts()));
  }

  /** Gives a failed job one more attempt. Returns `false` where no failed job has this id. */
  retry(id: string): Promise<boolean> {
    return this.settle('retry', String(id));
  }

  /** Deletes a failed job. Returns `false` where no failed job has this id. */
  discard(id: string): Promise<boolean> {
    return this.settle('discard', String(id));
  }

  private async settle(action: 'retry' | 'discard', id: string): Promise<boolean> {
    for (const store of this.stores) {
      const queue = queueOf(store);
      if (!UUID.test(id) || !(await queue[action](id))) continue;
      store.poller?.notify();
      return true;
    }
    return false;
  }

  private stopWorker(store: Attached): Promise<unknown> {
    this.stopping = Promise.all([this.stopping, store.poller?.stop()]).then(() => {});
    store.poller = undefined;
    return this.stopping;
  }

  private async installQueues(purpose: InstallPurpose): Promise<void> {
    for (const store of this.stores) {
      const { source } = store;
      if (purpose === 'install' && (store.queue?.isSettled || store.poller)) continue;
      if (store.poller && !(await store.queue?.hasMoved())) continue;
      if (store.poller) await this.stopWorker(store);
      const isSame = (other: JobSource): boolean =>
        other.client.pool === source.client.pool && other.name() === source.name();
      if (this.stores.some((other) => other !== store && isSame(other.source))) {
        throw new DefinitionError(
          'STORE_NAME_TAKEN',
          `Two stores are named ${JSON.stringify(source.name())}, and would take each other's jobs. Make one store for a column and share it, or give each a \`name\`.`,
        );
      }
      const queue = store.queue ?? new Queue(source, this.settings);
      await queue.install(purpose);
      store.queue = queue;
    }
  }

  /** Keeps a `start` from overtaking an `install` or a `stop`. */
  private inSequence(change: () => Promise<void>): Promise<void> {
    const done = Promise.allSettled([this.lastChange, this.stopping]).then(change);
    this.lastChange = done;
    return done;
  }
}

function queueOf({ queue, source }: Attached): Queue {
  if (queue) return queue;
  throw new KindError(
    'JOBS_NOT_STARTED',
    `The jobs of ${source.name()} are not set up yet. Make the store first, and then await jobs.start(). In Nest, make the store a provider and import KindModule.forRoot() or KindModule.forEffects().`,
  );
}
