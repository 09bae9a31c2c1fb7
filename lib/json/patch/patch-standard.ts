import { leafOf, offeredSchemaOf, type Shape } from '../../model/index.js';
import { type DecodeRun, trialRun } from '../../codec-runtime/index.js';
import { type Data, isData, isPlainObject, readKey } from '../../support/index.js';
import { awaitedCount, type Decoded } from '../decode/async-schemas.js';
import { decodeConfigOf } from '../decode/config.js';
import { inputFormOf, openedFor } from './input-form.js';
import { type Change, changesIn, isOpaque, namesAllOf, refusePartial } from './kept-part.js';
import { mergePlain } from './merge-plain.js';
import { holdsSame } from './parts.js';
import type { Place } from './place.js';

/** A value that a Standard Schema gave, and how to ask that schema again. */
export interface SchemaValue {
  readonly current: unknown;
  /** The same as JSON. */
  readonly wireForm: unknown;
  /** Whether a transform has made that, which may run on input too, and mask whatever the schema is given. */
  readonly isTransformed?: boolean;
  readonly shape: Shape;
  readonly read: (input: unknown, run: DecodeRun) => unknown;
}

/**
 * Merges a patch into a schema's output, and has the schema check the result. The schema takes the kept part for input,
 * so the patch is refused where that would convert the part a second time.
 */
export function patchSchemaValue(value: SchemaValue, patch: Data, place: Place): unknown {
  const { current, wireForm, shape, read } = value;
  const { run } = place;
  const awaited = awaitedCount(run);
  const attempt = (input: unknown): Decoded => {
    const trial = trialRun(run);
    // After an attempt that waits, the next ones may prove needless.
    return { value: awaitedCount(run) === awaited ? read(input, trial) : undefined, run: trial };
  };
  const gives = (input: unknown, expected: unknown): boolean => {
    const tried = attempt(input);
    return tried.run.count === 0 && holdsSame(tried.value, expected);
  };

  // An output that is no object has lost the keys that the patch leaves out.
  if (isOpaque(current) && !namesEveryKey(patch, shape)) return (refusePartial([], 'schema', run), current);

  let refused: DecodeRun | undefined;
  let altered: Change | undefined;
  // The schema says what input may write, not the classes of its output.
  const open = { ...place, config: decodeConfigOf({ ...place.config, mode: 'keep' }) };
  const unmasked = inputFormOf(current, open);
  // What goes out may be a mask, unless it gives the very value again. A schema may want a date as its text, or as a `Date`.
  const isFaithful = !holdsSame(wireForm, unmasked) && gives(wireForm, current);
  const bases = isFaithful ? [wireForm] : [unmasked];
  if (isPlainObject(current) && !holdsSame(bases[0], current)) bases.push(current);
  for (const base of bases) {
    const merged = attempt(mergePlain(openedFor(base, patch, open), patch, place));
    if (merged.run.count > 0) {
      refused ??= merged.run;
      continue;
    }
    const changes = changesIn(current, merged.value, patch, wireForm);
    // Where the schema leaves the old value as it is, the changes follow from the patch.
    if (changes.length === 0 || gives(base, current)) return merged.value;
    // So they do where the patch is a whole input, and the kept part had no say.
    const isWhole =
      !changes.some(({ isLost }) => isLost) &&
      namesEveryKey(patch, shape) &&
      (!value.isTransformed || namesAllOf(patch, wireForm));
    if (isWhole && gives(mergePlain(undefined, patch, place), merged.value)) return merged.value;
    altered ??= changes[0];
  }
  if (awaitedCount(run) !== awaited) return current;
  if (altered) return (refusePartial(altered.path, 'schema', run), current);
  for (const issue of refused?.issues ?? []) run.add(issue);
  return current;
}

/** Whether a patch leaves no key of the schema's input to a default, as far as the schema lists them. */
function namesEveryKey(patch: Data, shape: Shape): boolean {
  const leaf = leafOf(shape);
  const listed = leaf === shape && leaf.is === 'standard' && offeredSchemaOf(leaf.standard, 'input')?.properties;
  return !isData(listed) || Object.keys(listed).every((key) => readKey(patch, key) !== undefined);
}
