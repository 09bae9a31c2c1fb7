import { type Job, UnrecoverableError } from 'bullmq';
import { DecodeError, type Issue } from '../registry/errors.js';
import { handleOf, type KindTable } from '../registry/table.js';

/** The value that a job holds. Where there is none, fails the job for good: no retry could mend its data. */
export function restore(table: KindTable, job: Job): object {
  try {
    return handleOf(table).fromStored(job.data);
  } catch (cause) {
    // The job is the only copy of its data, so it must outlast a `removeOnFail` that was meant for ordinary failures.
    job.opts.removeOnFail = false;
    throw unrestorable(table, cause);
  }
}

// BullMQ keeps only an error's message and stack, so the issues go in the message too.
function unrestorable(table: KindTable, cause: unknown): Error {
  const code = 'JOB_UNRESTORABLE';
  const issues = cause instanceof DecodeError ? cause.issues : [];
  const reasons = issues.length > 0 ? issues.map(lineOf) : [String(cause)];
  const message = [
    `[${code}] The job's data is not a stored ${table.name}. Mend the data, or list a renamed tag in its variant's aliases, then retry the job.`,
    ...reasons,
  ].join('\n  - ');
  return Object.assign(new UnrecoverableError(message), { code, issues, cause });
}

function lineOf({ path, code, message }: Issue): string {
  return `${JSON.stringify(path)} ${code}: ${message}`;
}
