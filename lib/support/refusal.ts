import { isStackOverflow } from './data.js';
import { EncodeError } from './errors.js';
import { formatPath } from './paths.js';
import { nameOf } from './wording.js';

/** Thrown where a part of a value cannot be written. It gathers its path on the way out. */
export class Refusal extends Error {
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
  if (error instanceof Refusal) error.path.push(key);
  return error;
}

/** What to throw to the user for an error that arose while a value was written. */
export function explain(error: unknown, root: unknown, verb: string, kind?: string): unknown {
  const refusal = isStackOverflow(error) ? new Refusal('ENCODE_TOO_DEEP', 'nests too deeply. Flatten it.') : error;
  if (!(refusal instanceof Refusal)) return error;
  const subject = `${nameOf((root as object | undefined)?.constructor)}${kind ? ` (a variant of ${kind})` : ''}`;
  const message = `${subject} cannot be ${verb}: ${formatPath(refusal.path.reverse()) || 'it'} ${refusal.message}`;
  return new EncodeError(refusal.code, message, refusal.cause === undefined ? {} : { cause: refusal.cause });
}
