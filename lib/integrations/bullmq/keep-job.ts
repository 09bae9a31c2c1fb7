import type { Job } from 'bullmq';
import { missingFunctions } from '../../support/index.js';
import { checkBullMq, jobPrototype, patch } from './peer.js';

// A job is the only copy of its data, so one that cannot be restored must outlast a `removeOnFail` that was meant for
// ordinary failures. BullMQ reads that option from the worker's own `Job`, of which a sandboxed processor has only a copy.

/** The code of the error that such a job fails with. */
export const UNRESTORABLE = 'JOB_UNRESTORABLE';

/** A key on the copy that a sandbox is sent. It says that the worker's process has the patch below. */
const IS_GUARDED = 'sealed-kinds.isGuarded';

/** Turns `removeOnFail` off for a job that is about to fail as unrestorable. Returns whether the job will be kept. */
export function keepOnFailure(job: Job): boolean {
  const isSandboxed = !('moveToFailed' in job) && 'moveToDelayed' in job;
  if (isSandboxed) return IS_GUARDED in job || (job as Job).opts.removeOnFail === false;
  (job as Job).opts.removeOnFail = false;
  return true;
}

/**
 * Patches `Job.asJSONSandbox`, which a worker calls as it hands a job to a sandbox, so that the worker keeps that job
 * if the sandbox cannot restore it. Other failures go as before.
 */
export function patchSandboxedJobs(): void {
  patch('Job', jobPrototype(), 'asJSONSandbox', (copyForSandbox) => {
    return function (this: Job) {
      const { moveToFailed } = this;
      this.moveToFailed = (error, ...rest) => {
        if ((error as { code?: unknown } | undefined)?.code === UNRESTORABLE) this.opts.removeOnFail = false;
        return moveToFailed.call(this, error, ...rest);
      };
      return Object.assign(copyForSandbox.call(this), { [IS_GUARDED]: true });
    };
  });
}

/** Refuses a BullMQ on which jobs could not be kept. A test's mock passes: its `Job` cannot be serialised, or has neither method. */
export function checkCanKeepJobs(): void {
  const job = jobPrototype();
  if (!job?.asJSON || !(job.moveToFailed || job.asJSONSandbox)) return;
  checkBullMq(missingFunctions({ 'Job.moveToFailed': job.moveToFailed }));
  patchSandboxedJobs();
}
