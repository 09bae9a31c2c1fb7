import type { DecodeRun } from '../../codec-runtime/index.js';
import { type Data, isPlainObject, readKey } from '../../support/index.js';
import { holdsSame, membersOf } from './parts.js';

/** A part that the patch does not name, and that a conversion has changed or dropped. */
export interface KeptPartChange {
  readonly path: readonly string[];
  readonly isLost: boolean;
}

/**
 * The parts that a conversion has changed, though the patch does not name them.
 *
 * @param wireForm - The old value as JSON. It shows the parts of a value that has no fields, such as a URL.
 */
export function changesIn(before: unknown, after: unknown, patch: Data, wireForm?: unknown): KeptPartChange[] {
  if (before === after) return [];
  if (isOpaque(before)) return namesAllOf(patch, wireForm) ? [] : [{ path: [], isLost: true }];
  const now = membersOf(after);
  return [...membersOf(before)].flatMap(([key, kept]) => {
    const given = readKey(patch, key);
    if (isPlainObject(given)) {
      const changes = changesIn(
        kept,
        now.get(key),
        given,
        isPlainObject(wireForm) ? readKey(wireForm, key) : undefined,
      );
      return changes.map(({ path, isLost }) => ({ path: [key, ...path], isLost }));
    }
    if (given !== undefined || holdsSame(kept, now.get(key))) return [];
    return { path: [key], isLost: now.get(key) === undefined };
  });
}

/** Whether a value is there, and shows no parts that a patch could be merged into. */
export function isOpaque(value: unknown): boolean {
  return value !== null && value !== undefined && !isPlainObject(value) && membersOf(value).size === 0;
}

/** Whether a patch names every key of some plain data, at every depth. */
export function namesAllOf(patch: unknown, data: unknown): boolean {
  if (data === undefined) return true;
  if (!isPlainObject(patch) || !isPlainObject(data)) return patch !== undefined;
  return Object.entries(data).every(([key, member]) => namesAllOf(readKey(patch, key), member));
}

/** Reports a part that a patch has to send too. `converter` is the subject of "would". */
export function refusePartial(path: readonly string[], converter: string, run: DecodeRun): void {
  const message = `cannot be kept, since its ${converter} would convert it again. Send the whole value`;
  run.add({ path: [...path].reverse(), code: 'partialPatch', message, lacksSubject: true });
}
