import type { AnyClass, AnyFunction } from '../support/index.js';
import type { Prototypes, TagField, Tags } from './types.js';

/**
 * Stands for `Complaint` where `Verdict` is `'refused'`, and for `Bound` where it is `string`.
 *
 * A conditional type would refuse every argument whose type is a type parameter, since it stays unresolved. An index
 * is looked up by its constraint instead, which is `string`: what the compiler cannot judge is let through.
 */
export type Unless<Verdict extends string, Complaint, Bound = unknown> = {
  [verdict: string]: Bound;
  refused: Bound & Complaint;
}[Verdict];

/** What a variant of another kind lacks. The compiler shows its name. */
export interface NotAVariantOf<K> {
  /** Exists only for the compiler. */
  readonly 'is not a variant of': K;
}

/**
 * A value of type `V`, unless its tag or its shape shows that it is no variant of the kind `K`, whose classes are `M`.
 * It is the type of the value that a handle's methods take.
 *
 * Another kind's value still compiles if it is in a union with this kind's, if the call has type arguments, as
 * `fold<number>` does, or if it fits the kind's class and no tag tells it apart. The call then throws
 * `VALUE_NOT_A_VARIANT`. This type is exported so that declaration files can name it; you need not write it.
 *
 * @typeParam Bound - What `V` must extend. A method gives it here, and not as the constraint of `V`, so that it can be
 * called on a union of handles: for that, the type parameters of all members must be the same.
 */
export type OwnVariant<V, K, M, Bound = unknown> = V & Unless<Verdict<V, K, M>, NotAVariantOf<K>, Bound>;

/**
 * `S` where it is a union of handles, as the `this` of an overload. A union has only those overloads that are the same in
 * all its members, so such an overload names the kinds through `S` alone.
 */
export type SeveralHandles<S, All = S> = S & (S extends unknown ? ([All] extends [S] ? never : unknown) : never);

/** `'refused'` where no value of type `V` is a variant, else `string`. One member of a union that may be is enough. */
export type Verdict<V, K, M> =
  V extends Prototypes<M> ? string : true extends MayBeVariant<V, K, M> ? string : 'refused';

type MayBeVariant<V, K, M> = V extends object
  ? K extends V
    ? true
    : IsBaseOf<V, Prototypes<M>> | MayBeSubclass<V, K, V[TagField<M> & keyof V], Tags<M>>
  : true;

type IsBaseOf<V, Variants> = Variants extends V ? true : never;

/**
 * A subclass of a variant may have members that no variant has, and an interface that extends the kind may name them.
 * So only a tag tells against a type that fits the kind.
 */
type MayBeSubclass<V, K, Tag, Known> = string extends Tag
  ? true
  : [Tag] extends [never]
    ? IsKindAndMore<V, K> | HasPrivateMembersOf<V, K> | IsUntaggedSubtype<V, K, Known>
    : Tag extends Known
      ? IsKindAndMore<V, K> | HasPrivateMembersOf<V, K> | IsNamedSubtype<V, K>
      : never;

/** Where a kind has no tag field, one under the usual name shows a value of another kind. */
type IsUntaggedSubtype<V, K, Known> = V extends BuiltInObject
  ? never
  : V extends K
    ? 'type' extends keyof K
      ? true
      : V extends { readonly type: infer Tag extends string }
        ? string extends Tag
          ? true
          : Tag extends Known
            ? true
            : never
        : true
    : never;

/** These fit a kind that has no members. */
type BuiltInObject =
  | Date
  | PromiseLike<unknown>
  | readonly unknown[]
  | ReadonlyMap<unknown, unknown>
  | ReadonlySet<unknown>
  | AnyClass
  | AnyFunction;

/** Only a class or an interface can extend the kind. The type of an object literal fits an index signature. */
type IsNamedSubtype<V, K> = V extends Record<string, unknown> ? never : V extends K ? true : never;

/** Whether `V` is written as `K & Extra`. Inference takes `K` out of such a type, and leaves any other as it is. */
type IsKindAndMore<V, K> = V extends K & infer Extra
  ? (<T>() => T extends Extra ? 1 : 0) extends <T>() => T extends V ? 1 : 0
    ? never
    : true
  : never;

/** A kind with a private member is nominal: only its own subclasses fit it. */
type HasPrivateMembersOf<V, K> = Pick<K, keyof K> extends K ? never : V extends K ? true : never;
