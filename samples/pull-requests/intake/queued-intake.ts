import {
  Injectable,
  Logger,
  type OnApplicationShutdown,
  type OnModuleInit,
  ServiceUnavailableException,
} from '@nestjs/common';
import { Queue } from 'bullmq';
import { KindQueue } from 'sealed-kinds/bullmq';
import { type AnyEvent, PullRequestEvents } from '../events/pull-request-events';
import { Settings } from '../settings';
import type { Receipt } from '../tracking/dtos';
import type { Intake } from './intake';
import { isDoneInTime, QUEUE_NAME } from './queue';

/** Queues each delivery, for any replica's `DeliveryWorker` to apply. */
@Injectable()
export class QueuedIntake implements Intake, OnModuleInit, OnApplicationShutdown {
  private readonly logger = new Logger(QueuedIntake.name);
  private readonly queue: Queue;
  private readonly events: KindQueue<typeof PullRequestEvents>;

  constructor(settings: Settings) {
    this.queue = new Queue(QUEUE_NAME, {
      prefix: settings.QUEUE_PREFIX,
      // Without Redis, fail in time to tell the sender, who waits ten seconds.
      connection: { url: settings.REDIS_URL, enableOfflineQueue: false, commandTimeout: 5000 },
      defaultJobOptions: { attempts: 3000, backoff: { type: 'custom' }, removeOnComplete: true, stackTraceLimit: 1 },
    });
    this.queue.on('error', (error) => this.logger.warn(`Redis: ${error.message}`));
    this.events = new KindQueue(PullRequestEvents, this.queue);
  }

  async onModuleInit(): Promise<void> {
    if (!(await isDoneInTime(this.queue.waitUntilReady()))) throw new Error('No Redis answers at REDIS_URL.');
    // These were acknowledged too. Earlier versions left deliveries there that had only come out of order.
    await this.queue.retryJobs({ state: 'failed' });
  }

  async accept(deliveryId: string, event: AnyEvent): Promise<Receipt> {
    try {
      // Unlike a job id, this holds back repeats only while the job is pending, so a failed delivery can be sent again.
      await this.events.add(event, { deduplication: { id: deliveryId } });
      return { outcome: 'queued' };
    } catch (cause) {
      this.logger.error(`The delivery ${deliveryId} was not queued. ${cause}`);
      throw new ServiceUnavailableException('The delivery could not be queued. Send it again.', { cause });
    }
  }

  async onApplicationShutdown(): Promise<void> {
    await this.queue.close();
  }
}
