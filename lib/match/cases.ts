import type { Cases, Prototypes, TagsLike } from '../registry/index.js';
import type { Instance } from '../support/index.js';

type NarrowedCases<M, D extends string, V> = { [Case in Cases<M, V> as Case[D & keyof Case] & string]: Case };

/**
 * The tags that a value of type `V` may have. Where they are told by shape, as for an inner kind's class and for
 * variants without a tag field (`D` is `never`), `'_'` is among them: see {@link RestTags}.
 */
export type TagsIn<M, D extends string, V> = [D] extends [never]
  ? TagsLike<M, V> | '_'
  : [V] extends [Prototypes<M>]
    ? Cases<M, V>[D & keyof Cases<M, V>]
    : TagsLike<M, V> | '_';

/**
 * The type of each variant by its tag, with the type arguments that `V` gives it. The keys do not depend on `V`,
 * so that arms can be checked where `V` is still a type parameter.
 */
export type CasesByTag<M, D extends string, V> = {
  [T in keyof M]: [D] extends [never]
    ? Instance<M[T]>
    : NarrowedCases<M, D, V> extends Record<T, infer Case extends M[T]['prototype' & keyof M[T]]>
      ? Case
      : Instance<M[T]>;
};
