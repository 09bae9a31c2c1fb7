import type { Codec } from './codec/handle.js';
import type { Concretes } from './concrete/handle.js';
import type { Identification } from './match/identify.js';
import type { Matching } from './match/match.js';
import type { AbstractClass, Tags } from './registry/types.js';
import type { Transitions } from './transition/send.js';

/**
 * The handle of a sealed kind: everything that can be done with its values. No method needs `this`.
 *
 * @typeParam K - The kind.
 * @typeParam M - The variant classes, by tag.
 * @typeParam D - The name of the tag field, or `never` where the variants have none.
 */
export interface Sealed<K, M, D extends string>
  extends Identification<K, M, D>, Matching<K, M, D>, Codec<K, M>, Concretes<K, M>, Transitions<K, M> {
  /** The abstract class that was sealed. */
  readonly kind: AbstractClass<K & object>;
  /** The variant classes, by tag. */
  readonly variants: M;
  /** The tags, in the order of `seal`. */
  readonly tags: readonly Tags<M>[];
}
