/** Where `QueuedIntake` and `DeliveryWorker` meet. */
export const QUEUE_NAME = 'deliveries';
