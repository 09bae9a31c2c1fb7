import type { AnyClass, Instance } from '../support/index.js';

/** The union of the instances of a table of variants. */
export type Instances<M> = Instance<M[keyof M]>;

/** The variant classes of any kind, by tag. */
export type AnyVariants = Readonly<Record<string, AnyClass>>;

/** What `seal` returns, as far as a decorator or an adapter needs to know it. */
export interface Handle {
  /** The abstract class that was sealed. */
  readonly kind: AnyClass;
  /** The variant classes, by tag. */
  readonly variants: object;
}

/** The union of a sealed kind's variants: `Of<typeof Orders>` is `Draft | Paid | Cancelled`. */
// Conditional, so that generic code keeps this name, which its declarations can refer to. So is `TagOf`.
export type Of<S extends { variants: object }> = S extends unknown ? Instances<S['variants']> : never;

/** The union of a sealed kind's tags. */
export type TagOf<S extends { variants: object }> = S extends unknown ? Tags<S['variants']> : never;

/** The tags of a table of variants. A key written as a number is a tag like any other. */
// Conditional, or the compiler would keep this name, which a consumer's declarations cannot refer to.
export type Tags<M> = M extends unknown ? `${keyof M & (string | number)}` : never;

/** The union of the variants, with `any` for their type arguments: what a value's type is compared with. */
export type Prototypes<M> = M[keyof M]['prototype' & keyof M[keyof M]];

/** The union of the variants. Unlike {@link Instances}, generic code can tell that it is a `K`. */
export type VariantOf<K, M> = Extract<Instances<M>, K>;

/** The name of the variants' tag field, or `never` where they have none. */
export type TagField<M, Key extends keyof Prototypes<M> = keyof Prototypes<M>> = Key extends string
  ? [Prototypes<M>[Key], Tags<M>] extends [Tags<M>, Prototypes<M>[Key]]
    ? Key
    : never
  : never;

type TagsWithin<M, V> = { [T in keyof M]: M[T]['prototype' & keyof M[T]] extends V ? T : never }[keyof M];

/** The tags of the variants that fit the type `V`, such as an inner kind's class. All tags where none does. */
export type TagsLike<M, V> = V extends unknown
  ? [Prototypes<M>] extends [V]
    ? keyof M
    : [TagsWithin<M, V>] extends [never]
      ? keyof M
      : TagsWithin<M, V>
  : never;

/** What a value can be: itself where it is narrowed, else the variants that fit its type. */
export type Cases<M, V> = 0 extends 1 & V ? Instances<M> : [V] extends [Prototypes<M>] ? V : CasesLike<M, V>;

type CasesLike<M, V> = V extends Prototypes<M> ? V : Instance<M[TagsLike<M, V> & keyof M]>;
