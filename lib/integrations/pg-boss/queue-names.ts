import { Buffer } from 'node:buffer';
import { createHash } from 'node:crypto';

/** A name is part of every index, whose entries have a limit. */
const MOST_BYTES = 500;

/** Whether pg-boss 10 is sure to take a name. It casts one to `bytea`, where a backslash begins an escape. */
export function fitsVersion10(name: string): boolean {
  return /[\w-]/.test(name) && !/[\\\0]/.test(name) && Buffer.byteLength(name) <= MOST_BYTES;
}

/** The name itself if every version of pg-boss takes it, or else one that is made from it. Stored jobs depend on it. */
export function portableName(name: string): string {
  // pg-boss 12 keeps its queues in a plain object, which has a `constructor` already.
  if (fitsVersion10(name) && /^[\w.-]+$/.test(name) && !(name in {})) return name;
  const hash = createHash('sha256').update(name).digest('hex');
  return `${name.replace(/[^\w.-]+/g, '_').slice(0, 40)}-${hash.slice(0, 32)}`;
}
