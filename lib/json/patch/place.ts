import type { Run } from '../../support/index.js';
import type { Scope } from '../decode/scope.js';

/** Where in a patch a call is. */
export interface Place {
  readonly scope: Scope;
  readonly run: Run;
  /** The root is at depth 1. */
  readonly depth: number;
}

/** Works on the member of a patch under a key, and puts what that finds under the key. */
export function atKey<T>(key: string, place: Place, work: (inner: Place) => T): T {
  const { run, depth } = place;
  const mark = run.count;
  const result = work({ ...place, depth: depth + 1 });
  run.nest(mark, key);
  return result;
}
