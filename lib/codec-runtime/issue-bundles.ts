import type { PendingIssue } from './pending-issue.js';

// Each level of an untagged kind reports the issues of the levels below it, once for each variant that it tries. A reader
// does nothing with an issue deep inside its value but add a key to its path, so such issues travel as one.

/** Stands at the start of a bundle's path for its parts' own paths. No key is like it. */
const OWN_PATHS = -1;

/** How many certain issues an issue or a bundle stands for. */
export function failuresIn({ bundle, verdict }: PendingIssue): number {
  return bundle ? bundle.failures : verdict ? 0 : 1;
}

/** Bundles the neighbours among the issues of a finished trial that no enclosing reader needs to tell apart. */
export function bundled(issues: readonly PendingIssue[]): PendingIssue[] {
  const result: PendingIssue[] = [];
  for (let from = 0, to = 1; from < issues.length; from = to++) {
    const first = issues[from] as PendingIssue;
    while (isSettled(first) && to < issues.length && mayJoin(first, issues[to] as PendingIssue)) to++;
    result.push(isSettled(first) ? bundleOf(issues.slice(from, to)) : first);
  }
  return result;
}

/** Whether an issue lies inside its value, and its class has given it its wording. */
function isSettled({ path, owner }: PendingIssue): boolean {
  return path.length > 0 && owner !== undefined;
}

/** A bundle has the `code` and the `retries` of its first part, and readers go by those. */
function mayJoin(first: PendingIssue, issue: PendingIssue): boolean {
  const hidesItsCode = issue.code === 'noVariantFits' && first.code !== issue.code;
  return isSettled(issue) && !hidesItsCode && issue.retries === first.retries;
}

function bundleOf(parts: readonly PendingIssue[]): PendingIssue {
  const { code, owner, retries, verdict } = parts[0] as PendingIssue;
  const failures = parts.reduce((sum, part) => sum + failuresIn(part), 0);
  const bundle = { parts, failures };
  return { path: [OWN_PATHS], code, message: '', owner, retries, verdict: failures > 0 ? undefined : verdict, bundle };
}

/** The issues that a bundle stands for, with their paths. */
export function unbundled(whole: PendingIssue): PendingIssue[] {
  const issues: PendingIssue[] = [];
  /** The keys of the open bundles, from the outside inward. */
  const outer: (string | number)[] = [];
  const open: { parts: Iterator<PendingIssue>; keys: number; limit: number }[] = [];
  let failures = 0;
  function take(issue: PendingIssue, limit: number): void {
    const { path, bundle } = issue;
    if (!bundle) {
      failures += failuresIn(issue);
      issues.push({ ...issue, path: path.concat([...outer].reverse()), retries: whole.retries });
      return;
    }
    const own = bundle.isCut ? Math.min(limit, failures + bundle.failures) : limit;
    open.push({ parts: bundle.parts.values(), keys: outer.length, limit: own });
    for (let at = path.length - 1; at > 0; at--) outer.push(path[at] as string | number);
  }
  take(whole, Infinity);
  for (let top = open.at(-1); top; top = open.at(-1)) {
    const next = failures < top.limit ? top.parts.next() : undefined;
    if (next && !next.done) {
      take(next.value, top.limit);
    } else {
      open.pop();
      outer.length = top.keys;
    }
  }
  return issues;
}
