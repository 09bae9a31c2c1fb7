import { isDeepStrictEqual } from 'node:util';
import { classOf, type Data, defineField } from '../../support/index.js';
import { factoryOf, FieldReads, frozenWithout, isCreated, writeFields } from './construct.js';
import { carryErrorParts, carryStack, ownFieldsIn } from './error-parts.js';
import { handOverInput } from './kept-input.js';
import { haveSameMethod } from './own-methods.js';

/** Says whether two field values hold the same data. */
export type IsEqual = (a: unknown, b: unknown) => boolean;

/** A value of the same class with some fields changed. Its `create` may tidy them, and derives its own fields again. */
export function copyWith(original: object, changes: Data, isEqual: IsEqual = isDeepStrictEqual): object {
  const create = factoryOf(classOf(original));
  const fields: Data = { ...ownFieldsIn(original), ...changes };
  if (!isCreated(classOf(original))) return finishCopy(original, create(fields), fields, isEqual);
  const reads = new FieldReads();
  const made = reads.offer(create, fields);
  let remade: object | undefined;
  // A field is derived if `create` changes it now, and reproduces it from the original's fields. A random id is not.
  const isDerived = (key: string): boolean =>
    !isEqual(made[key], fields[key]) &&
    isEqual(Reflect.get((remade ??= create(ownFieldsIn(original))), key), fields[key]);
  for (const key of Object.keys(ownFieldsIn(made))) {
    if (Object.hasOwn(changes, key) ? reads.keys.includes(key) : isDerived(key)) defineField(fields, key, made[key]);
  }
  return finishCopy(original, made, fields, isEqual);
}

/** Leaves a new instance with these fields and no others, and with all that the original came in with. */
export function finishCopy(original: object, instance: object, fields: Data, isEqual: IsEqual): object {
  const copy = instance as Data;
  for (const [key, own] of Object.entries(copy)) {
    if (!Object.hasOwn(fields, key)) Reflect.deleteProperty(copy, key);
    // The original's arrow functions would go on acting on the original.
    else if (haveSameMethod(original, copy, key, fields[key])) defineField(fields, key, own);
  }
  carryErrorParts(original, copy, fields);
  writeFields(copy, fields);
  carryStack(original, copy);
  const dropped = Object.isFrozen(copy)
    ? Object.keys(fields).find((key) => typeof fields[key] !== 'function' && !isEqual(copy[key], fields[key]))
    : undefined;
  if (dropped !== undefined) throw frozenWithout(classOf(copy), dropped);
  handOverInput(original, copy);
  return copy;
}
