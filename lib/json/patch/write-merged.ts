import { types } from 'node:util';
import { TransformationType } from 'class-transformer';
import {
  ANY,
  classify,
  holdsObjects,
  type InputField,
  type InputPlan,
  modelOf,
  type Shape,
} from '../../model/index.js';
import { type DecodeRun, trialRun } from '../../codec-runtime/index.js';
import { classOf, type Data, isPlainObject } from '../../support/index.js';
import { fieldReader } from '../decode/read-field.js';
import { buildRest } from '../decode/transform-result.js';
import { transformObjects } from '../decode/transforms/transform-objects.js';
import { Draft, shallowCopy } from './draft.js';
import { mayBeDefault } from './inherited.js';
import { keepClosed, planOf, configWithin } from './keep-closed.js';
import { changesIn, refusePartial } from './kept-part.js';
import { holdsSame, membersOf } from './parts.js';
import { outputTransformsOf } from './patch-converted.js';
import { atKey, holderFor, type Place } from './place.js';
import { checkStates } from './states.js';

/** A field's old value, with the patch merged into it. */
export interface Merged {
  readonly field: InputField;
  readonly plan: InputPlan;
  readonly shape: Shape;
  readonly before: unknown;
  readonly given: unknown;
  readonly value: unknown;
}

/** Hands a merged value to its field's transforms and its setter, and sees to it that they leave the kept part alone. */
export function writeMerged(holder: Data, patch: Data, merged: Merged, place: Place): void {
  const { field, plan, shape, before, given, value } = merged;
  const { key, name, otherName = name, transforms } = field;
  const { config, run, depth } = place;
  const content = { ...place, config: configWithin(field, config) };
  const write = (target: Data, input: unknown, into: DecodeRun): void => {
    const obj = holderFor({ ...patch, [otherName]: undefined, [name]: input }, field, plan, run);
    const source = { field, shape, config: fieldReader(field, config).config, input: obj, given };
    const convert = (copy: unknown): unknown => {
      const built =
        transforms.length > 0 && holdsObjects(shape)
          ? transformObjects({ ...source, merged: copy }, into, depth + 1)
          : buildRest(
              transforms.reduce((held, transform) => transform(held, obj), copy),
              shape,
              source.config,
              into,
              depth + 1,
              field.isHeld,
            );
      if (transforms.length === 0 || into.failures > 0) return built;
      return keepClosed(input, built, shape, { ...content, depth: depth + 1, isUnset: isLeftOut });
    };
    // The reader reports what the user's code throws.
    fieldReader({ ...field, shape: ANY, nested: false, transforms: [convert] }, config).write(target, obj, into, depth);
  };
  const { failures } = run;
  // A transform may write into what it is given.
  const unconverted = membersOf(value);
  write(holder, value, run);
  if (transforms.length === 0 || run.failures !== failures) return;

  atKey(name, place, () => {
    checkStates(value, holder[key], shape, run, 'members');
    // A transform for both directions may be a mask.
    if (!isPlainObject(given) || outputTransformsOf(plan, key).length === 0) return;
    // To fill an empty field or to stamp the time masks nothing.
    const change = changesIn(unconverted, holder[key], given).find(
      ({ path }) => partAt(before, path) !== undefined && !types.isDate(partAt(holder[key], path)),
    );
    if (!change) return;
    const again: Data = {};
    const isBuilt = classify(before).is === 'instance' && planOf(before as Data, shape, content.config);
    write(
      again,
      isBuilt ? new Draft(before as Data, classOf(before as Data)).fields : shallowCopy(before),
      trialRun(run),
    );
    // Where it leaves the old value as it is, the changes follow from the patch.
    if (!holdsSame(again[key], before)) refusePartial(change.path, '@Transform', run);
  });
}

function partAt(value: unknown, path: readonly string[]): unknown {
  return path.reduce((part, key) => membersOf(part).get(key), value);
}

/** A transform's copy lacks what its class hides, if class-transformer has made it. A frozen one takes no closed field. */
function isLeftOut(copy: Data, key: string): boolean {
  const { fields, strategy } = modelOf(classOf(copy));
  const { PLAIN_TO_CLASS, CLASS_TO_PLAIN } = TransformationType;
  const isHidden = [PLAIN_TO_CLASS, CLASS_TO_PLAIN].some(
    (direction) => fields.get(key)?.exposure(direction).hidden ?? strategy === 'excludeAll',
  );
  return copy[key] === undefined || ((isHidden || Object.isFrozen(copy)) && mayBeDefault(copy, key));
}
