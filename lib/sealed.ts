import type { Concretes } from './concrete/index.js';
import type { Codec } from './json/index.js';
import type { Dispatching, Grouping, Identification, Matching, Mirroring, OrderedMatching } from './match/index.js';
import type { Handle, Tags } from './registry/index.js';
import type { Storing } from './stored-form/index.js';
import type { AbstractClass } from './support/index.js';
import type { Transitions } from './transition/index.js';
import type { Payloads, Traversal, Values } from './value/index.js';

/**
 * The handle of a sealed kind: everything that can be done with its values. No method needs `this`.
 *
 * @typeParam K - The kind.
 * @typeParam M - The variant classes, by tag.
 * @typeParam D - The name of the tag field, or `never` where the variants have none.
 * @typeParam Mirror - The handle given as `mirrors`, if any.
 */
export interface Sealed<K, M, D extends string, Mirror extends Handle = never>
  extends
    Identification<K, M, D>,
    Matching<K, M, D>,
    OrderedMatching<K, M, D>,
    Grouping<K, M, D>,
    Dispatching<K, M>,
    Values<K, D, M>,
    Traversal<K, M>,
    Payloads<M>,
    Mirroring<M, Mirror>,
    Codec<K, M>,
    Storing<K, M>,
    Concretes<K, M>,
    Transitions<K, M, D> {
  /** The abstract class that was sealed. */
  readonly kind: AbstractClass<K & object> & { readonly prototype: K };
  /** The variant classes, by tag. */
  readonly variants: M;
  /** The tags, in the order of `seal`. */
  readonly tags: readonly Tags<M>[];
}
