import { TransformationType } from 'class-transformer';
import { type InputField, type InputPlan, modelOf, type ScalarShape, type Transformer } from '../../model/index.js';
import { rethrowUnlessFromInput } from '../../codec-runtime/index.js';
import { type Data, isObject, isPlainObject } from '../../support/index.js';
import { readPlain } from '../decode/read-plain.js';
import { encodeAny } from '../encode/encode.js';
import { inputFormOf, openedFor } from './input-form.js';
import { changesIn, isOpaque, namesAllOf, refusePartial } from './kept-part.js';
import { mergePlain } from './merge-plain.js';
import { holdsSame } from './parts.js';
import type { Place } from './place.js';

// A `@Transform` or a scalar expects JSON, so a patch is merged into the JSON of what it has made. The output may be that
// JSON, or a mask. It counts as the former only where it converts back to the very value.

/** What a field's output transforms are. */
export function outputTransformsOf({ target }: InputPlan, key: string): readonly Transformer[] {
  return modelOf(target).fields.get(key)?.exposure(TransformationType.CLASS_TO_PLAIN).transforms ?? [];
}

/** A field as it goes out. */
export function wireFormOf(holder: Data, { key }: InputField, plan: InputPlan, { run, depth }: Place): unknown {
  if (holder[key] === undefined || holder[key] === null) return undefined;
  // A mask may write into what it is given.
  const copy = readPlain(holder[key], run, depth);
  const held = outputTransformsOf(plan, key).reduce((value, transform) => transform(value, holder), copy);
  return isPlainObject(held) ? held : encodeAny(held);
}

/**
 * The input that gives a transform's value with a patch's changes. Where there is none, this tells the run.
 *
 * @param convert - Gives what the field would hold for an input, or `undefined` if it is refused.
 */
export function mergeForTransform(
  current: unknown,
  wireForm: unknown,
  patch: Data,
  convert: (input: unknown) => unknown,
  place: Place,
): unknown {
  const merge = (base: unknown): unknown => mergePlain(openedFor(base, patch, place), patch, place);
  if (current === null || current === undefined) return merge(undefined);
  if (isPlainObject(current) && holdsSame(wireForm, current)) return merge(current);
  const unmasked = inputFormOf(current, place);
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
    // What goes out as an id, say, is replaced whole where the kept part has no say.
    if (!change || (!shows && holdsSame(convert(merge(undefined)), result))) return merge(base);
    isRefused = false;
    path ??= change.path;
  }
  // The transform has its own words for a bad patch.
  if (isRefused && convert(own[0]) !== undefined) return merge(own[0]);
  return refusePartial(path ?? [], '@Transform', place.run);
}

/** The JSON of a scalar with a patch's changes. Where its wire form is not all of it, this tells the run. */
export function mergeForScalar(current: Data, patch: Data, shape: ScalarShape, place: Place): unknown {
  const wireForm = encodeAny(current, shape);
  if (isPlainObject(wireForm) && !namesAllOf(patch, wireForm) && !survivesWire(current, wireForm, shape))
    return refusePartial([], 'scalar', place.run);
  return mergePlain(wireForm, patch, place);
}

function survivesWire(value: Data, wireForm: Data, { scalar }: ScalarShape): boolean {
  if (!scalar.is(value)) return true;
  try {
    // A scalar's own `equals` goes by the wire form.
    const back = scalar.decode(wireForm) as Data | undefined;
    if (back === undefined || holdsSame(value, back)) return back !== undefined;
    if (scalar.hasOwnStoredForm) return holdsSame(scalar.store(value), scalar.store(back));
    // The objects inside may differ by their caches.
    return Object.entries(value).every(([key, held]) => isObject(held) || holdsSame(held, back[key]));
  } catch (error) {
    rethrowUnlessFromInput(error);
    return false;
  }
}
