import { trialRun } from '../../codec-runtime/index.js';
import type { KindShape } from '../../model/index.js';
import { findEntry, type VariantEntry } from '../../registry/index.js';
import { type Data, isPlainObject } from '../../support/index.js';
import { variantPlan } from '../decode/kinds/read-variant.js';
import { transformStateOf } from '../decode/transforms/transform-state.js';
import { changeVariant } from './change-variant.js';
import { readAsNew } from './new-value.js';
import { patchContent } from './patch-variant.js';
import type { Place, Trials } from './place.js';
import { succeed } from './replace.js';
import { isMachine, refuseMove } from './states.js';

/**
 * With no tag to go by, a patch is for the variant that it finds. Failing that, it may be a whole other one. An outer
 * level may throw an inner one's work away, so all levels are tried first, and only then do any variants change.
 */
export function patchUntagged(
  current: Data,
  entry: VariantEntry,
  patch: unknown,
  shape: KindShape,
  place: Place,
): unknown {
  const { run, trials } = place;
  if (trials?.isOver) {
    const other = trials.changes.get(patch)?.get(current);
    if (other) return changeVariant(current, entry, patch, shape, place, other);
    if (isPlainObject(patch)) return patchContent(current, entry, patch, place);
  }
  if (trials) return tryVariants(current, entry, patch, shape, place);
  const own: Trials = { depth: place.depth, changes: new Map(), inputs: new Map(), isOver: false };
  const trial = trialRun(run, new Map());
  const tried = tryVariants(current, entry, patch, shape, { ...place, run: trial, trials: own });
  if (own.changes.size > 0 && trial.failures === 0)
    return patchUntagged(current, entry, patch, shape, { ...place, trials: { ...own, isOver: true } });
  for (const issue of trial.issues) run.add(issue);
  return tried;
}

function tryVariants(current: Data, entry: VariantEntry, patch: unknown, shape: KindShape, place: Place): unknown {
  const { run, config, trials } = place;
  const first = trialRun(run, run.attempts);
  const patched =
    patch === undefined
      ? readAsNew(patch, shape, { ...place, run: first })
      : patchContent(current, entry, patch, { ...place, run: first });
  const second = trialRun(run, run.attempts);
  const other = first.failures > 0 ? readWhole(patch, shape, { ...place, run: second }) : undefined;
  const otherEntry = second.failures === 0 ? findEntry(shape.table, other) : undefined;
  // A variant that needs no field fits any object, and must not swallow a mistake.
  const keys = isPlainObject(patch) ? Object.keys(patch).filter((key) => patch[key] !== null) : undefined;
  const usesAll = ({ known }: { known: ReadonlySet<string> }): boolean =>
    !!keys?.length && keys.every((key) => known.has(key));
  const isOther =
    otherEntry &&
    otherEntry !== entry &&
    (!keys || otherEntry.options.bare || usesAll(variantPlan(otherEntry, config)));
  const isMisfit = !keys && !entry.options.bare;
  if (isOther && isMachine(shape.table)) return refuseMove(entry, run);
  for (const issue of (isOther || isMisfit ? second : first).issues) run.add(issue);
  if (!isOther) return isMisfit ? other : patched;
  if (!keys) return succeed(current, other, shape, place);
  trials?.changes.set(patch, (trials.changes.get(patch) ?? new Map()).set(current, otherEntry));
  return other;
}

/** The levels above will read the same input again, so the transforms of an inner one count as nested in theirs. */
function readWhole(patch: unknown, shape: KindShape, place: Place): unknown {
  if (!isPlainObject(patch) || place.trials?.depth === place.depth) return readAsNew(patch, shape, place);
  const memory = transformStateOf(place.run);
  memory.noteInput(patch);
  memory.nesting++;
  try {
    return readAsNew(patch, shape, place);
  } finally {
    memory.nesting--;
  }
}
