import type { Job } from '../../store/index.js';
import { isPlainObject, KindError } from '../../support/index.js';
import type { Settings } from './options.js';

/** For how many milliseconds a worker waits for the database's answer. No client has such a limit by default. */
export const SILENCE_LIMIT = 10_000;

/** The database has not answered in time. It may yet. */
export class Silence extends Error {
  constructor() {
    super(`The database has not answered for ${SILENCE_LIMIT} ms. A connection has gone silent, or the pool is full.`);
  }
}

/** Rejects with {@link Silence} where a call to the database takes too long. */
export function unlessSilent<T>(call: Promise<T>): Promise<T> {
  return withinTime(call, SILENCE_LIMIT, () => new Silence());
}

/** Rejects where work takes too long, and leaves it running. */
export function withinTime<T>(work: Promise<T>, milliseconds: number, toError: () => Error): Promise<T> {
  return new Promise((resolve, reject) => {
    const timer = setTimeout(() => reject(toError()), milliseconds);
    void work.then(resolve, reject).finally(() => clearTimeout(timer));
  });
}

/** Tells `onError` of the troubles of one store's jobs. */
export class Reporter {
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
