export { kindProcessor } from './kind-processor.js';
export { KindQueue } from './kind-queue.js';
