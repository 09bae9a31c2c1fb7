import { MatchError } from '../registry/errors.js';
import { rawTags } from '../registry/kept-input.js';
import { entryOf, findEntry, findEntryOfClass } from '../registry/lookup.js';
import { isInstance } from '../registry/objects.js';
import type { KindTable } from '../registry/table.js';
import type { AnyClass, AnyFunction, Instance, Instances, Tags } from '../registry/types.js';
import { describe, nameOf } from '../registry/wording.js';

/** Without a tag field, variants can share a shape: this brand keeps the `else` branch from being `never`. */
type Checked = { readonly 'checked by is(), for the compiler only': true };

/** The members of `V` that are a `C`, with their type arguments; all of `C` where `V` says nothing more. */
type Downcast<V, C extends AnyClass, D> = [D] extends [never]
  ? Instance<C>
  : 0 extends 1 & V
    ? Instance<C>
    : [Extract<V, C['prototype']>] extends [never]
      ? Instance<C>
      : Extract<V, C['prototype']>;

/** The part of a handle that tells which variant a value is. */
export interface Identification<K, M, D extends string> {
  /** The tag of a value's variant. */
  tagOf(value: K): Tags<M>;
  /** The tag that a `fallback` value came in with; for any other value, its own. */
  rawTagOf(value: K): string;
  /** Whether a value is a variant of this kind. */
  is(value: unknown): value is Instances<M>;
  /** Whether a value is one of these variants. */
  is<C extends M[keyof M][]>(
    value: unknown,
    ...variants: C
  ): value is Instance<C[number]> & ([D] extends [never] ? Checked : unknown);
  /** The value where it is this variant, and `undefined` where it is another. */
  as<C extends M[keyof M] & AnyClass, V = unknown>(value: V, variant: C): Downcast<V, C, D> | undefined;
  /** The value where it is this variant. Throws a `MatchError` where it is another. */
  expect<C extends M[keyof M] & AnyClass, V = unknown>(value: V, variant: C): Downcast<V, C, D>;
}

/** Makes the methods of {@link Identification}. */
export function createIdentification(
  table: KindTable,
): Record<keyof Identification<object, object, never>, AnyFunction> {
  function isVariant(value: unknown, variant: AnyClass, operation: string): boolean {
    const wanted = findEntryOfClass(table, variant);
    if (wanted === undefined) {
      throw new MatchError(
        'CLASS_NOT_A_VARIANT',
        `${operation} was asked about ${describe(variant)}, which is not a variant of ${table.name}. Name a class listed in seal().`,
      );
    }
    return findEntry(table, value) === wanted && (variant === wanted.variant || isInstance(value, variant));
  }

  return {
    tagOf: (value: unknown) => entryOf(table, value, 'tagOf').tag,
    rawTagOf(value: object) {
      const { tag } = entryOf(table, value, 'rawTagOf');
      return rawTags.get(value) ?? tag;
    },
    is(value: unknown, ...variants: unknown[]) {
      // `values.filter(Orders.is)` passes an index and the array too.
      if (variants.length === 0 || typeof variants[0] === 'number') return findEntry(table, value) !== undefined;
      return variants.filter((variant) => isVariant(value, variant as AnyClass, 'is')).length > 0;
    },
    as(value: unknown, variant: AnyClass) {
      if (isVariant(value, variant, 'as')) return value;
      if (value !== null && value !== undefined) entryOf(table, value, 'as');
      return undefined;
    },
    expect(value: unknown, variant: AnyClass) {
      if (isVariant(value, variant, 'expect')) return value;
      const { name } = entryOf(table, value, 'expect');
      throw new MatchError(
        'VALUE_WRONG_VARIANT',
        `Expected this ${table.name} to be ${nameOf(variant)}, but it is ${name}. Use as() or match() where both may occur.`,
      );
    },
  };
}
