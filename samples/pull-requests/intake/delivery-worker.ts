import { Injectable, Logger, type OnApplicationBootstrap, type OnModuleDestroy } from '@nestjs/common';
import { type Job, UnrecoverableError, Worker } from 'bullmq';
import { TransitionError } from 'sealed-kinds';
import { kindProcessor } from 'sealed-kinds/bullmq';
import type { PullRequestEvent } from '../events/pull-request-event';
import { PullRequestEvents } from '../events/pull-request-events';
import { Settings } from '../settings';
import type { Receipt } from '../tracking/receipt';
import { Tracker } from '../tracking/tracker';
import { isDoneInTime } from './in-time';
import { QUEUE_NAME } from './queue-name';

/** At the default delays these take about a minute: longer than a killed replica's jobs take to come back. */
const MOST_REFUSALS = 9;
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
      if (error instanceof TransitionError) return;
      const fate = job?.finishedOn ? 'stays in the failed set' : 'will be tried again';
      this.logger.warn(`The delivery ${job?.deduplicationId} ${fate}. ${error.message}`);
    });
  }

  /** Finishes the jobs in hand, before the database closes. */
  async onModuleDestroy(): Promise<void> {
    if (!this.worker || (await isDoneInTime(this.worker.close()))) return;
    this.logger.warn('Stopping with jobs in hand. They will run again.');
  }

  private async apply(event: PullRequestEvent, job: Job): Promise<Receipt> {
    if (!job.deduplicationId) throw new UnrecoverableError('The job carries no delivery id.');
    try {
      return await this.tracker.apply(job.deduplicationId, event);
    } catch (error) {
      if (!(error instanceof TransitionError)) throw error;
      // The event may have overtaken the one that makes it legal, so it gets some retries. They are counted apart
      // from the attempts, which an outage of the database uses too.
      const refusals = Number(job.progress) + 1;
      await job.updateProgress(refusals);
      throw refusals < MOST_REFUSALS ? error : new UnrecoverableError(error.message);
    }
  }
}
