import { TransformationType } from 'class-transformer';
import {
  findTagKey,
  handOverInput,
  type KindShape,
  modelOf,
  nameOnWire,
  readTag,
  renamedTagKeyOf,
  taggedEntriesOf,
  type TagKey,
  tagPathsOf,
  type TagValue,
  wireTagOf,
  withTag,
} from '../../model/index.js';
import type { KindTable, VariantEntry } from '../../registry/index.js';
import { classOf, type Data, isObject, isPlainObject, readKey } from '../../support/index.js';
import { chooserOf } from '../decode/kinds/choose-variant.js';
import { encodeAny } from '../encode/encode.js';

/** The tag that a patch gives a value in place of its own. */
interface NewTag {
  readonly keys: readonly TagKey[];
  /** The variant that it names, if any. */
  readonly entry: VariantEntry | undefined;
}

/**
 * The new tag, if a patch changes it. Of a tag with several keys, those that the patch does not name keep their values.
 */
export function newTagOf(
  current: Data,
  entry: VariantEntry,
  patch: Data,
  shape: KindShape,
  coerce: boolean,
): NewTag | undefined {
  const { table } = shape;
  const paths = tagPathsOf(table);
  const otherKey = renamedTagKeyOf(table);
  const changes = paths.map((path) => {
    const change = changeAt(patch, path);
    return change === undefined && otherKey !== undefined ? readKey(patch, otherKey) : change;
  });
  if (changes.every((change) => change === undefined)) return undefined;

  // Only the value itself knows what a fallback or a variant without a tag has under those keys.
  const hasOwnTag = taggedEntriesOf(table).includes(entry);
  const before = hasOwnTag ? withTag({}, wireTagOf(entry)) : tagSideOf(current, shape);
  const keys = paths.map((path, at) => {
    const change = changes[at];
    const value =
      change === undefined ? readTag(before, path) : change === null && !takesNull(table, path) ? undefined : change;
    return { path, values: [value as TagValue] };
  });
  if (keys.every(({ path, values }) => values[0] === readTag(before, path))) return undefined;
  const named = chooserOf({ is: 'kind', table }, coerce)(withTag({}, keys))?.entry;
  if (named ? named === entry && hasOwnTag : table.layout === 'untagged' && !hasOwnTag) return undefined;
  return { keys: named && named !== table.fallback ? wireTagOf(named) : keys, entry: named };
}

/** Encodes only the fields that a tag is read from. Encoding nested variants too would take quadratic time. */
function tagSideOf(current: Data, shape: KindShape): unknown {
  const model = modelOf(classOf(current));
  const names = tagPathsOf(shape.table).map(([name]) => name);
  const isNeeded = (key: string): boolean => {
    const exposure = model.fields.get(key)?.exposure(TransformationType.CLASS_TO_PLAIN);
    return !exposure || !isObject(current[key]) || names.includes(nameOnWire(key, exposure, shape.table.naming));
  };
  const part = Object.fromEntries(Object.entries(current).filter(([key]) => isNeeded(key)));
  handOverInput(current, part);
  try {
    return encodeAny(Object.setPrototypeOf(part, Object.getPrototypeOf(current)), shape);
  } catch {
    // A getter or a transform needs the other fields.
    return encodeAny(current, shape);
  }
}

/** What a patch says about a path: nothing, a new value, or `null` where it removes or replaces what leads there. */
function changeAt(patch: Data, [key, ...rest]: readonly string[]): unknown {
  const change = readKey(patch, key as string);
  if (rest.length === 0 || change === undefined) return change;
  return isPlainObject(change) ? changeAt(change, rest) : null;
}

function takesNull(table: KindTable, path: readonly string[]): boolean {
  return taggedEntriesOf(table).some((entry) => findTagKey(wireTagOf(entry), path)?.values.includes(null));
}
