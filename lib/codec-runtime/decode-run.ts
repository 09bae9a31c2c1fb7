import { DefinitionError, isStackOverflow } from '../support/index.js';

/** An issue whose path and message are not yet complete. */
export interface PendingIssue {
  /** From the fault outward: each enclosing reader adds its key on the way back, so success builds no path. */
  readonly path: (string | number)[];
  readonly code: string;
  message: string;
  /** Whether the message lacks its subject, which is known once the path is. */
  readonly lacksSubject?: boolean;
  /** Whether it is dropped if a validator fails on the same field. */
  tentative?: boolean;
  /** The class in which it was found. */
  owner?: string;
  readonly cause?: unknown;
  /** Whether the message is a default one, which a pipe may be told to dismiss. */
  readonly isDefault?: boolean;
  /** The `context` of the decorator that found it. */
  readonly context?: object;
  /** Whether an async validator found it. */
  readonly wasAwaited?: boolean;
  /** How many transforms were given its raw input, and did not repair it. */
  retries?: number;
  /** From an async validator: its message, or `undefined` if it passed. From a promised value: what is wrong in it. */
  readonly verdict?: Promise<string | readonly PendingIssue[] | undefined>;
}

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
  attempts: Map<object, Map<object, { value: unknown; run: DecodeRun }>> | undefined = undefined;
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
    this.count = this.issues.push(issue);
    if (!issue.verdict) this.full = ++this.failures >= this.maxIssues;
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
    this.failures -= withdrawn.filter(({ verdict }) => !verdict).length;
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
