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

/** Notes under which key an error arose, and returns it to be thrown on. */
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
