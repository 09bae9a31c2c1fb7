import type { Cases, Instance } from '../registry/types.js';

type Present<M, D extends string, V> = { [Case in Cases<M, V> as Case[D & keyof Case] & string]: Case };

/** The tags that a value of type `V` may have. Without a tag field (`D` is `never`) none can be ruled out. */
export type TagsIn<M, D extends string, V> = [D] extends [never] ? keyof M : Cases<M, V>[D & keyof Cases<M, V>];

/**
 * The type of each variant by its tag, with the type arguments that `V` gives it. The keys do not depend on `V`,
 * so that arms can be checked where `V` is still a type parameter.
 */
export type CasesByTag<M, D extends string, V> = {
  [T in keyof M]: [D] extends [never]
    ? Instance<M[T]>
    : Present<M, D, V> extends Record<T, infer Case extends M[T]['prototype' & keyof M[T]]>
      ? Case
      : Instance<M[T]>;
};
