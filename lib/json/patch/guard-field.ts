import { types } from 'node:util';
import { fieldValueOf, type InputField, type Shape } from '../../model/index.js';
import { type Data, isData, isObject, isPlainObject } from '../../support/index.js';
import { awaitedCount } from '../decode/async-schemas.js';
import { checkContent } from '../decode/check.js';
import type { PatchContext } from './context.js';
import { isGivenByClass, mayBeDefault } from './inherited.js';
import { configWithin, keepClosed } from './keep-closed.js';
import { checkStates } from './states.js';

/**
 * After a field got a new value: copies the old value's closed fields into it, and refuses a changed state. Returns
 * whether the field must now be validated as one with kept parts, which strips no keys.
 *
 * @param given - The patch's value for the field.
 */
export function preserveClosedAndStates(
  holder: Data,
  field: InputField,
  before: unknown,
  given: unknown,
  context: PatchContext,
  shape: Shape = field.shape,
): boolean {
  const { config, run, depth } = context;
  if (!isObject(before) || awaitedCount(run) > 0) return false;
  const { key, name, nested, transforms } = field;
  const next = fieldValueOf(holder, key);
  const isConverted = transforms.length > 0 && (given !== null || shape.is === 'any');
  // A transform may turn a string into an object with closed fields, as a password into a hash. The old ones must not
  // be restored there.
  const hasClosed =
    isData(before) &&
    isData(next) &&
    !types.isSet(next) &&
    !field.hasSchema &&
    (!isConverted || nested || isPlainObject(given));
  const isStripped = hasClosed && isConverted && nested && given !== null;
  const { failures } = run;
  if (isStripped) checkContent(field, next, config, run, depth, true);
  if (run.failures !== failures) return true;
  const keepContext = {
    config: configWithin(field, config),
    run,
    depth: depth + 1,
    isUnset: isConverted ? unsetTestOf(field) : undefined,
  };
  const kept = hasClosed ? keepClosed(before, next, shape, keepContext) : next;
  if (kept !== next) Reflect.set(holder, key, kept);
  const mark = run.count;
  checkStates(before, kept, shape, run, given === null ? 'nothing' : 'members');
  run.nest(mark, name);
  return isStripped || kept !== next;
}

/**
 * How to tell that a @Transform left a closed field unset. Without @ValidateNested a random default counts as set,
 * since it may belong with the new fields, as a salt does with its hash.
 */
export function unsetTestOf({ nested }: InputField): (instance: Data, key: string) => boolean {
  return nested ? mayBeDefault : isGivenByClass;
}
