import { EncodeError, formatPath, isStackOverflow, nameOf } from '../support/index.js';

/** Thrown where a part of a value cannot be written. It gathers its path on the way out. */
export class EncodeAbort extends Error {
  readonly path: (string | number)[] = [];

  /** The message is to follow the path: `is a function`. */
  constructor(
    readonly code: string,
    message: string,
    options?: { cause?: unknown },
  ) {
    super(message, options);
  }
}

/** Adds a key to the path of an error, and returns the error to be rethrown. */
export function addToPath(key: string | number, error: unknown): unknown {
  if (error instanceof EncodeAbort) error.path.push(key);
  return error;
}

/** What to throw to the user for an error that arose while a value was written. */
export function toEncodeError(error: unknown, root: unknown, verb: string, kind?: string): unknown {
  const refusal = isStackOverflow(error) ? new EncodeAbort('ENCODE_TOO_DEEP', 'nests too deeply. Flatten it.') : error;
  if (!(refusal instanceof EncodeAbort)) return error;
  const subject = `${nameOf((root as object | undefined)?.constructor)}${kind ? ` (a variant of ${kind})` : ''}`;
  const message = `${subject} cannot be ${verb}: ${formatPath(refusal.path.reverse()) || 'it'} ${refusal.message}`;
  return new EncodeError(refusal.code, message, refusal.cause === undefined ? {} : { cause: refusal.cause });
}

/** The objects on the way down from the root, by depth. Only deep ones are noted. */
export type Ancestors = object[];

/** Values that nest less deeply pay nothing for the detection of cycles. */
export const SHALLOW = 16;

/** Refuses a cycle. On one, the way down repeats itself, so an object turns up at twice its first depth (Floyd). */
export function descend(value: object, ancestors: Ancestors, depth: number): void {
  if (depth < SHALLOW) return;
  ancestors[depth] = value;
  if (ancestors[depth >> 1] === value)
    throw new EncodeAbort('ENCODE_CYCLE', 'is part of a cycle. Refer to it by an id.');
}
