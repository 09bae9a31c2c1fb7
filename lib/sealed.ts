import type { Codec } from './codec/handle.js';
import type { Concretes } from './concrete/handle.js';
import type { Dispatching } from './match/dispatch.js';
import type { Grouping } from './match/groups.js';
import type { Identification } from './match/identify.js';
import type { Matching } from './match/match.js';
import type { Mirroring } from './match/mirrors.js';
import type { OrderedMatching } from './match/ordered-arms.js';
import type { Payloads } from './match/payloads.js';
import type { Traversal } from './match/traversal.js';
import type { Values } from './match/values.js';
import type { AbstractClass, Handle, Tags } from './registry/types.js';
import type { Transitions } from './transition/send.js';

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
    Grouping<K>,
    Dispatching<K, M>,
    Values<K, D>,
    Traversal<K, M>,
    Payloads<M>,
    Mirroring<M, Mirror>,
    Codec<K, M>,
    Concretes<K, M>,
    Transitions<K, M> {
  /** The abstract class that was sealed. */
  readonly kind: AbstractClass<K & object> & { readonly prototype: K };
  /** The variant classes, by tag. */
  readonly variants: M;
  /** The tags, in the order of `seal`. */
  readonly tags: readonly Tags<M>[];
}
