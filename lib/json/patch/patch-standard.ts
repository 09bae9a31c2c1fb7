import { isDeepStrictEqual } from 'node:util';
import { classify, leafOf, offeredSchemaOf, type Shape } from '../../model/index.js';
import { type Data, isData, isPlainObject, readKey, type Run } from '../../support/index.js';
import { awaitedCount, type Decoded } from '../decode/async-schemas.js';
import { trialRun } from '../decode/kinds/read-untagged.js';
import { mergePlain } from './merge-plain.js';
import type { Place } from './place.js';

/** A value that a Standard Schema gave, and how to ask that schema again. */
export interface SchemaValue {
  readonly current: unknown;
  /** The same as JSON. */
  readonly wireForm: unknown;
  readonly shape: Shape;
  readonly read: (input: unknown, run: Run) => unknown;
}

/** A part of a value that a patch does not name, and that is no longer the same. */
interface Change {
  readonly path: readonly string[];
  readonly isLost: boolean;
}

/**
 * Merges a patch into a schema's output, and has the schema check the result. The schema takes the kept part for input,
 * so the patch is refused where that would convert the part a second time.
 */
export function patchSchemaValue(value: SchemaValue, patch: Data, place: Place): unknown {
  const { current, wireForm, shape, read } = value;
  const { run } = place;
  const awaited = awaitedCount(run);
  const attempt = (input: unknown): Decoded => {
    const trial = trialRun(run);
    // After an attempt that waits, the next ones may prove needless.
    return { value: awaitedCount(run) === awaited ? read(input, trial) : undefined, run: trial };
  };
  const gives = (input: unknown, expected: unknown): boolean => {
    const tried = attempt(input);
    return tried.run.count === 0 && isDeepStrictEqual(tried.value, expected);
  };

  // An output that is no object has lost the keys that the patch leaves out.
  if (
    current !== null &&
    current !== undefined &&
    membersOf(current).size === 0 &&
    !isPlainObject(current) &&
    !namesEveryKey(patch, shape)
  )
    return refusePartial([], current, run);

  let refused: Run | undefined;
  let altered: Change | undefined;
  // A schema may want a date as its text, or as a `Date`.
  for (const base of isDeepStrictEqual(wireForm, current) || !isPlainObject(current)
    ? [wireForm]
    : [wireForm, current]) {
    const merged = attempt(mergePlain(base, patch, place));
    if (merged.run.count > 0) {
      refused ??= merged.run;
      continue;
    }
    const changes = changesIn(current, merged.value, patch, []);
    // Where the schema leaves the old value as it is, the changes follow from the patch.
    if (changes.length === 0 || gives(base, current)) return merged.value;
    // So they do where the patch is a whole input, and the kept part had no say.
    const isWhole = !changes.some(({ isLost }) => isLost) && namesEveryKey(patch, shape);
    if (isWhole && gives(mergePlain(undefined, patch, place), merged.value)) return merged.value;
    altered ??= changes[0];
  }
  if (awaitedCount(run) !== awaited) return current;
  if (altered) return refusePartial(altered.path, current, run);
  for (const finding of refused?.findings ?? []) run.add(finding);
  return current;
}

function refusePartial(path: readonly string[], current: unknown, run: Run): unknown {
  const message = 'cannot be kept, since its schema would convert it again. Send the whole value';
  run.add({ path: [...path].reverse(), code: 'partialPatch', message, lacksSubject: true });
  return current;
}

function changesIn(before: unknown, after: unknown, patch: Data, path: readonly string[]): Change[] {
  const now = membersOf(after);
  return [...membersOf(before)].flatMap(([key, kept]) => {
    const given = readKey(patch, key);
    if (isPlainObject(given)) return changesIn(kept, now.get(key), given, [...path, key]);
    if (given !== undefined || isDeepStrictEqual(kept, now.get(key))) return [];
    return { path: [...path, key], isLost: now.get(key) === undefined };
  });
}

function membersOf(value: unknown): Map<string, unknown> {
  const found = classify(value);
  const isKeyed = found.is === 'collection' && found.collection.isKeyed;
  const entries = isKeyed
    ? found.collection.entries(value)
    : found.is === 'instance'
      ? Object.entries(value as Data)
      : [];
  return new Map(Array.from(entries, ([key, member]) => [String(key), member]));
}

/** Whether a patch leaves no key of the schema's input to a default, as far as the schema lists them. */
function namesEveryKey(patch: Data, shape: Shape): boolean {
  const leaf = leafOf(shape);
  const listed = leaf === shape && leaf.is === 'standard' && offeredSchemaOf(leaf.standard, 'input')?.properties;
  return !isData(listed) || Object.keys(listed).every((key) => readKey(patch, key) !== undefined);
}
