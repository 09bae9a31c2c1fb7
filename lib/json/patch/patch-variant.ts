import {
  bareFieldOf,
  keepInput,
  keptInputs,
  type KindShape,
  rawTags,
  tagPathsOf,
  taggingOf,
  withTag,
} from '../../model/index.js';
import { entriesByTag, tagsOf, type VariantEntry } from '../../registry/index.js';
import { type Data, isPlainObject, readKey } from '../../support/index.js';
import { chooseByTag } from '../decode/kinds/choose-variant.js';
import { besideReader } from '../decode/kinds/read-kind.js';
import { bareKeyOf, tagFilterOf, unnest, variantConfig, variantSlot } from '../decode/kinds/read-variant.js';
import { encodeAny } from '../encode/encode.js';
import { changeVariant } from './change-variant.js';
import { mergePlain } from './merge-plain.js';
import { patchObject } from './patch-object.js';
import { patchUntagged } from './patch-untagged.js';
import { newTagOf } from './patched-tag.js';
import { atKey, type Place } from './place.js';
import { replaceValue } from './replace.js';
import { isMachine, refuseMove } from './states.js';

/** Gives what a patch makes of a variant. With another tag it is a new value, which keeps no open field of the old. */
export function patchVariant(
  current: Data,
  entry: VariantEntry,
  patch: unknown,
  shape: KindShape,
  place: Place,
): unknown {
  const { layout } = shape.table;
  if (layout === 'external') return patchExternal(current, entry, patch, shape, place);
  const tag = isPlainObject(patch) ? newTagOf(current, entry, patch, shape, place.config.coerce) : undefined;
  if (tag?.entry && isMachine(shape.table)) return refuseMove(entry, place.run, tagPathsOf(shape.table)[0]);
  if (tag) return changeVariant(current, entry, withTag(patch as Data, tag.keys), shape, place);
  if (layout === 'untagged') return patchUntagged(current, entry, patch, shape, place);
  if (!isPlainObject(patch)) return replaceValue(current, patch, shape, place);
  if (layout === 'internal') return patchContent(current, entry, patch, place);

  const content = readKey(patch, layout.content);
  if (isOpaque(current, entry, content)) return patchOpaque(current, patch, shape, place);
  const patched = atKey(layout.content, place, (inner) => patchContent(current, entry, content, inner));
  const beside = besideReader(entry, layout.content, place.config)?.(patch, place.run, place.depth);
  if (beside && place.run.failures === 0) {
    keepInput(patched as object, { beside: mergePlain(keptInputs.get(current)?.beside, beside, place) as Data });
  }
  return patched;
}

/** Patches what stands for a variant apart from its tag: its fields, or its bare payload. */
export function patchContent(current: Data, entry: VariantEntry, content: unknown, outer: Place): unknown {
  const { run, depth } = outer;
  const place = { ...outer, config: variantConfig(entry, outer.config) };
  const patch = (fields: Data, at: Place): unknown => patchObject(current, fields, entry.variant, at, taggingOf(entry));
  const key = entry.options.bare ? bareKeyOf(entry, place.config) : undefined;
  if (key !== undefined) {
    const mark = run.count;
    const patched = patch({ [key]: content }, { ...place, depth: depth - 1 });
    unnest(run, mark, key);
    return patched;
  }
  if (content === undefined || (content === null && entry.options.bare)) return patch({}, place);
  if (!isPlainObject(content) || entry.options.bare) return variantSlot(entry, place.config).read(content, run, depth);
  return patch(tagFilterOf(entry, place.config)?.(content, run) ?? content, place);
}

function patchExternal(current: Data, entry: VariantEntry, patch: unknown, shape: KindShape, place: Place): unknown {
  const { table } = shape;
  const rawTag = entry === table.fallback ? rawTags.get(current) : undefined;
  const isOwn = (tag: string): boolean => (rawTag === undefined ? tagsOf(entry).includes(tag) : tag === rawTag);
  if (typeof patch === 'string' && isOwn(patch)) return patchContent(current, entry, undefined, place);
  const members = isPlainObject(patch) ? Object.entries(patch).filter(([, content]) => content !== undefined) : [];
  const isNullItself = (tag: string): boolean => {
    const named = entriesByTag(table).get(tag);
    return named?.options.bare === true && bareFieldOf(named) === undefined;
  };
  const others = members.filter(([tag, content]) => !isOwn(tag) && (content !== null || isNullItself(tag)));
  if (!isPlainObject(patch) || others.length > 0) {
    const tag = typeof patch === 'string' ? patch : others[0]?.[0];
    if (isMachine(table) && chooseByTag(shape, tag)) return refuseMove(entry, place.run);
    const kept = [...others, ...members.filter(([own, content]) => isOwn(own) && content !== null)];
    return changeVariant(current, entry, isPlainObject(patch) ? Object.fromEntries(kept) : patch, shape, place);
  }
  const [tag = rawTag ?? entry.tag, content] = members.find(([own]) => isOwn(own)) ?? [];
  if (isOpaque(current, entry, content)) return patchOpaque(current, patch, shape, place);
  return atKey(tag, place, (inner) => patchContent(current, entry, content, inner));
}

/** Whether a `fallback` value has, or is to get, a content that is no object, and so no fields to merge. */
function isOpaque(current: Data, entry: VariantEntry, content: unknown): boolean {
  const { whole, storedTag } = keptInputs.get(current) ?? {};
  if (entry !== entry.table.fallback || entry.options.bare || storedTag !== undefined) return false;
  return whole !== undefined || (content !== undefined && !isPlainObject(content));
}

function patchOpaque(current: Data, patch: Data, shape: KindShape, place: Place): unknown {
  return replaceValue(current, mergePlain(encodeAny(current, shape), patch, place), shape, place);
}
