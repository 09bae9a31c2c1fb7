// Variants as BullMQ jobs: a queue that adds them in their stored form, and a processor that restores and matches them.

import { patchSandboxedJobs } from './keep-job.js';
import { jobPrototype } from './peer.js';

export { kindProcessor } from './kind-processor.js';
export { KindQueue } from './kind-queue.js';
export type { KindProcessorOptions } from './restore.js';

// On import, since a worker whose processor is a file calls nothing of this package. The import itself must not throw,
// as under a test's mock of BullMQ, so a missing method is reported by `kindProcessor`.
if (typeof jobPrototype()?.asJSONSandbox === 'function') patchSandboxedJobs();
