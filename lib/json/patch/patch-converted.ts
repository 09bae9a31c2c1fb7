import { TransformationType } from 'class-transformer';
import { rethrowUnlessFromInput } from '../../codec-runtime/index.js';
import { type InputField, type InputPlan, modelOf, type ScalarShape, type Transformer } from '../../model/index.js';
import { type Data, isObject, isPlainObject } from '../../support/index.js';
import { readPlain } from '../decode/read-plain.js';
import { encodeAny } from '../encode/encode.js';
import type { PatchContext } from './context.js';
import { inputFormOf, withInputForms } from './input-form.js';
import { changesIn, isOpaque, namesAllOf, refusePartial } from './kept-part.js';
import { mergePlain } from './merge-plain.js';
import { holdsSame } from './parts.js';

// A @Transform or a scalar takes JSON, so a patch is merged into the JSON of the current value. The encoded output may
// be masked, so it serves as that JSON only if it converts back to an equal value.

export function encodeTransformsOf({ target }: InputPlan, key: string): readonly Transformer[] {
  return modelOf(target).fields.get(key)?.exposure(TransformationType.CLASS_TO_PLAIN).transforms ?? [];
}

/** A field as `encode` gives it. */
export function wireFormOf(holder: Data, { key }: InputField, plan: InputPlan, { run, depth }: PatchContext): unknown {
  if (holder[key] === undefined || holder[key] === null) return undefined;
  // An output transform may mutate its argument.
  const copy = readPlain(holder[key], run, depth);
  const output = encodeTransformsOf(plan, key).reduce((value, transform) => transform(value, holder), copy);
  return isPlainObject(output) ? output : encodeAny(output);
}

/**
 * The input from which a @Transform makes the patched value. Reports `partialPatch` where there is none.
 *
 * @param convert - Gives the field's value for an input, or `undefined` if that is refused.
 */
export function mergeForTransform(
  current: unknown,
  wireForm: unknown,
  patch: Data,
  convert: (input: unknown) => unknown,
  context: PatchContext,
): unknown {
  const merge = (base: unknown): unknown => mergePlain(withInputForms(base, patch, context), patch, context);
  if (current === null || current === undefined) return merge(undefined);
  if (isPlainObject(current) && holdsSame(wireForm, current)) return merge(current);
  const unmasked = inputFormOf(current, context);
  const own = [current, unmasked].filter(isPlainObject);
  const shows = isPlainObject(wireForm);
  if (holdsSame(wireForm, unmasked) || (own.length === 0 && !shows)) return merge(wireForm);

  const faithful = [...(shows ? [wireForm] : []), ...own].find((base) => holdsSame(convert(base), current));
  if (faithful) return merge(faithful);
  if (isOpaque(current) && namesAllOf(patch, wireForm)) return merge(undefined);
  let path: readonly string[] | undefined;
  let isRefused = own.length > 0;
  for (const base of own) {
    const result = convert(merge(base));
    if (result === undefined) continue;
    const [change] = changesIn(current, result, patch, wireForm);
    // A value that is encoded as a primitive, such as an id, may be replaced whole if the patch alone gives the same
    // result.
    if (!change || (!shows && holdsSame(convert(merge(undefined)), result))) return merge(base);
    isRefused = false;
    path ??= change.path;
  }
  // The patch itself is invalid: pass it on, so that the transform's own error is reported.
  if (isRefused && convert(own[0]) !== undefined) return merge(own[0]);
  return refusePartial(path ?? [], '@Transform', context.run);
}

/** The JSON of a scalar with a patch's changes. Reports `partialPatch` where that JSON lacks some of its data. */
export function mergeForScalar(current: Data, patch: Data, shape: ScalarShape, context: PatchContext): unknown {
  const wireForm = encodeAny(current, shape);
  if (isPlainObject(wireForm) && !namesAllOf(patch, wireForm) && !survivesWire(current, wireForm, shape))
    return refusePartial([], 'scalar', context.run);
  return mergePlain(wireForm, patch, context);
}

function survivesWire(value: Data, wireForm: Data, { scalar }: ScalarShape): boolean {
  if (!scalar.is(value)) return true;
  try {
    // The scalar's `equals` compares wire forms, so it cannot show what the wire form loses.
    const back = scalar.decode(wireForm) as Data | undefined;
    if (back === undefined || holdsSame(value, back)) return back !== undefined;
    if (scalar.hasOwnStoredForm) return holdsSame(scalar.store(value), scalar.store(back));
    // The objects inside may differ by their caches.
    return Object.entries(value).every(([key, member]) => isObject(member) || holdsSame(member, back[key]));
  } catch (error) {
    rethrowUnlessFromInput(error);
    return false;
  }
}
