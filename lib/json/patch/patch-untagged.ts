import { bundled, trialRun } from '../../codec-runtime/index.js';
import type { KindShape } from '../../model/index.js';
import { findEntry, type VariantEntry } from '../../registry/index.js';
import { type Data, isPlainObject } from '../../support/index.js';
import { variantPlan } from '../decode/kinds/read-variant.js';
import { transformStateOf } from '../decode/transforms/transform-state.js';
import { changeVariant } from './change-variant.js';
import type { PatchContext, UntaggedTrials } from './context.js';
import { readAsNew } from './new-value.js';
import { patchContent } from './patch-variant.js';
import { carryOverFrom } from './replace.js';
import { isMachine, refuseMove } from './states.js';

/**
 * Patches a value of an untagged kind: as its current variant, or, if that fails, as the whole input of another. It
 * takes two passes, since an outer untagged kind may discard an inner one's result: the first finds the variants, and
 * the second changes them.
 */
export function patchUntagged(
  current: Data,
  entry: VariantEntry,
  patch: unknown,
  shape: KindShape,
  context: PatchContext,
): unknown {
  const { run, trials } = context;
  if (trials?.isOver) {
    const other = trials.changes.get(patch)?.get(current);
    if (other) return changeVariant(current, entry, patch, shape, context, other);
    if (isPlainObject(patch)) return patchContent(current, entry, patch, context);
  }
  if (trials) return tryVariants(current, entry, patch, shape, context);
  const own: UntaggedTrials = { depth: context.depth, changes: new Map(), inputs: new Map(), isOver: false };
  const trial = trialRun(run, new Map());
  const tried = tryVariants(current, entry, patch, shape, { ...context, run: trial, trials: own });
  if (own.changes.size > 0 && trial.failures === 0)
    return patchUntagged(current, entry, patch, shape, { ...context, trials: { ...own, isOver: true } });
  for (const issue of trial.issues) run.add(issue);
  return tried;
}

function tryVariants(
  current: Data,
  entry: VariantEntry,
  patch: unknown,
  shape: KindShape,
  context: PatchContext,
): unknown {
  const { run, config, trials } = context;
  const first = trialRun(run, run.attempts);
  const patched =
    patch === undefined
      ? readAsNew(patch, shape, { ...context, run: first })
      : patchContent(current, entry, patch, { ...context, run: first });
  const second = trialRun(run, run.attempts);
  const other = first.failures > 0 ? readWhole(patch, shape, { ...context, run: second }) : undefined;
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
  for (const issue of bundled((isOther || isMisfit ? second : first).issues)) run.add(issue);
  if (!isOther) return isMisfit ? other : patched;
  if (!keys) return carryOverFrom(current, other, shape, context);
  trials?.changes.set(patch, (trials.changes.get(patch) ?? new Map()).set(current, otherEntry));
  return other;
}

/**
 * Decodes a patch as a new value. Outer levels decode the same input again, so an inner level counts as a nested
 * transform, whose results are cached.
 */
function readWhole(patch: unknown, shape: KindShape, context: PatchContext): unknown {
  if (!isPlainObject(patch) || context.trials?.depth === context.depth) return readAsNew(patch, shape, context);
  const transforms = transformStateOf(context.run);
  transforms.noteInput(patch);
  transforms.nesting++;
  try {
    return readAsNew(patch, shape, context);
  } finally {
    transforms.nesting--;
  }
}
