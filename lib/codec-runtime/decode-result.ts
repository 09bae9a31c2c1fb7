import { DecodeError, formatPath, isStackOverflow, type Issue, shorten } from '../support/index.js';
import { type DecodeRun, TooDeep } from './decode-run.js';
import type { PendingIssue } from './pending-issue.js';

const MOST_LINES = 10;

/** What `safeDecode` returns: the value, or all that is wrong with the input. */
export type DecodeResult<V> =
  | {
      /** The input is valid. */
      readonly ok: true;
      /** The decoded variant. */
      readonly value: V;
    }
  | {
      /** The input is not valid. */
      readonly ok: false;
      /** Every fault that was found, up to the limit. */
      readonly issues: readonly Issue[];
    };

/** Runs a reader on the root of an input. Nesting beyond the limit leaves that as the only issue. */
export function readRoot(
  slot: { read(input: unknown, run: DecodeRun, depth: number): unknown },
  input: unknown,
  run: DecodeRun,
): unknown {
  try {
    return slot.read(input, run, 1);
  } catch (error) {
    return refuseDepth(error, run);
  }
}

function refuseDepth(error: unknown, run: DecodeRun): void {
  if (!(error instanceof TooDeep) && !isStackOverflow(error)) throw error;
  const limit =
    error instanceof TooDeep ? `maxDepth allows (${run.maxDepth} levels)` : 'the stack allows: lower maxDepth';
  run.clear();
  run.refuse('maxDepth', (error instanceof TooDeep && error.message) || `is cyclic, or nests deeper than ${limit}`);
}

/** Whether async validators are still running. */
export function isPending(run: DecodeRun): boolean {
  return run.count > run.failures;
}

/** Waits for the async validators. One that rejects fails the call, unless the input is known to be bad anyway. */
export async function settle(run: DecodeRun): Promise<void> {
  const isBad = run.failures > 0;
  const messages = await Promise.all(
    run.issues.map(async ({ verdict, message }) => (isBad ? verdict?.catch(() => undefined) : verdict) ?? message),
  );
  const heard = new Set<string>();
  const issues = run.issues.flatMap((issue, at): PendingIssue[] => {
    const message = messages[at];
    // A validator may have been asked before a transform and after it.
    const answer = issue.verdict && typeof message === 'string' && JSON.stringify([issue.path, issue.code, message]);
    if (answer && heard.size === heard.add(answer).size) return [];
    if (typeof message === 'string') return [{ ...issue, message, verdict: undefined, wasAwaited: !!issue.verdict }];
    const outer = issue.path.slice(1);
    return (message ?? []).map((inner) => ({ owner: issue.owner, ...inner, path: [...inner.path, ...outer] }));
  });
  run.clear();
  for (const issue of issues) run.add(issue);
}

/** The issues of a finished run. */
export function issuesOf(run: DecodeRun): Issue[] {
  return run.issues.map(({ path, code, message, lacksSubject }) => ({
    path: [...path].reverse(),
    code,
    message: lacksSubject ? `${subjectOf(path)} ${message}` : message,
  }));
}

/** The result of a finished run. */
export function resultOf(value: unknown, run: DecodeRun): DecodeResult<unknown> {
  return run.count === 0 ? { ok: true, value } : { ok: false, issues: issuesOf(run) };
}

/** The error for a finished run that found something. */
export function errorOf(run: DecodeRun, heading: string, code = 'DECODE_INVALID'): DecodeError {
  const issues = issuesOf(run);
  const lines = issues.slice(0, MOST_LINES).map(({ path, message }, at) => {
    const { owner } = run.issues[at] as PendingIssue;
    return `  - ${path.length > 0 ? `${formatPath(path)}: ` : ''}${message}${owner ? ` (in ${owner})` : ''}`;
  });
  if (issues.length > MOST_LINES) lines.push(`  … and ${issues.length - MOST_LINES} more in \`issues\`.`);
  if (run.full) lines.push(`  Reading stopped at maxIssues (${run.maxIssues}).`);
  const cause = run.issues.find((issue) => issue.cause !== undefined)?.cause;
  const isTooDeep = issues[0]?.code === 'maxDepth' && issues[0].path.length === 0;
  const message = [heading, ...lines].join('\n');
  return new DecodeError(isTooDeep ? 'DECODE_TOO_DEEP' : code, message, issues, cause === undefined ? {} : { cause });
}

function subjectOf(outward: PendingIssue['path']): string {
  const key = outward.find((step) => typeof step === 'string');
  const name = key === undefined ? 'the input' : shorten(key);
  return typeof outward[0] === 'number' ? `each value in ${name}` : name;
}
