import type { Shape } from '../../model/index.js';
import { awaitedCount } from '../decode/async-schemas.js';
import { checkBuilt } from '../decode/check-built.js';
import { keptConfig, stripValue } from './check-patched.js';
import type { PatchContext } from './context.js';
import { keepClosed } from './keep-closed.js';
import { readAsNew } from './new-value.js';
import { checkStates } from './states.js';

/**
 * Decodes a patch that cannot be merged into a value, and so replaces it.
 *
 * @param common - A shape that describes the old value too, where `shape` does not.
 */
export function replaceValue(
  current: unknown,
  patch: unknown,
  shape: Shape,
  context: PatchContext,
  common = shape,
): unknown {
  const { run } = context;
  const { failures } = run;
  const next = readAsNew(patch, shape, context);
  if (run.failures === failures && awaitedCount(run) === 0) stripValue(next, shape, context);
  return run.failures === failures ? carryOverFrom(current, next, common, context) : next;
}

/** Gives a valid new value with the closed fields of the old one, and refuses it if a state has changed. */
export function carryOverFrom(current: unknown, next: unknown, shape: Shape, context: PatchContext): unknown {
  const { config, run, depth } = context;
  if (awaitedCount(run) > 0) return next;
  const kept = keepClosed(current, next, shape, context);
  // A validator may compare a field with a closed one.
  if (kept !== next && config.checked) checkBuilt(kept, shape, keptConfig(config), run, depth);
  checkStates(current, kept, shape, run, 'members');
  return kept;
}
