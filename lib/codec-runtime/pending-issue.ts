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
  /** Where it stands for several issues. Only a run with `attempts` holds such a one. */
  readonly bundle?: Bundle;
}

/** Issues that stand in a run as one, and have the outer part of their paths in common. */
export interface Bundle {
  /** They never change again, so copies of the bundle share them. */
  readonly parts: readonly PendingIssue[];
  /** How many certain issues it stands for. */
  readonly failures: number;
  /** Whether the limit on issues was reached with the last of those, so that the rest is left out. */
  readonly isCut?: boolean;
}
