import type PgBoss from 'pg-boss';
import { type Job, type JobSource, rethrowWithoutValues, type SqlClient } from '../../store/index.js';
import { KindError } from '../../support/index.js';
import { databaseOf } from './database.js';
import type { Settings } from './options.js';
import { newPgBoss } from './peer.js';

/** A job that has used up its retries. */
export interface FailedJob {
  /** What `retry` and `discard` take. */
  readonly id: string;
  /** The store's name. */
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
export type TakenJob = Pick<PgBoss.Job<Job>, 'id' | 'data'>;

/** A taken job that is not renewed for this long goes back to the queue. */
export const LEASE_SECONDS = 15;

/** How many attempts past its retries a job may get where its workers die. It may be what kills them. */
const SPARE_ATTEMPTS = 3;

/** Should someone run pg-boss's maintenance on these tables, it would drop the jobs that are past their retention. */
const SIXTY_YEARS = 60 * 365 * 24 * 60 * 60;

/**
 * The pg-boss queue of one store. pg-boss 10 can neither renew a lease, give a job back at once nor list failed
 * jobs, so three statements here use its table. Check them when the peer's range widens.
 */
export class Queue {
  private readonly name: string;
  private readonly boss: PgBoss;

  constructor(
    private readonly source: JobSource,
    private readonly settings: Settings,
  ) {
    this.name = source.name();
    this.boss = this.bossOn(source.client);
  }

  /** Creates pg-boss's tables and the queue, unless they exist. */
  install(): Promise<void> {
    return this.source.client.transaction(async (transaction) => {
      // Processes that create a queue at the same time would deadlock.
      await transaction.query(`SELECT pg_advisory_xact_lock(hashtext('sealed-kinds jobs'))::text AS locked`);
      const boss = await this.bossOn(transaction).start();
      await boss.createQueue(this.name);
    });
  }

  async add(transaction: SqlClient, jobs: readonly Job[]): Promise<void> {
    const { retries, retryDelay } = this.settings;
    for (const job of jobs) {
      const id = await this.boss.send(this.name, job, {
        db: databaseOf(transaction),
        ...(job.task === 'timeout' && { startAfter: job.dueAt }),
        retryLimit: retries,
        retryDelay: Math.ceil(retryDelay / 1000),
        retryBackoff: retryDelay > 0,
        expireInSeconds: LEASE_SECONDS,
        retentionSeconds: SIXTY_YEARS,
      });
      if (id !== null) continue;
      throw new KindError(
        'JOBS_NOT_STARTED',
        `The pg-boss queue ${JSON.stringify(this.name)} has been deleted, so the move's jobs cannot be written. Restart the service, which creates it again.`,
      );
    }
  }

  /** Takes jobs that are due. */
  async take(count: number): Promise<TakenJob[]> {
    // pg-boss would report a database that is away as an empty queue.
    const { executeSql } = databaseOf(this.source.client);
    let outcome: Promise<unknown> | undefined;
    const db: PgBoss.Db = { executeSql: (text, values) => (outcome = executeSql(text, values)) };
    const jobs = await this.boss.fetch<Job>(this.name, { batchSize: count, db });
    await outcome;
    return jobs;
  }

  /** Says that these jobs are still being worked on. */
  async renew(ids: readonly string[]): Promise<void> {
    await this.source.client.query(
      `UPDATE ${this.settings.schema}.job SET started_on = now()
      WHERE name = $1::text AND id = ANY($2::text::uuid[]) AND state = 'active'`,
      [this.name, `{${ids.join(',')}}`],
    );
  }

  /** Gives back the jobs of workers that have died. */
  async recover(): Promise<void> {
    // pg-boss's `expire` takes a death for a failure: it would wait for the retry delay, or not try the job again.
    const { schema, retries } = this.settings;
    const mayReturn = `retry_count < greatest(retry_limit, ${retries}::bigint + ${SPARE_ATTEMPTS})`;
    await this.source.client.query(
      `UPDATE ${schema}.job SET output = NULL,
        state = (CASE WHEN ${mayReturn} THEN 'retry' ELSE 'failed' END)::${schema}.job_state,
        retry_limit = CASE WHEN ${mayReturn} THEN greatest(retry_limit, retry_count + 1) ELSE retry_limit END,
        completed_on = CASE WHEN ${mayReturn} THEN NULL ELSE now() END
      WHERE name = $1::text AND state = 'active' AND started_on + expire_in < now()`,
      [this.name],
    );
  }

  /** Replaces a job with those that follow from it. Nothing is archived: a job holds states, secrets included. */
  async finish(id: string, next: readonly Job[]): Promise<void> {
    if (next.length === 0) return void (await this.boss.deleteJob(this.name, id));
    await this.source.client.transaction(async (transaction) => {
      const deleted = await this.boss.deleteJob(this.name, id, { db: databaseOf(transaction) });
      if (isAffected(deleted)) await this.add(transaction, next).catch(rethrowWithoutValues);
    });
  }

  /** Lets a job be tried again later, or keeps it as failed. */
  async fail(id: string, reason: string): Promise<void> {
    // jsonb holds neither a NUL nor half of a surrogate pair.
    const message = reason.replace(/[\0\uD800-\uDFFF]/gu, '\uFFFD');
    await this.boss.fail(this.name, id, { message });
  }

  /** The failed jobs, oldest first: all up to a limit, or the one with an id. */
  async failed(limit: number, id: string | null = null): Promise<FailedJob[]> {
    const rows = await this.source.client.query(
      `SELECT jsonb_build_object(
        'id', id, 'task', data -> 'task', 'handler', data -> 'handler', 'moveId', data #> '{move,id}',
        'rowId', data #> '{move,rowId}', 'attempts', retry_count + 1, 'failedAt', completed_on,
        'reason', coalesce(output ->> 'message', 'Its worker died, or lost the database.')
      )::text AS json FROM ${this.settings.schema}.job
      WHERE name = $1::text AND state = 'failed' AND ($2::text IS NULL OR id::text = $2::text)
      ORDER BY completed_on LIMIT $3::text::bigint`,
      [this.name, id, String(limit)],
    );
    return rows.map(({ json }) => {
      const job = JSON.parse(json as string) as FailedJob;
      return { ...job, store: this.name, handler: job.handler ?? undefined, failedAt: new Date(job.failedAt) };
    });
  }

  /** Gives a failed job one more attempt. */
  async retry(id: string): Promise<boolean> {
    return isAffected(await this.boss.retry(this.name, id));
  }

  async delete(id: string): Promise<boolean> {
    return isAffected(await this.boss.deleteJob(this.name, id));
  }

  /** It has no timers, which nothing would await at shutdown. So it archives nothing, and failed jobs stay. */
  private bossOn(client: SqlClient): PgBoss {
    return newPgBoss({ db: databaseOf(client), schema: this.settings.schema, schedule: false, supervise: false });
  }
}

// pg-boss's declarations leave this result out.
function isAffected(result: unknown): boolean {
  return (result as { affected: number }).affected > 0;
}
