import { Injectable, Logger, type OnApplicationBootstrap, type OnModuleDestroy } from '@nestjs/common';
import { type Job, UnrecoverableError, Worker } from 'bullmq';
import { kindProcessor } from 'sealed-kinds/bullmq';
import { type AnyEvent, PullRequestEvents } from '../events/pull-request-events';
import { Settings } from '../settings';
import type { Receipt } from '../tracking/dtos';
import { Tracker } from '../tracking/tracker';
import { isDoneInTime, QUEUE_NAME } from './queue';

const MOST_DOUBLINGS = 7;

/** Works queued deliveries off. A job may run twice, which is harmless since `Tracker` applies each id once. */
@Injectable()
export class DeliveryWorker implements OnApplicationBootstrap, OnModuleDestroy {
  private readonly logger = new Logger(DeliveryWorker.name);
  private worker?: Worker;

  constructor(
    private readonly settings: Settings,
    private readonly tracker: Tracker,
  ) {}

  onApplicationBootstrap(): void {
    const { REDIS_URL, QUEUE_PREFIX, QUEUE_RETRY_MS } = this.settings;
    const processor = kindProcessor(PullRequestEvents, { _: (event, job) => this.apply(event, job) });
    this.worker = new Worker(QUEUE_NAME, processor, {
      prefix: QUEUE_PREFIX,
      connection: { url: REDIS_URL },
      concurrency: 8,
      lockDuration: 10_000,
      stalledInterval: 5000,
      maxStalledCount: 10,
      settings: { backoffStrategy: (attempts) => QUEUE_RETRY_MS * 2 ** Math.min(attempts - 1, MOST_DOUBLINGS) },
    });
    this.worker.on('error', (error) => this.logger.warn(`Redis: ${error.message}`));
    this.worker.on('failed', (job, error) => {
      const fate = job?.finishedOn ? 'stays in the failed set until a replica starts' : 'will be tried again';
      this.logger.warn(`The delivery ${job?.deduplicationId} ${fate}. ${error.message}`);
    });
  }

  /** Finishes the jobs in hand, before the database closes. */
  async onModuleDestroy(): Promise<void> {
    if (!this.worker || (await isDoneInTime(this.worker.close()))) return;
    this.logger.warn('Stopping with jobs in hand. They will run again.');
  }

  private async apply(event: AnyEvent, job: Job): Promise<Receipt> {
    if (!job.deduplicationId) throw new UnrecoverableError('The job carries no delivery id.');
    // Its sender has had its answer, so it is too late to refuse it.
    return this.tracker.apply(job.deduplicationId, event, { mayRefuse: false });
  }
}
