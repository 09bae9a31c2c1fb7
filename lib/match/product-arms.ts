import type { Cases, Handle, TagField } from '../registry/index.js';
import type { AnyFunction, Instance } from '../support/index.js';
import type { Exhaustive, NoUnknownArms, Remaining, Text } from './arms.js';
import type { TagsIn } from './cases.js';

type SameShape<Value, V> = Value extends V ? (V extends Value ? Value : never) : never;

/** One variant, with the type arguments that the value gives it. A sibling that merely fits its shape is left out. */
type CaseOf<Value, C> = [SameShape<Value, C['prototype' & keyof C]>] extends [never]
  ? Instance<C>
  : SameShape<Value, C['prototype' & keyof C]>;

/** The tags that a value of type `V` may have. */
type Possible<M, V> = TagsIn<M, TagField<M>, V>;

type CasesAt<M, V, Tags> = Tags extends keyof M ? CaseOf<Cases<M, V>, M[Tags]> : never;

/** What `_` is given: the variants without an arm beside it. Where none is left, it never runs, and has them all. */
type RestAtLevel<M, V, Given> = [Exclude<Given, '_'>] extends [never]
  ? Cases<M, V>
  : CasesAt<M, V, Remaining<keyof M, Given | Remaining<keyof M, Possible<M, V>>>> extends infer Left
    ? [Left] extends [never]
      ? Cases<M, V>
      : Left
    : never;

type AllCases<Kinds, Values> = {
  -readonly [I in keyof Values]: Cases<(Kinds[I & keyof Kinds] & Handle)['variants'], Values[I]>;
};

type Below<Kinds, Chosen extends unknown[], Values extends unknown[], Out, Given> =
  ((...values: [...Chosen, ...AllCases<Kinds, Values>]) => Out) | ProductArms<Kinds, Chosen, Values, Out, Given>;

/**
 * The arms for the first of `Kinds`. It types them and demands none: {@link ProductChecks} does that.
 *
 * @typeParam Chosen - The variants that the levels above have chosen.
 * @typeParam Values - The types of the values of `Kinds`.
 * @typeParam Given - The keys that this level is known to have.
 * @typeParam GivenBelow - The keys that the level under each of those is known to have.
 */
export type ProductArms<Kinds, Chosen extends unknown[], Values, Out, Given = never, GivenBelow = unknown> = [
  Kinds,
  Values,
] extends [readonly [{ readonly variants: infer M }, ...infer Others], [infer V, ...infer Further]]
  ? {
      [T in keyof M]?: Below<
        Others,
        [...Chosen, CaseOf<Cases<M, V>, M[T]>],
        Further,
        Out,
        GivenBelow[T & keyof GivenBelow]
      >;
    } & {
      _?: Below<Others, [...Chosen, RestAtLevel<M, V, Given>], Further, Out, GivenBelow['_' & keyof GivenBelow]>;
    }
  : never;

/** Demands, at every level of the arms `A`, a `_` or all tags that the value may have, and no other key. */
export type ProductChecks<Kinds, Values, A> = [Kinds, Values] extends [
  readonly [{ readonly variants: infer M }, ...infer Others],
  [infer V, ...infer Further],
]
  ? [Extract<A, AnyFunction>] extends [never]
    ? { [T in keyof A]: ProductChecks<Others, Further, A[T]> } & Exhaustive<keyof M, Possible<M, V>, keyof A> &
        NoUnknownArms<keyof M, keyof A>
    : unknown
  : unknown;

type Lacking<M, V, Given> = '_' extends Given
  ? never
  : [keyof M] extends [Given]
    ? never
    : Remaining<Possible<M, V>, Given | '_'>;

/** The combinations that the arms `A` leave out, in words that the compiler shows. */
export type ProductGaps<Kinds, Values, A, Above extends string = ''> = [Kinds, Values] extends [
  readonly [{ readonly variants: infer M }, ...infer Others],
  [infer V, ...infer Further],
]
  ? [Extract<A, AnyFunction>] extends [never]
    ? | `no arm for ${Above}${Text<Lacking<M, V, keyof A>>}`
      | { [T in keyof A]-?: ProductGaps<Others, Further, A[T], `${Above}${Text<T>} with `> }[keyof A]
    : never
  : never;

/** What any of the nested arms returns. */
export type ProductResult<A> = A extends AnyFunction<infer R> ? R : { [T in keyof A]-?: ProductResult<A[T]> }[keyof A];

type SomeMember<Union> = (Union extends unknown ? (member: () => Union) => void : never) extends (
  all: infer All,
) => void
  ? All extends () => infer Last
    ? Last
    : never
  : never;

/**
 * Gives each of `Keys` one of `Slots`, or nothing to any where there are too few.
 *
 * The compiler types an arm's parameters before it knows the arms, but can infer an object's keys into a type
 * parameter first. So each object of the second level needs a type parameter of its own: those are the slots.
 */
export type SlotsByKey<Keys, Slots, Filled = unknown> = [Keys] extends [never]
  ? Filled
  : Slots extends [infer Slot, ...infer Free]
    ? SlotsByKey<Exclude<Keys, SomeMember<Keys>>, Free, Filled & { [Key in SomeMember<Keys> & PropertyKey]?: Slot }>
    : unknown;
