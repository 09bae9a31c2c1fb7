import type { Job, JobSource, OnWait } from '../../moves/index.js';
import { KindError } from '../../support/index.js';
import type { Settings } from './options.js';
import type { Queue, TakenJob } from './queue.js';
import type { JobReporter } from './reporter.js';
import { withDatabaseTimeout, withTimeout } from './timeouts.js';

/** What a worker needs to run the jobs of one store. */
export interface WorkerContext {
  readonly queue: Queue;
  readonly source: JobSource;
  readonly settings: Settings;
  readonly reporter: JobReporter;
}

/**
 * Runs a taken job, and gives the jobs that follow from it. Gives `undefined` where the job was blocked or has failed,
 * and throws only where that could not be written to the database.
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

  // A move's single effect runs at once. The job's row is rewritten as that effect only if something goes wrong.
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
    // `unref`, so that a job which `stop` has given up on does not keep the process alive.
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

/**
 * The move's only effect, if it may run at once: not where ordered effects would wait for the move's job, nor where
 * that job has failed before and so used up attempts.
 */
function soleEffect(job: TakenJob, [effect, second]: readonly Job[], source: JobSource): Job | undefined {
  if (effect?.task !== 'effect' || second || effect.ordered || source.features().hasOrderedEffects) return undefined;
  return job.earlierAttempts === 0 || job.hasDied ? effect : undefined;
}

function tooSlow(timeLimit: number): KindError {
  const message = `The job ran for longer than ${timeLimit} ms. Give its calls a timeout, or raise \`timeLimit\`.`;
  return new KindError('JOB_TOO_SLOW', message);
}
