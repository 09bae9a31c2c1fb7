import { DefinitionError } from '../registry/errors.js';
import type { Fault } from '../registry/faults.js';
import { entryOf } from '../registry/lookup.js';
import type { KindTable } from '../registry/table.js';
import type { AnyFunction, Handle } from '../registry/types.js';
import { didYouMean, quote } from '../registry/wording.js';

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

/** The part of a handle that leads from a mirrored kind to this one. */
export interface Mirroring<M, Mirror extends Handle> {
  /** The class of this kind that has the same tag as a value of the kind given as `mirrors`. */
  counterpart<V extends Mirror['kind']['prototype']>(value: V): M[PossibleTags<Mirror['variants'], V> & keyof M];
}

/** Checks that a kind has exactly the tags of the one that it mirrors. */
export function* mirrorFaults(table: KindTable, mirror: KindTable | undefined): Iterable<Fault> {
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
  return {
    counterpart(value: unknown) {
      if (mirror) return table.byTag.get(entryOf(mirror, value, 'counterpart').tag)?.variant;
      const message = `counterpart needs a mirrored kind. Pass { mirrors: Others } where ${table.name} is sealed.`;
      throw new DefinitionError('MIRROR_UNDECLARED', message);
    },
  };
}
