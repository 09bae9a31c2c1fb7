import type { Job, JobSource, OnWait } from '../../moves/index.js';
import { KindError } from '../../support/index.js';
import type { Settings } from './options.js';
import type { Queue, TakenJob } from './queue.js';
import type { JobReporter } from './reporter.js';
import { withDatabaseTimeout, withTimeout } from './timeouts.js';

/** What a worker does its jobs with. */
export interface WorkerContext {
  readonly queue: Queue;
  readonly source: JobSource;
  readonly settings: Settings;
  readonly reporter: JobReporter;
}

/**
 * Runs a taken job, and gives those that follow from it. It gives nothing where the job has been held or has failed,
 * and throws only where the database could not be told that.
 */
export async function attemptJob(
  job: TakenJob,
  context: WorkerContext,
  onWait: OnWait,
): Promise<readonly Job[] | undefined> {
  if (mayBeBlocked(job) && (await withDatabaseTimeout(context.queue.block(job.id)))) return undefined;
  const followers = await runOrFail(job, context, onWait);
  const effect = followers && soleEffect(job, followers, context.source);
  if (!effect) return followers;

  // The move's job stands for its one effect, and is stored as that only where something goes wrong.
  job.data = effect;
  job.isLastAttempt = job.earlierAttempts >= context.settings.retries;
  const store = (): Promise<boolean> => withDatabaseTimeout(context.queue.becomeEffect(job));
  if (!job.hasDied) return runOrFail(job, context, onWait, store);
  return (await store()) ? runOrFail(job, context, onWait) : undefined;
}

async function runOrFail(
  job: TakenJob,
  { queue, source, settings: { timeLimit }, reporter }: WorkerContext,
  onWait: OnWait,
  beforeFailure?: () => Promise<unknown>,
): Promise<readonly Job[] | undefined> {
  try {
    const work = source.run(job.data, job.isLastAttempt, onWait);
    // A job that `stop` has left must not keep the process alive.
    return await withTimeout(work, (reject) => setTimeout(() => reject(tooSlow(timeLimit)), timeLimit).unref());
  } catch (cause) {
    const reason = reporter.failure(job.data, cause);
    await beforeFailure?.();
    await withDatabaseTimeout(queue.fail(job, reason));
    return undefined;
  }
}

function mayBeBlocked({ data, isFirst }: TakenJob): boolean {
  return data?.task === 'timer' || (data?.task === 'effect' && data.ordered === true && !isFirst);
}

/** Not where ordered effects would wait for the move's job, nor where that has used up attempts by its own failures. */
function soleEffect(job: TakenJob, [effect, second]: readonly Job[], source: JobSource): Job | undefined {
  if (effect?.task !== 'effect' || second || effect.ordered || source.features().hasOrderedEffects) return undefined;
  return job.earlierAttempts === 0 || job.hasDied ? effect : undefined;
}

function tooSlow(timeLimit: number): KindError {
  const message = `The job ran for longer than ${timeLimit} ms. Give its calls a timeout, or raise \`timeLimit\`.`;
  return new KindError('JOB_TOO_SLOW', message);
}
