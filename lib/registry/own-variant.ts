import type { Prototypes, TagField, Tags } from './types.js';

/**
 * Stands for `Complaint` where `Verdict` is `'refused'`, and for anything where it is `string`.
 *
 * A conditional type would refuse every argument whose type is a type parameter, since it stays unresolved. An index
 * is looked up by its constraint instead, which is `string`: what the compiler cannot judge is let through.
 */
export type Unless<Verdict extends string, Complaint> = { [verdict: string]: unknown; refused: Complaint }[Verdict];

/** What a variant of another kind lacks. The compiler shows its name. */
export interface NotAVariantOf<K> {
  /** Exists only for the compiler. */
  readonly 'is not a variant of': K;
}

/**
 * A value of type `V`, unless its tag or its shape shows that it is no variant of the kind `K`, whose classes are `M`.
 * It is the type of the value that a handle's methods take.
 */
export type OwnVariant<V, K, M> = V & Unless<Verdict<V, K, M>, NotAVariantOf<K>>;

/** `'refused'` where no value of type `V` is a variant, else `string`. One member of a union that may be is enough. */
export type Verdict<V, K, M> =
  V extends Prototypes<M> ? string : true extends MayBeVariant<V, K, M> ? string : 'refused';

type MayBeVariant<V, K, M> = V extends object
  ? K extends V
    ? true
    : IsBaseOf<V, Prototypes<M>> | MayBeSubclass<V, K, V[TagField<M> & keyof V], Tags<M>>
  : true;

type IsBaseOf<V, Variants> = Variants extends V ? true : never;

/** A subclass of a variant may have members that no variant has. A type with any string for its tag names no variant. */
type MayBeSubclass<V, K, Tag, Known> = string extends Tag
  ? true
  : [Tag] extends [never]
    ? IsKindAndMore<V, K> | HasPrivateMembersOf<V, K>
    : Tag extends Known
      ? IsKindAndMore<V, K> | HasPrivateMembersOf<V, K>
      : never;

/** Whether `V` is written as `K & Extra`. Inference takes `K` out of such a type, and leaves any other as it is. */
type IsKindAndMore<V, K> = V extends K & infer Extra
  ? (<T>() => T extends Extra ? 1 : 0) extends <T>() => T extends V ? 1 : 0
    ? never
    : true
  : never;

/** A kind with a private member is nominal: only its own subclasses fit it. */
type HasPrivateMembersOf<V, K> = Pick<K, keyof K> extends K ? never : V extends K ? true : never;
