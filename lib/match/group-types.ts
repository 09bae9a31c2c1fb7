import type { Instances, Unless, Verdict } from '../registry/index.js';
import type { Instance } from '../support/index.js';
import type { TagsIn } from './cases.js';

/** The variants of each group of a `@MatchGroups` class. */
export type Groups<G> = {
  [Name in keyof G as G[Name] extends readonly unknown[] ? Exclude<Name, 'prototype'> : never]: Instance<
    G[Name][number & keyof G[Name]]
  >;
};

type Members<G> = Groups<G>[keyof Groups<G>];

type Uncovered<M, G> = Exclude<Instances<M>, Members<G>>;

type Foreign<V, K, M> = V extends unknown ? (string extends Verdict<V, K, M> ? never : V) : never;

type RefusedIfAny<Union> = [Union] extends [never] ? string : 'refused';

/** Refuses a class whose groups hold a variant of another kind, or leave one of this kind out. */
export type Splitting<G, K, M> = Unless<
  RefusedIfAny<Foreign<Members<G>, K, M>>,
  { 'variants of another kind': Foreign<Members<G>, K, M> }
> &
  Unless<RefusedIfAny<Uncovered<M, G>>, { 'variants in no group': Uncovered<M, G> }>;

/** A grouping of this kind. Where it is typed as any class, or the kind as any kind, there is nothing to judge by. */
export type OwnGrouping<G, K, M> = G &
  Unless<
    [keyof Groups<G>] extends [never]
      ? string
      : string extends keyof M
        ? string
        : RefusedIfAny<Foreign<Members<G>, K, M> | Uncovered<M, G>>,
    NotAGroupingOf<K>
  >;

/** What another kind's grouping lacks. The compiler shows its name. */
interface NotAGroupingOf<K> {
  readonly 'is not a grouping of': K;
}

/** The groups that a value of type `V` may be in. */
export type GroupsOf<G, M, D extends string, V> = {
  [Name in keyof Groups<G>]: [Extract<Instance<M[TagsIn<M, D, V> & keyof M]>, Groups<G>[Name]>] extends [never]
    ? never
    : Name;
}[keyof Groups<G>];
