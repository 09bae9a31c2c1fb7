import type { Shape } from '../../model/index.js';
import { awaitedCount } from '../decode/async-schemas.js';
import { checkBuilt } from '../decode/check-built.js';
import { keptConfig, stripValue } from './check-patched.js';
import { keepClosed } from './keep-closed.js';
import { readAsNew } from './new-value.js';
import type { Place } from './place.js';
import { checkStates } from './states.js';

/**
 * Decodes a patch that cannot be merged into a value, and so takes its place.
 *
 * @param common - What describes the old value too, where the shape no longer does.
 */
export function replaceValue(current: unknown, patch: unknown, shape: Shape, place: Place, common = shape): unknown {
  const { run } = place;
  const { failures } = run;
  const next = readAsNew(patch, shape, place);
  if (run.failures === failures && awaitedCount(run) === 0) stripValue(next, shape, place);
  return run.failures === failures ? succeed(current, next, common, place) : next;
}

/** Lets a valid value take the place of another, whose closed fields and states stay. */
export function succeed(current: unknown, next: unknown, shape: Shape, place: Place): unknown {
  const { config, run, depth } = place;
  if (awaitedCount(run) > 0) return next;
  const kept = keepClosed(current, next, shape, place);
  // A validator may compare a field with a closed one.
  if (kept !== next && config.checked) checkBuilt(kept, shape, keptConfig(config), run, depth);
  checkStates(current, kept, shape, run, 'members');
  return kept;
}
