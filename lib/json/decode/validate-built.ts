import type { Shape } from '../../model/index.js';
import { readRoot, type Run } from '../../support/index.js';
import { type DecodeOptions, NO_OPTIONS } from '../options.js';
import { checkBuilt } from './check-built.js';
import { rootScope, startRun } from './decoder.js';
import { type Reader, scopeOf } from './scope.js';

/**
 * Runs the validators on a value that is already built, at every depth, and changes nothing in it. The run holds what
 * they found. Unless the caller `awaits`, an async validator throws.
 */
export function validateBuilt(value: unknown, shape: Shape, options: DecodeOptions = NO_OPTIONS, awaits = false): Run {
  const run = startRun(options, awaits);
  const scope = scopeOf({ ...rootScope(options), checksOutputs: true });
  const read: Reader = (built, _, depth) => checkBuilt(built, shape, scope, run, depth);
  readRoot({ read }, value, run);
  return run;
}
