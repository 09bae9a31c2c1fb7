import { setTimeout } from 'node:timers/promises';

/** Where `QueuedIntake` and `DeliveryWorker` meet. */
export const QUEUE_NAME = 'deliveries';

const PATIENCE_MS = 10_000;

/** Whether some work is done within ten seconds. BullMQ would wait for Redis for ever. */
export function isDoneInTime(work: Promise<unknown>): Promise<boolean> {
  return Promise.race([work.then(() => true), setTimeout(PATIENCE_MS, false, { ref: false })]);
}
