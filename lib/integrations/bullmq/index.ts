// Variants as BullMQ jobs: a queue that adds them in their stored form, and a processor that restores and matches them.

import { guardSandboxedJobs } from './keep-job.js';

export { kindProcessor } from './kind-processor.js';
export { KindQueue } from './kind-queue.js';
export type { KindProcessorOptions } from './restore.js';

// On loading, since a worker whose processor is a file calls nothing of this package.
guardSandboxedJobs();
