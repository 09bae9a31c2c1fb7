import {
  entryOf,
  findEntry,
  type Handle,
  type KindTable,
  type Prototypes,
  type TagField,
  type Unless,
} from '../registry/index.js';
import {
  type AnyFunction,
  DefinitionError,
  didYouMean,
  type DefinitionFault,
  quote,
  shared,
} from '../support/index.js';
import type { Among } from './arms.js';

/** The tags in `M` that a value of type `V` may have. */
export type PossibleTags<M, V> = V extends unknown
  ? {
      [T in keyof M]: V extends M[T]['prototype' & keyof M[T]]
        ? T
        : M[T]['prototype' & keyof M[T]] extends V
          ? T
          : never;
    }[keyof M]
  : never;

/** What a value has in the tag field of either kind, if it has such a field. */
type TagFieldValue<V, M, Mirrored> = V[(TagField<M> | TagField<Mirrored>) & keyof V];

/** The tags that a value of the mirrored kind, or of another of its mirrors, may have. */
type SharedTags<V, M, Mirrored> = V extends unknown
  ? [PossibleTags<Mirrored, V>] extends [never]
    ? [TagFieldValue<V, M, Mirrored>] extends [never]
      ? keyof M
      : Among<keyof M, TagFieldValue<V, M, Mirrored>>
    : PossibleTags<Mirrored, V>
  : never;

type NeverAVariant = Date | RegExp | AnyFunction | PromiseLike<unknown> | readonly unknown[] | ReadonlySet<unknown>;

/** Another mirror of the same kind shares only its tags, so any object without a tag field may be its variant. */
type SiblingVerdict<V, M, Mirrored> =
  V extends Prototypes<Mirrored>
    ? string
    : V extends NeverAVariant
      ? 'refused'
      : [SharedTags<V, M, Mirrored>] extends [never]
        ? 'refused'
        : string;

/** What a value lacks whose kind shares no tags with this one. The compiler shows its name. */
interface NotAMirrorOf<Mirrored> {
  readonly 'is not a variant of this kind or of one that mirrors it': Mirrored;
}

/** The part of a handle that leads from a mirrored kind to this one. */
export interface Mirroring<M, Mirror extends Handle> {
  /** The class of this kind with the tag of a value of the kind given as `mirrors`, or of another that mirrors it. */
  counterpart<V extends Mirror['kind']['prototype'] | (Mirror extends unknown ? object : never)>(
    value: V & Unless<SiblingVerdict<V, M, Mirror['variants']>, NotAMirrorOf<Mirror['kind']['prototype']>>,
  ): M[SharedTags<V, M, Mirror['variants']> & keyof M];
}

/** For each kind that takes part in mirroring: all the kinds that have its tags through `mirrors`, itself included. */
const mirrorSets = shared('mirror sets', () => new WeakMap<KindTable, KindTable[]>());

/** Checks that a kind has exactly the tags of the one that it mirrors. */
export function* mirrorFaults(table: KindTable, mirror: KindTable | undefined): Iterable<DefinitionFault> {
  if (!mirror) return;
  const missing = mirror.tags.filter((tag) => !table.byTag.has(tag));
  for (const tag of missing) {
    const message = `The mirrored kind ${mirror.name} has the tag ${quote(tag)}, and ${table.name} does not. Add a variant for it.`;
    yield { code: 'MIRROR_MISMATCH', message };
  }
  for (const { tag, name } of table.entries) {
    if (mirror.byTag.has(tag)) continue;
    const cure = didYouMean(tag, missing) || ` Remove it, or add its twin to ${mirror.name}.`;
    const message = `${name} has the tag ${quote(tag)}, and the mirrored kind ${mirror.name} has none such.${cure}`;
    yield { code: 'MIRROR_MISMATCH', message };
  }
}

/** Makes the methods of {@link Mirroring}. */
export function createMirroring(
  table: KindTable,
  mirror: KindTable | undefined,
): Record<keyof Mirroring<object, Handle>, AnyFunction> {
  const mirrorSet = mirror ? (mirrorSets.get(mirror) ?? [mirror]) : [];
  if (mirror) {
    mirrorSet.push(table);
    mirrorSets.set(mirror, mirrorSet).set(table, mirrorSet);
  }
  return {
    counterpart(value: unknown) {
      if (!mirror) {
        const message = `counterpart needs a mirrored kind. Pass { mirrors: Others } where ${table.name} is sealed.`;
        throw new DefinitionError('MIRROR_UNDECLARED', message);
      }
      const isSibling = (other: KindTable): boolean => other !== table && findEntry(other, value) !== undefined;
      const home = findEntry(mirror, value) ? mirror : (mirrorSet.find(isSibling) ?? mirror);
      return table.byTag.get(entryOf(home, value, 'counterpart').tag)?.variant;
    },
  };
}
