import type { DecodeRun } from '../../../codec-runtime/index.js';
import {
  demandedTagsOf,
  type KindShape,
  plainTagKeyOf,
  rawTags,
  readTag,
  renamedTagKeyOf,
  showTag,
  tagPathsOf,
  tagTypeOf,
  wireTagOf,
} from '../../../model/index.js';
import { entriesByTag, refuseTag, tagsOf, type VariantEntry } from '../../../registry/index.js';
import { type Data, isObject } from '../../../support/index.js';
import { refuseOther, refuseUnknown } from './refuse-tag.js';
import { followTag, tagTreeOf } from './tag-tree.js';

/** A variant that an input names. */
export interface Choice {
  readonly entry: VariantEntry;
  /** The unknown tag for which the `fallback` was chosen. */
  readonly rawTag?: string;
}

/** Finds the variant that the tag in an object names. Where there is none it tells the run why, if given one. */
export type Chooser = (input: Data, run?: DecodeRun) => Choice | undefined;

// Cached by the kind, or by the only variant allowed. Each has two: without `coerce`, and with it.
const taggedByChoosers = new WeakMap<object, Chooser[]>();

/** The chooser of a kind whose tags are values of keys. */
export function chooserOf(shape: KindShape, coerce: boolean): Chooser {
  const key = plainTagKeyOf(shape.table);
  if (key === undefined) {
    const made = taggedByChoosers.get(shape.only ?? shape.table) ?? [];
    taggedByChoosers.set(shape.only ?? shape.table, made);
    return (made[Number(coerce)] ??= taggedByChooser(shape, coerce));
  }
  const otherKey = renamedTagKeyOf(shape.table) ?? key;
  return (input, run) => chooseByTag(shape, input[key] === undefined ? input[otherKey] : input[key], run, key);
}

/** Finds the variant that one of `seal`'s tags names. `key` is where the tag stands. */
export function chooseByTag(
  { table, only }: KindShape,
  tag: unknown,
  run?: DecodeRun,
  key?: string,
): Choice | undefined {
  const entry = typeof tag === 'string' ? (entriesByTag(table).get(tag) ?? table.fallback) : undefined;
  if (entry && (!only || entry === only)) {
    return entry !== table.fallback || tagsOf(entry).includes(tag as string)
      ? { entry }
      : { entry, rawTag: tag as string };
  }
  if (run && !run.full) run.refuse(...refuseTag(table, tag, only), key);
  return undefined;
}

/** Lets a `fallback` value remember the tag that it came in with. */
export function noteTag({ rawTag }: Choice, value: unknown): unknown {
  if (rawTag !== undefined && isObject(value)) rawTags.set(value, rawTag);
  return value;
}

function taggedByChooser({ table, only }: KindShape, coerce: boolean): Chooser {
  const root = tagTreeOf(table, coerce);
  const demands = demandedTagsOf(table);
  const paths = tagPathsOf(table);
  // An untagged kind tries its fallback after the variants that have no tag.
  const fallback = table.layout === 'untagged' ? undefined : table.fallback;
  return (input, run) => {
    const end = root && followTag(root, input);
    const found = end && 'entry' in end ? end.entry : undefined;
    const unlike = found
      ? undefined
      : demands.find(({ path, types }) => !types.includes(tagTypeOf(readTag(input, path))));
    const entry = found ?? (unlike ? undefined : fallback);
    if (entry && (!only || entry === only)) return found ? { entry } : { entry, rawTag: rawTagIn(input, paths) };
    if (!run || run.full) return undefined;
    if (only && only !== fallback) refuseOther(only, input, found !== undefined, run);
    else if (found) run.refuse('wrongVariant', `must be an unknown ${table.name}, but is ${showTag(wireTagOf(found))}`);
    // With a fallback, an unknown value is no fault. A key that is missing or has the wrong type is.
    else if (fallback && unlike) refuseUnknown(table, unlike.path, unlike.values, input, run);
    else if (end && 'path' in end) refuseUnknown(table, end.path, [...end.cases.keys()], input, run);
    return undefined;
  };
}

function rawTagIn(input: Data, paths: readonly (readonly string[])[]): string {
  const tags = paths.map((path) => readTag(input, path));
  return tags
    .filter((tag) => tag !== undefined && !isObject(tag))
    .map(String)
    .join(' ');
}
