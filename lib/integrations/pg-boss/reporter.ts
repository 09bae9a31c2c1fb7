import type { Job } from '../../moves/index.js';
import { isPlainObject, KindError } from '../../support/index.js';
import type { Settings } from './options.js';

/** Tells `onError` of the troubles of one store's jobs. */
export class JobReporter {
  constructor(
    private readonly store: string,
    private readonly settings: Settings,
  ) {}

  /** Gives the reason to keep with the job. */
  failure(job: Job, cause: unknown): string {
    const reason = reasonOf(cause);
    const what = job?.task === 'effect' ? `${job.method}()` : `The ${job?.task} job`;
    const schema = job?.move?.schema === undefined ? '' : ` in the schema ${job.move.schema}`;
    const message = `${what} failed for the row ${JSON.stringify(job?.move?.rowId)} of ${this.store}${schema}. ${reason}`;
    this.report(new KindError('JOB_FAILED', message, { cause }));
    return reason;
  }

  outage(cause: unknown): undefined {
    const message = `The jobs of ${this.store} cannot be reached just now. None is lost. ${reasonOf(cause)}`;
    this.report(new KindError('JOBS_UNREACHABLE', message, { cause }));
  }

  private report(error: KindError): void {
    try {
      this.settings.onError(error);
    } catch {
      // A broken logger must not stop the work.
    }
  }
}

function reasonOf(cause: unknown): string {
  try {
    // Some clients throw plain objects. The rest of one may hold the request.
    return isPlainObject(cause) && typeof cause.message === 'string' ? cause.message : String(cause);
  } catch {
    return 'It threw a value that is no error.';
  }
}
