import type { JobQueue, JobRunner, JobSource } from '../../store/index.js';
import { DefinitionError, KindError } from '../../support/index.js';
import { type PgBossJobsOptions, type Settings, settingsOf } from './options.js';
import { checkPgBoss } from './peer.js';
import { Poller } from './poller.js';
import { type FailedJob, Queue } from './queue.js';
import type { Use } from './tenants.js';

/** A store that has this runner. */
interface Attached {
  readonly source: JobSource;
  queue?: Queue;
  poller?: Poller | undefined;
}

/**
 * Runs `@AfterMove` handlers and timeouts on pg-boss, in the database of each store that is given it.
 *
 * @example `const jobs = new PgBossJobs(); new KindStore(Orders, rows, 'state', { jobs, effects }); await jobs.start();`
 */
export class PgBossJobs implements JobRunner {
  private readonly settings: Settings;
  private readonly stores: Attached[] = [];
  private lastChange: Promise<unknown> = Promise.resolve();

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
      notify: () => store.poller?.notify(),
    };
  }

  /** Creates pg-boss's tables and a queue for each store, unless they exist. After it, the stores can move rows. */
  install(): Promise<void> {
    return this.inTurn(() => this.installQueues('install'));
  }

  /** Installs, and begins to run jobs. Call it once the stores are made and their migrations have run, and again for a later one. */
  start(): Promise<void> {
    return this.inTurn(async () => {
      for (const { source } of this.stores) await source.check(this.settings.work);
      await this.installQueues(this.settings.work ? 'work' : 'write');
      if (!this.settings.work) return;
      for (const store of this.stores) store.poller ??= new Poller(queueOf(store), store.source, this.settings);
    });
  }

  /** Takes no more jobs, and waits for those in hand. The stores can still move rows, and other workers do their jobs. */
  stop(): Promise<void> {
    return this.inTurn(async () => {
      await Promise.all(this.stores.map(async ({ poller }) => poller?.stop()));
      for (const store of this.stores) store.poller = undefined;
    });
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

  /** Gives a failed job one more attempt. Returns `false` where no failed job has this id. */
  async retry(id: string): Promise<boolean> {
    const store = await this.holderOf(id);
    const isRetried = store !== undefined && (await queueOf(store).retry(id));
    store?.poller?.notify();
    return isRetried;
  }

  /** Deletes a failed job. Returns `false` where no failed job has this id. */
  async discard(id: string): Promise<boolean> {
    const store = await this.holderOf(id);
    const isDiscarded = store !== undefined && (await queueOf(store).delete(id));
    store?.poller?.notify();
    return isDiscarded;
  }

  private async holderOf(id: string): Promise<Attached | undefined> {
    for (const store of this.stores) if ((await queueOf(store).failed(1, String(id))).length > 0) return store;
    return undefined;
  }

  private async installQueues(use: Use): Promise<void> {
    for (const store of this.stores) {
      const { source } = store;
      if (use === 'install' && (store.queue?.isSettled || store.poller)) continue;
      if (store.poller && !(await store.queue?.hasMoved())) continue;
      await store.poller?.stop();
      store.poller = undefined;
      const isSame = (other: JobSource): boolean =>
        other.client.pool === source.client.pool && other.name() === source.name();
      if (this.stores.some((other) => other !== store && isSame(other.source))) {
        throw new DefinitionError(
          'STORE_NAME_TAKEN',
          `Two stores are named ${JSON.stringify(source.name())}, and would take each other's jobs. Make one store for a column and share it, or give each a \`name\`.`,
        );
      }
      const queue = store.queue ?? new Queue(source, this.settings);
      await queue.install(use);
      store.queue = queue;
    }
  }

  /** Keeps a `stop` from overtaking a `start`. */
  private inTurn(change: () => Promise<void>): Promise<void> {
    const done = this.lastChange.then(change, change);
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
