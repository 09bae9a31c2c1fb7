import { types } from 'node:util';
import { TransformationType } from 'class-transformer';
import { type DecodeRun, trialRun } from '../../codec-runtime/index.js';
import {
  ANY,
  classify,
  holdsObjects,
  type InputField,
  type InputPlan,
  modelOf,
  type Shape,
} from '../../model/index.js';
import { classOf, type Data, isPlainObject } from '../../support/index.js';
import { fieldReader } from '../decode/read-field.js';
import { buildRest } from '../decode/transform-result.js';
import { transformObjects } from '../decode/transforms/transform-objects.js';
import { type PatchContext, transformInputFor, withinKey } from './context.js';
import { Draft, shallowCopy } from './draft.js';
import { mayBeDefault } from './inherited.js';
import { configWithin, inputPlanFor, keepClosed } from './keep-closed.js';
import { changesIn, refusePartial } from './kept-part.js';
import { holdsSame, membersOf } from './parts.js';
import { encodeTransformsOf } from './patch-converted.js';
import { checkStates } from './states.js';

/** A field's old value, with the patch merged into it. */
interface MergedField {
  readonly field: InputField;
  readonly plan: InputPlan;
  readonly shape: Shape;
  readonly before: unknown;
  readonly given: unknown;
  readonly value: unknown;
}

/**
 * Passes a merged value through its field's transforms and setter, and refuses the patch if they change a kept part.
 */
export function writeMerged(holder: Data, patch: Data, merged: MergedField, context: PatchContext): void {
  const { field, plan, shape, before, given, value } = merged;
  const { key, name, otherName = name, transforms } = field;
  const { config, run, depth } = context;
  const content = { ...context, config: configWithin(field, config) };
  const write = (target: Data, input: unknown, into: DecodeRun): void => {
    const obj = transformInputFor({ ...patch, [otherName]: undefined, [name]: input }, field, plan, run);
    const source = { field, shape, config: fieldReader(field, config).config, input: obj, given };
    const convert = (copy: unknown): unknown => {
      const built =
        transforms.length > 0 && holdsObjects(shape)
          ? transformObjects({ ...source, merged: copy }, into, depth + 1)
          : buildRest(
              transforms.reduce((result, transform) => transform(result, obj), copy),
              shape,
              source.config,
              into,
              depth + 1,
              field.isHeld,
            );
      if (transforms.length === 0 || into.failures > 0) return built;
      return keepClosed(input, built, shape, { ...content, depth: depth + 1, isUnset: isMissingFromCopy });
    };
    // The reader reports what the user's code throws.
    fieldReader({ ...field, shape: ANY, nested: false, transforms: [convert] }, config).write(target, obj, into, depth);
  };
  const { failures } = run;
  // A transform may write into what it is given.
  const unconverted = membersOf(value);
  write(holder, value, run);
  if (transforms.length === 0 || run.failures !== failures) return;

  withinKey(name, context, () => {
    checkStates(value, holder[key], shape, run, 'members');
    // A transform for both directions may be a mask.
    if (!isPlainObject(given) || encodeTransformsOf(plan, key).length === 0) return;
    // Filling an empty field or setting a timestamp is not masking.
    const change = changesIn(unconverted, holder[key], given).find(
      ({ path }) => memberAt(before, path) !== undefined && !types.isDate(memberAt(holder[key], path)),
    );
    if (!change) return;
    const again: Data = {};
    const isBuilt = classify(before).is === 'instance' && inputPlanFor(before as Data, shape, content.config);
    write(
      again,
      isBuilt ? new Draft(before as Data, classOf(before as Data)).fields : shallowCopy(before),
      trialRun(run),
    );
    // A transform that also changes the unpatched value may be a mask, so a partial patch is refused.
    if (!holdsSame(again[key], before)) refusePartial(change.path, '@Transform', run);
  });
}

function memberAt(value: unknown, path: readonly string[]): unknown {
  return path.reduce((part, key) => membersOf(part).get(key), value);
}

/**
 * Whether a transform's result lacks a closed field. A copy by class-transformer drops excluded fields, and a frozen
 * object cannot have been given one, so there a default counts as missing.
 */
function isMissingFromCopy(copy: Data, key: string): boolean {
  const { fields, strategy } = modelOf(classOf(copy));
  const { PLAIN_TO_CLASS, CLASS_TO_PLAIN } = TransformationType;
  const isHidden = [PLAIN_TO_CLASS, CLASS_TO_PLAIN].some(
    (direction) => fields.get(key)?.exposure(direction).hidden ?? strategy === 'excludeAll',
  );
  return copy[key] === undefined || ((isHidden || Object.isFrozen(copy)) && mayBeDefault(copy, key));
}
