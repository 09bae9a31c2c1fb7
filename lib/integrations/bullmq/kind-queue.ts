import type { BulkJobOptions, Job as BullJob, JobsOptions } from 'bullmq';
import { entryOf, type Handle, handleOf, type KindTable, tableOf } from '../../registry/index.js';
import type { Instance } from '../../support/index.js';

/** What is needed of a BullMQ `Queue`, whatever its backend. Its data must be untyped: it is the stored form. */
interface JobQueue<Job> {
  readonly add: (name: string, data: unknown, options?: JobsOptions) => Promise<Job>;
  readonly addBulk: (jobs: { name: string; data: unknown; opts?: BulkJobOptions }[]) => Promise<Job[]>;
}

/**
 * Adds variants to a BullMQ queue. A job's name is the variant's tag, and its data is the stored form.
 *
 * @example `await new KindQueue(Emails, new Queue('emails', { connection })).add(new Welcome(), { attempts: 3 })`
 */
export class KindQueue<S extends Handle, Job = BullJob> {
  private readonly table: KindTable;

  /** The queue stays the caller's to close. */
  constructor(
    kind: S,
    private readonly queue: JobQueue<Job>,
  ) {
    this.table = tableOf(kind, 'KindQueue');
  }

  /** Queues a value. One that could not be restored is refused with an `EncodeError`. */
  async add(value: Instance<S['kind']>, options?: JobsOptions): Promise<Job> {
    const { name, data } = this.jobFor(value, 'KindQueue.add');
    return this.queue.add(name, data, options);
  }

  /** Queues many values in one round trip. Where one is refused, none is queued. */
  async addBulk(jobs: readonly { value: Instance<S['kind']>; opts?: BulkJobOptions }[]): Promise<Job[]> {
    return this.queue.addBulk(jobs.map(({ value, opts }) => ({ ...this.jobFor(value, 'KindQueue.addBulk'), opts })));
  }

  private jobFor(value: unknown, operation: string): { name: string; data: unknown } {
    const { tag } = entryOf(this.table, value, operation);
    return { name: tag, data: handleOf(this.table).toStored(value) };
  }
}
