// pg-boss: runs `@AfterMove` handlers and timeouts as jobs in the store's own database.

export type { PgBossJobsOptions } from './options.js';
export { PgBossJobs } from './pg-boss-jobs.js';
export type { FailedJob } from './queue.js';
