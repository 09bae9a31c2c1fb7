import { DefinitionError, isStackOverflow } from '../support/index.js';
import { failuresIn, unbundled } from './issue-bundles.js';
import type { Bundle, PendingIssue } from './pending-issue.js';

/** Thrown through all readers when the input nests too deeply. A message names a limit other than `maxDepth`. */
export class TooDeep extends Error {}

const NONE: PendingIssue[] = [];

/** The state of one call of `decode`. */
export class DecodeRun {
  /** The length of `issues`. A reader notes it before a nested read, to see cheaply whether that found anything. */
  count = 0;
  /** How many issues are certain. The others wait for async validators. */
  failures = 0;
  /** Whether the limit on issues was reached. */
  full = false;
  issues = NONE;
  /** While untagged kinds are being tried: what each gave for each object. */
  attempts: Map<object, Map<object, { value: unknown; issues: readonly PendingIssue[] }>> | undefined = undefined;
  /** For a trial: the run of the call. */
  root: DecodeRun | undefined = undefined;
  /** The call's `TransformState`, once it has met a `@Transform`. */
  transformState: object | undefined = undefined;

  constructor(
    readonly maxDepth: number,
    readonly maxIssues: number,
    /** Whether the caller can wait for async validators. */
    readonly awaits: boolean,
  ) {}

  add(issue: PendingIssue): void {
    if (this.full) return;
    if (this.issues === NONE) this.issues = [];
    if (issue.bundle) return this.addBundle(issue, issue.bundle);
    this.count = this.issues.push(issue);
    if (!issue.verdict) this.full = ++this.failures >= this.maxIssues;
  }

  private addBundle(issue: PendingIssue, bundle: Bundle): void {
    if (!this.attempts) {
      for (const part of unbundled(issue)) this.add(part);
      return;
    }
    const room = Math.ceil(this.maxIssues - this.failures);
    const failures = Math.min(bundle.failures, room);
    this.count = this.issues.push(failures < room ? issue : { ...issue, bundle: { ...bundle, failures, isCut: true } });
    this.full = (this.failures += failures) >= this.maxIssues;
  }

  /** Reports that the value being read, or its `key`, is wrong. The message is to follow its name: `must be …`. */
  refuse(code: string, message: string, key?: string | number, cause?: unknown): void {
    this.add({ path: key === undefined ? [] : [key], code, message, lacksSubject: true, isDefault: true, cause });
  }

  /** Reports that the value being read has the wrong type, unless a validator says so too. Returns that value. */
  mismatch(value: unknown, code: string, message: string, cause?: unknown): unknown {
    this.add({ path: [], code, message, lacksSubject: true, isDefault: true, tentative: true, cause });
    return value;
  }

  /** Puts the issues since `mark` under a key. Tells whether to give up. */
  nest(mark: number, key: string | number): boolean {
    for (let at = mark; at < this.count; at++) this.issues[at]?.path.push(key);
    return this.full;
  }

  /** Replaces the issues since `mark`. */
  revise(mark: number, revision: (issues: PendingIssue[]) => PendingIssue[]): void {
    const before = this.issues.splice(mark);
    const after = revision(before);
    for (const issue of after) this.issues.push(issue);
    this.failures -= before.length - after.length;
    this.count = this.issues.length;
  }

  /** Takes back the issues since `mark`. */
  withdraw(mark: number): PendingIssue[] {
    const withdrawn = this.issues.splice(mark);
    this.count = this.issues.length;
    this.failures -= withdrawn.reduce((sum, issue) => sum + failuresIn(issue), 0);
    this.full = this.failures >= this.maxIssues;
    return withdrawn;
  }

  /** Forgets all issues, and the state of transforms. */
  clear(): void {
    this.transformState = undefined;
    this.issues = NONE;
    this.count = this.failures = 0;
    this.full = false;
  }

  /** Whether it is still as new, and so can serve another call. */
  isUntouched(): boolean {
    return this.issues === NONE && this.transformState === undefined && this.attempts === undefined;
  }

  /** Ends the call where an object or array lies deeper than allowed. */
  enter(depth: number): void {
    if (depth > this.maxDepth) throw new TooDeep();
  }
}

/** A run with the limits of another, for an attempt whose issues may be thrown away. */
export function trialRun(run: DecodeRun, attempts?: DecodeRun['attempts']): DecodeRun {
  const trial = new DecodeRun(run.maxDepth, run.maxIssues, run.awaits);
  trial.attempts = attempts;
  trial.root = run.root ?? run;
  return trial;
}

/** Rethrows an error from the user's code, unless bad input can have caused it. */
export function rethrowUnlessFromInput(error: unknown): void {
  if (error instanceof DefinitionError || error instanceof TooDeep || isStackOverflow(error)) throw error;
}
