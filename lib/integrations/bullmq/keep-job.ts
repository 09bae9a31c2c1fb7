import { Job } from 'bullmq';

// A job is the only copy of its data, so one that cannot be restored must outlast a `removeOnFail` that was meant for
// ordinary failures. BullMQ reads that option from the worker's own `Job`, of which a sandboxed processor has only a copy.

/** The code of the error that such a job fails with. */
export const UNRESTORABLE = 'JOB_UNRESTORABLE';

/** On the copy that a sandbox is sent: that the worker's own `Job` will be kept. */
const IS_GUARDED = 'sealed-kinds.isGuarded';

/** Sees to it that a job stays in the failed set when it now fails as unrestorable. Tells whether that could be done. */
export function keepOnFailure(job: Job): boolean {
  const isSandboxed = !('moveToFailed' in job) && 'moveToDelayed' in job;
  if (isSandboxed) return IS_GUARDED in job || (job as Job).opts.removeOnFail === false;
  (job as Job).opts.removeOnFail = false;
  return true;
}

/** Lets the workers of this process keep the jobs that their sandboxes cannot restore. Other failures go as before. */
export function guardSandboxedJobs(): void {
  const copyForSandbox = (Job as typeof Job | undefined)?.prototype?.asJSONSandbox;
  // An application's tests may have replaced BullMQ with a mock.
  if (typeof copyForSandbox !== 'function') return;
  Job.prototype.asJSONSandbox = function (this: Job) {
    const { moveToFailed } = this;
    this.moveToFailed = (error, ...rest) => {
      if ((error as { code?: unknown } | undefined)?.code === UNRESTORABLE) this.opts.removeOnFail = false;
      return moveToFailed.call(this, error, ...rest);
    };
    return Object.assign(copyForSandbox.call(this), { [IS_GUARDED]: true });
  };
}
