import { factoryOf, FieldReads, isCreated } from '../registry/construct.js';
import { MatchError } from '../registry/errors.js';
import { entryOf } from '../registry/lookup.js';
import { classOf, defineField } from '../registry/objects.js';
import type { KindTable, VariantEntry } from '../registry/table.js';
import type { AnyFunction, Fields } from '../registry/types.js';
import { describe, quote } from '../registry/wording.js';
import { deepClone, rebuild } from './clone.js';
import { deepEquals } from './equals.js';
import { isObject } from './shapes.js';

/** The part of a handle that treats variants as values. */
export interface Values<K, D extends string> {
  /** Whether two values are the same variant with the same data, at any depth. */
  equals(a: K, b: K): boolean;
  /** A deep copy of the same class. */
  clone<V extends K>(value: V): V;
  /** A value of the same class with some fields replaced. It shares the other fields, and runs no validators. */
  with<V extends K>(value: V, changes: NoInfer<Partial<Omit<Fields<V>, D> & Record<D, never>>>): V;
}

/** Makes the methods of {@link Values}. */
export function createValues(table: KindTable): Record<keyof Values<object, never>, AnyFunction> {
  return {
    equals: (a: unknown, b: unknown) => entryOf(table, a, 'equals') === entryOf(table, b, 'equals') && deepEquals(a, b),
    clone(value: object) {
      entryOf(table, value, 'clone');
      return deepClone(value);
    },
    with(value: object, changes: Record<string, unknown>) {
      checkChanges(entryOf(table, value, 'with'), value, changes);
      return isCreated(classOf(value)) ? recreate(value, changes) : rebuild(value, { ...value, ...changes });
    },
  };
}

/** Lets `create` have its way with the changes, and with the fields that it derives from them. */
function recreate(original: object, changes: Record<string, unknown>): object {
  const create = factoryOf(classOf(original));
  const fields: Record<string, unknown> = { ...original, ...changes };
  const reads = new FieldReads();
  const made = reads.offer(create, fields);
  let remade: object | undefined;
  // A fresh id differs too, but `create` would not give the original's own again.
  const isDerived = (key: string): boolean =>
    !deepEquals(made[key], fields[key]) &&
    deepEquals(Reflect.get((remade ??= create({ ...original })), key), fields[key]);
  for (const key of Object.keys(made)) {
    if (Object.hasOwn(changes, key) ? reads.keys.includes(key) : isDerived(key)) defineField(fields, key, made[key]);
  }
  return rebuild(original, fields, made);
}

function checkChanges({ table, name, tag }: VariantEntry, value: object, changes: unknown): void {
  const refuse = (problem: string): never => {
    throw new MatchError('CHANGE_INVALID', `with cannot change this ${name}: ${problem}`);
  };
  if (!isObject(changes) || Array.isArray(changes)) refuse(`it needs an object of fields, not ${describe(changes)}.`);
  for (const [key, change] of Object.entries(changes as object)) {
    if (key === table.discriminator && change !== tag) refuse(`${quote(key)} is its tag. Build the other variant.`);
    if (key in value && !Object.hasOwn(value, key)) refuse(`${quote(key)} is a method or an accessor. Name a field.`);
  }
}
