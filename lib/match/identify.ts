import { rawTags } from '../model/index.js';
import {
  entryOf,
  findEntry,
  findEntryOfClass,
  type KindTable,
  type NotAVariantOf,
  type OwnVariant,
  type Prototypes,
  type Tags,
  type TagsLike,
  type Unless,
  type VariantOf,
} from '../registry/index.js';
import {
  type AnyClass,
  type AnyFunction,
  describe,
  type Instance,
  isInstance,
  MatchError,
  nameOf,
} from '../support/index.js';

/** Without a tag field, variants can share a shape: this brand keeps the `else` branch from being `never`. */
type Checked = { readonly 'checked by is(), for the compiler only': true };

/** The instances of `C`: a variant's own, or those of the variants inside an inner kind. */
type Named<M, C> = C extends M[keyof M]
  ? Instance<C>
  : C extends { readonly prototype: Prototypes<M> }
    ? Instance<C>
    : Instance<M[TagsLike<M, C['prototype' & keyof C]> & keyof M]>;

/** A class that is a variant, or that some variants extend. */
type OwnClass<C, K, M> = C &
  Unless<
    C extends M[keyof M]
      ? string
      : [Extract<Prototypes<M>, C['prototype' & keyof C]>] extends [never]
        ? 'refused'
        : string,
    NotAVariantOf<K>
  >;

/**
 * The type that `is` narrows to. An inner kind that adds no member has the shape of every variant, so it gets the
 * `Checked` brand too.
 */
type Narrowing<M, D, C> = C extends unknown
  ? Named<M, C> &
      ([D] extends [never] ? Checked : [Prototypes<M>] extends [C['prototype' & keyof C]] ? Checked : unknown)
  : never;

/** The members of `V` that are a `C`, with their type arguments; all of `C` where `V` says nothing more. */
type Downcast<V, C extends AnyClass, M, D> = [D] extends [never]
  ? Named<M, C>
  : 0 extends 1 & V
    ? Named<M, C>
    : [Extract<V, C['prototype']>] extends [never]
      ? Named<M, C>
      : Extract<V, C['prototype']>;

/** The part of a handle that tells which variant a value is. */
export interface Identification<K, M, D extends string> {
  /** The tag of a value's variant. */
  tagOf<V>(value: OwnVariant<V, K, M, K>): Tags<M>;
  /** The tag that a `fallback` value came in with; for any other value, its own. */
  rawTagOf<V>(value: OwnVariant<V, K, M, K>): string;
  /** Whether a value is a variant of this kind. */
  is(value: unknown): value is VariantOf<K, M>;
  /** Whether a value is one of these variants. */
  is<C extends M[keyof M][]>(
    value: unknown,
    ...variants: C
  ): value is Instance<C[number]> & ([D] extends [never] ? Checked : unknown);
  /** Whether a value is one of these variants, or belongs to one of these inner kinds. */
  is<C extends AnyClass<K>[]>(
    value: unknown,
    ...variants: C & { [I in keyof C]: OwnClass<C[I], K, M> }
  ): value is Narrowing<M, D, C[number]>;
  /** The value where it is this variant or of this inner kind, and `undefined` where it is another. */
  as<C extends (M[keyof M] | AnyClass<K>) & AnyClass, V = unknown>(
    value: OwnVariant<V, K, M>,
    variant: OwnClass<C, K, M>,
  ): Downcast<V, C, M, D> | undefined;
  /** The value where it is this variant or of this inner kind. Throws a `MatchError` where it is another. */
  expect<C extends (M[keyof M] | AnyClass<K>) & AnyClass, V = unknown>(
    value: OwnVariant<V, K, M>,
    variant: OwnClass<C, K, M>,
  ): Downcast<V, C, M, D>;
}

/** Makes the methods of {@link Identification}. */
export function createIdentification(
  table: KindTable,
): Record<keyof Identification<object, object, never>, AnyFunction> {
  function isVariant(value: unknown, variant: AnyClass, operation: string): boolean {
    const wanted = findEntryOfClass(table, variant);
    const entry = findEntry(table, value);
    if (wanted) return entry === wanted && (variant === wanted.variant || isInstance(value, variant));
    if (isBaseOfVariants(variant)) return entry !== undefined && isInstance(value, variant);
    throw new MatchError(
      'CLASS_NOT_A_VARIANT',
      `${operation} was asked about ${describe(variant)}, which is not a variant of ${table.name}. Name a class listed in seal(), or an inner kind.`,
    );
  }

  /** An inner kind, or a plain class between the kind and its variants: the compiler cannot tell them apart. */
  function isBaseOfVariants(base: AnyClass): boolean {
    if (typeof base !== 'function' || (base !== table.kind && !isInstance(base.prototype, table.kind))) return false;
    return table.entries.some(({ variant }) => isInstance(variant.prototype, base));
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
