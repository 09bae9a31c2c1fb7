import { carryStrayKeys, copyWith, hideCarriedKeys, isErrorProperty, isRequiredHeld } from '../model/index.js';
import {
  type AnyVariants,
  entryOf,
  type KindTable,
  type OwnVariant,
  type Unless,
  type VariantEntry,
} from '../registry/index.js';
import {
  type AnyFunction,
  classOf,
  describe,
  type Fields,
  type IfGeneric,
  isObject,
  MatchError,
  quote,
} from '../support/index.js';
import { deepClone } from './clone.js';
import { deepEquals } from './equals.js';
import { type Changer, generateChanger } from './generate-copies.js';

/** Changes by the keys that a call names, which the compiler can check even where `V` is a type parameter. */
type NamedChanges<V, Key extends keyof V, D> = {
  [P in Key]: P extends D | symbol ? never : V[P] & Unless<IsMethod<V[P]>, never>;
} & ([Key] extends [never] ? never : unknown);

type IsMethod<Member> = 0 extends 1 & Member ? string : [Member] extends [AnyFunction] ? 'refused' : string;

/** The part of a handle that treats variants as values. */
export interface Values<K, D extends string, M = AnyVariants> {
  /**
   * Whether two values are the same variant with the same data, at any depth.
   *
   * Arrays, typed arrays and buffers are compared by their elements, and maps and sets by their entries in any order.
   * Dates, URLs and regular expressions are compared by value, secrets by their text, and scalars by their JSON. An
   * error is compared with its message.
   *
   * Any other object is compared by its `equals` method if it has one, and else by its class and its fields. One whose
   * content is in `#private` fields is compared by its `toJSON`, or else by identity, as a promise is. A function is
   * compared by identity too, unless it is bound or is a method that its class keeps in a field.
   *
   * It takes linear time, except for sets whose members hold cycles or have an `equals` that ignores some of their
   * data.
   */
  equals<A, B>(a: OwnVariant<A, K, M, K>, b: OwnVariant<B, K, M, K>): boolean;
  /**
   * A deep copy of the same class.
   *
   * What is shared within the original, cycles included, is shared within the copy. But a cycle through a variant with
   * `create` throws `VALUE_CYCLE`.
   *
   * It does not copy secrets, errors that are not variants, objects whose content is in `#private` fields, promises or
   * functions: the copy shares them. A method in a field, such as `show = () => this.total`, is replaced by the new
   * instance's own.
   */
  clone<V extends K>(value: OwnVariant<V, K, M>): V;
  /**
   * A value of the same class with some fields replaced. It shares the other fields, and runs no validators. It refuses
   * `undefined` for a required held field.
   */
  with<V extends K, Key extends keyof V = never>(
    value: OwnVariant<V, K, M>,
    changes:
      NoInfer<Partial<Omit<Fields<V>, D> & Record<D, never>> | IfGeneric<V, Partial<V>>> | NamedChanges<V, Key, D>,
  ): V;
}

/** Makes the methods of {@link Values}. */
export function createValues(table: KindTable): Record<keyof Values<object, never>, AnyFunction> {
  const changers: Changer[] = [];
  return {
    equals: (a: unknown, b: unknown) => entryOf(table, a, 'equals') === entryOf(table, b, 'equals') && deepEquals(a, b),
    clone(value: object) {
      entryOf(table, value, 'clone');
      return deepClone(value);
    },
    with(value: object, changes: Record<string, unknown>) {
      const entry = entryOf(table, value, 'with');
      const changed = (changers[entry.index] ??= generateChanger(entry) ?? (() => undefined))(value, changes);
      if (changed) return carryStrayKeys(value, changed);
      checkChanges(entry, value, changes);
      const copy = copyWith(value, changes, deepEquals);
      hideCarriedKeys(changes, copy);
      return carryStrayKeys(value, copy);
    },
  };
}

function checkChanges({ table, name, tag }: VariantEntry, value: object, changes: unknown): void {
  const refuse = (problem: string): never => {
    throw new MatchError('CHANGE_INVALID', `with cannot change this ${name}: ${problem}`);
  };
  if (!isObject(changes) || Array.isArray(changes)) refuse(`it needs an object of fields, not ${describe(changes)}.`);
  for (const [key, change] of Object.entries(changes as object)) {
    if (key === table.discriminator && change !== tag) refuse(`${quote(key)} is its tag. Build the other variant.`);
    if (key in value && !Object.hasOwn(value, key) && !isErrorProperty(value, key))
      refuse(`${quote(key)} is a method or an accessor. Name a field.`);
    if (change === undefined && Reflect.get(value, key) !== undefined && isRequiredHeld(classOf(value), key))
      refuse(
        `${quote(key)} is required, and undefined would erase it. Leave the key out, or declare the field optional.`,
      );
  }
}
