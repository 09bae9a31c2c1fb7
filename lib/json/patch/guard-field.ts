import { types } from 'node:util';
import { fieldValueOf, type InputField, type Shape } from '../../model/index.js';
import { type Data, isData, isObject, isPlainObject } from '../../support/index.js';
import { awaitedCount } from '../decode/async-schemas.js';
import { checkContent } from '../decode/check.js';
import { isGivenByClass, mayBeDefault } from './inherited.js';
import { keepClosed, configWithin } from './keep-closed.js';
import type { Place } from './place.js';
import { checkStates } from './states.js';

/**
 * Sees to it that a field which has been given a new value has kept the closed fields and the states of its old one.
 * Tells whether its content has been stripped of unknown keys and may hold old parts.
 *
 * @param given - What the patch says about the field.
 */
export function guardField(
  holder: Data,
  field: InputField,
  before: unknown,
  given: unknown,
  place: Place,
  shape: Shape = field.shape,
): boolean {
  const { config, run, depth } = place;
  if (!isObject(before) || awaitedCount(run) > 0) return false;
  const { key, name, nested, transforms } = field;
  const next = fieldValueOf(holder, key);
  const isConverted = transforms.length > 0 && (given !== null || shape.is === 'any');
  // Of a text, a transform may make an object whose closed fields are the very point, such as a hash.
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
  const keeping = {
    config: configWithin(field, config),
    run,
    depth: depth + 1,
    isUnset: isConverted ? unsetTestOf(field) : undefined,
  };
  const kept = hasClosed ? keepClosed(before, next, shape, keeping) : next;
  if (kept !== next) Reflect.set(holder, key, kept);
  const mark = run.count;
  checkStates(before, kept, shape, run, given === null ? 'nothing' : 'members');
  run.nest(mark, name);
  return isStripped || kept !== next;
}

/** In what nothing validates, a random field may belong with the others, as a salt does with a hash. */
export function unsetTestOf({ nested }: InputField): (instance: Data, key: string) => boolean {
  return nested ? mayBeDefault : isGivenByClass;
}
