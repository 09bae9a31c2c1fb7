import { TransformationType } from 'class-transformer';
import { ANY, type InputField, type InputPlan, modelOf, type Shape } from '../../model/index.js';
import { type Data, isPlainObject, readKey, rethrowUnlessFromInput, type Run } from '../../support/index.js';
import { awaitedCount } from '../decode/async-schemas.js';
import { fieldReader, refuseThrown } from '../decode/read-field.js';
import { slotOf } from '../decode/read-shape.js';
import { maskSchemaMessages } from '../decode/read-standard.js';
import { setOutput, transformForSchema } from '../decode/standard-field.js';
import { buildRest } from '../decode/transform-result.js';
import { encodeAny } from '../encode/encode.js';
import type { Draft } from './draft.js';
import { mergePlain } from './merge-plain.js';
import { isNullable } from './nullable.js';
import { patchSchemaValue } from './patch-standard.js';
import { isOfOtherClass, patchValue } from './patch-value.js';
import { atKey, type Place } from './place.js';

/** Whether a field holds nothing from the patch, only what was read from it, or old and new parts together. */
export type FieldOutcome = 'left' | 'read' | 'merged';

/** Applies to one field what a patch says about it. */
export function patchField(draft: Draft, patch: Data, field: InputField, plan: InputPlan, place: Place): FieldOutcome {
  const { scope, run, depth } = place;
  const { key, name, otherName = name, transforms } = field;
  const named = readKey(patch, name);
  const given = named === undefined ? readKey(patch, otherName) : named;
  const { fields } = draft;
  if (!field.writable || run.full) return 'left';
  if (given === undefined) {
    const isChosen = field.shape.is === 'computed' && transforms.length === 0;
    if (isChosen && isOfOtherClass(fields[key], shapeOf(field, fields, patch))) {
      run.refuse('isInstance', 'must be sent too, since the patch changes what it has to be', name);
    }
    return 'left';
  }
  const reader = fieldReader(field, scope);
  const write = (input: unknown, by = reader): void =>
    by.write(fields, { ...patch, [otherName]: undefined, [name]: input }, run, depth);

  if (given === null && !isNullable(field, plan, fields, place)) {
    draft.remove(key);
    // A `@Transform` may have its own answer to an absent key.
    write(undefined);
    return 'left';
  }
  draft.noteWritten(key);
  if (field.hasSchema && isPlainObject(given)) {
    atKey(name, { ...place, scope: reader.scope }, (inner) =>
      mergeUnderSchema(fields, patch, given, field, plan, inner),
    );
    return 'merged';
  }
  const awaited = awaitedCount(run);
  const shape = shapeOf(field, fields, patch);
  // A variant is asked even about what replaces it, since it may be a state. So is a type that a sibling chooses.
  const isMerged = given !== null && (isPlainObject(given) || shape.is === 'kind' || shape !== field.shape);
  const isMadeByTransform = transforms.length > 0 && (shape.is === 'any' || shape.is === 'scalar');
  if (!isMerged || isMadeByTransform) {
    write(isPlainObject(given) ? mergePlain(wireFormOf(fields, key, plan), given, { run, depth: depth + 1 }) : given);
    return 'read';
  }

  const { failures } = run;
  const current = shape !== field.shape && isOfOtherClass(fields[key], shape) ? undefined : fields[key];
  const value = atKey(name, { ...place, scope: reader.scope }, (inner) => patchValue(current, given, shape, inner));
  if (awaitedCount(run) !== awaited) return 'merged';
  if (field.direct || run.failures !== failures) {
    Reflect.set(fields, key, value ?? fields[key]);
  } else {
    const build = (result: unknown): unknown => buildRest(result, shape, reader.scope, run, depth + 1, field.isHeld);
    write(value, fieldReader({ ...field, shape: ANY, transforms: [...transforms, build] }, scope));
  }
  return 'merged';
}

/** Merges an object into a field that a Standard Schema describes. `place` is that of the field's value. */
function mergeUnderSchema(
  holder: Data,
  patch: Data,
  given: Data,
  field: InputField,
  plan: InputPlan,
  place: Place,
): void {
  const { scope, run, depth } = place;
  const { key, name, shape, transforms } = field;
  const [mark, awaited] = [run.count, awaitedCount(run)];
  const read = (merged: unknown, trial: Run): unknown =>
    slotOf(shape, scope).read(
      transformForSchema(field, merged, { ...patch, [name]: merged }, trial, depth),
      trial,
      depth,
    );
  try {
    const output =
      transforms.length > 0
        ? patchSchemaValue({ current: holder[key], wireForm: wireFormOf(holder, key, plan), shape, read }, given, place)
        : patchValue(holder[key], given, shape, place);
    if (run.count === mark && awaitedCount(run) === awaited) setOutput(holder, key, output);
  } catch (cause) {
    rethrowUnlessFromInput(cause);
    refuseThrown(field, cause, run);
  }
  const output = modelOf(plan.target).fields.get(key)?.exposure(TransformationType.CLASS_TO_PLAIN);
  // A schema's message may quote the kept part, which this field hides or masks.
  if (output?.hidden || output?.transforms.length) maskSchemaMessages(run, mark);
}

function shapeOf({ shape, key }: InputField, fields: Data, patch: Data): Shape {
  if (shape.is !== 'computed') return shape;
  return shape.shapeFor({ newObject: fields, object: { ...fields, ...patch }, property: key });
}

/** A field holds what its transform made, and the transform expects JSON. */
function wireFormOf(holder: Data, key: string, { target }: InputPlan): unknown {
  if (holder[key] === undefined || holder[key] === null) return undefined;
  const { transforms = [] } = modelOf(target).fields.get(key)?.exposure(TransformationType.CLASS_TO_PLAIN) ?? {};
  const held = transforms.reduce<unknown>((value, transform) => transform(value, holder), holder[key]);
  return isPlainObject(held) ? held : encodeAny(held);
}
