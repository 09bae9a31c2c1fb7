import { TransformationType } from 'class-transformer';
import { type DecodeRun, rethrowUnlessFromInput, trialRun } from '../../codec-runtime/index.js';
import { ANY, fieldValueOf, type InputField, type InputPlan, modelOf, type Shape } from '../../model/index.js';
import { type Data, isPlainObject } from '../../support/index.js';
import { awaitedCount } from '../decode/async-schemas.js';
import { fieldReader, givenIn, refuseThrown } from '../decode/read-field.js';
import { slotOf } from '../decode/read-shape.js';
import { maskSchemaMessages } from '../decode/read-standard.js';
import { setOutput, transformForSchema } from '../decode/standard-field.js';
import { stripField } from './check-patched.js';
import { type PatchContext, transformInputFor, withinKey } from './context.js';
import type { Draft } from './draft.js';
import { preserveClosedAndStates, unsetTestOf } from './guard-field.js';
import { configWithin, keepClosed } from './keep-closed.js';
import { namesAllOf, refusePartial } from './kept-part.js';
import { takesNullAsValue } from './new-value.js';
import { membersOf } from './parts.js';
import { encodeTransformsOf, mergeForTransform, wireFormOf } from './patch-converted.js';
import { patchSchemaValue } from './patch-standard.js';
import { isOfOtherClass, patchValue } from './patch-value.js';
import { replaceValue } from './replace.js';
import { writeMerged } from './write-merged.js';

/** `left`: nothing in the field is from the patch. `read`: all of it is. `merged`: it has old and new parts. */
export type FieldOutcome = 'left' | 'read' | 'merged';

/** Applies to one field what a patch says about it. */
export function patchField(
  draft: Draft,
  patch: Data,
  field: InputField,
  plan: InputPlan,
  context: PatchContext,
): FieldOutcome {
  const { config, run, depth } = context;
  const { key, name, otherName = name, transforms } = field;
  const given = givenIn(patch, field);
  const { fields } = draft;
  if (!field.writable || run.full) return 'left';
  if (given === undefined) {
    const isChosen = field.shape.is === 'computed' && transforms.length === 0;
    if (isChosen && isOfOtherClass(fields[key], shapeOf(field, fields, patch))) {
      run.refuse('isInstance', 'must be sent too, since the patch changes what it has to be', name);
    }
    return 'left';
  }
  const reader = fieldReader(field, config);
  const write = (input: unknown, holder = fields, into = run): void =>
    reader.write(
      holder,
      transformInputFor({ ...patch, [otherName]: undefined, [name]: input }, field, plan, run),
      into,
      depth,
    );
  const before = fieldValueOf(fields, key);
  const [{ failures }, awaited] = [run, awaitedCount(run)];
  const guard = (shape = field.shape): boolean =>
    run.failures === failures && preserveClosedAndStates(fields, field, before, given, context, shape);

  const writeNew = (input: unknown, shape: Shape): FieldOutcome => {
    write(input);
    if (guard(shape)) return 'merged';
    if (run.failures === failures) stripField(field, fields, context);
    return 'read';
  };

  if (given === null && !takesNullAsValue(field, plan, fields, context)) {
    draft.remove(key);
    // Decode the absent key, for which a @Transform may supply a value.
    write(undefined);
    if (!draft.awaitsDefault(key)) guard();
    return 'left';
  }
  draft.noteWritten(key);
  if (isPlainObject(given) && draft.masks(key) && !namesAllOf(given, Object.fromEntries(membersOf(before)))) {
    withinKey(name, context, () => refusePartial([], 'getter and setter', run));
    return 'left';
  }
  if (field.hasSchema && isPlainObject(given)) {
    withinKey(name, { ...context, config: reader.config }, (inner) =>
      mergeUnderSchema(fields, patch, given, field, plan, inner),
    );
    if (field.shape.is === 'standard' || transforms.length > 0) guard();
    return 'merged';
  }
  const shape = shapeOf(field, fields, patch);
  const isMadeByTransform = transforms.length > 0 && (shape.is === 'any' || shape.is === 'scalar');
  if (isMadeByTransform && isPlainObject(given)) {
    const input = withinKey(name, { ...context, config: configWithin(field, config) }, (inner) => {
      const convert = (trialInput: unknown): unknown => {
        const [holder, trial] = [{} as Data, trialRun(run)];
        write(trialInput, holder, trial);
        return trial.failures > 0
          ? undefined
          : keepClosed(before, holder[key], shape, { ...inner, isUnset: unsetTestOf(field) });
      };
      return mergeForTransform(before, wireFormOf(fields, field, plan, inner), given, convert, inner);
    });
    return input === undefined ? 'left' : writeNew(input, shape);
  }
  // A kind goes through `patchValue` for any patch, which refuses to replace a state. So does a @Type that depends on a
  // sibling field.
  const isMerged = given !== null && (isPlainObject(given) || shape.is === 'kind' || shape !== field.shape);
  if (!isMerged || isMadeByTransform) return writeNew(given, shape);

  const isOther = shape !== field.shape && isOfOtherClass(before, shape);
  const isUnderTransform = field.nested && (transforms.length > 0 || context.isUnderTransform);
  const value = withinKey(name, { ...context, config: reader.config, isUnderTransform }, (inner) =>
    isOther ? replaceValue(before, given, shape, inner, ANY) : patchValue(before, given, shape, inner),
  );
  if (awaitedCount(run) !== awaited) return 'merged';
  if (field.direct || run.failures !== failures) Reflect.set(fields, key, value ?? before);
  else writeMerged(fields, patch, { field, plan, shape, before, given, value }, context);
  return 'merged';
}

/** Merges an object into a field that a Standard Schema describes. `context` is that of the field's value. */
function mergeUnderSchema(
  holder: Data,
  patch: Data,
  given: Data,
  field: InputField,
  plan: InputPlan,
  context: PatchContext,
): void {
  const { config, run, depth } = context;
  const { key, name, shape, transforms } = field;
  const [mark, awaited] = [run.count, awaitedCount(run)];
  const read = (merged: unknown, trial: DecodeRun): unknown =>
    slotOf(shape, config).read(
      transformForSchema(field, merged, { ...patch, [name]: merged }, trial, depth),
      trial,
      depth,
    );
  const isTransformed = encodeTransformsOf(plan, key).length > 0;
  try {
    const output =
      transforms.length > 0
        ? patchSchemaValue(
            { current: holder[key], wireForm: wireFormOf(holder, field, plan, context), isTransformed, shape, read },
            given,
            context,
          )
        : patchValue(holder[key], given, shape, context);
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
