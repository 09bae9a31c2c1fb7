import {
  bareFieldOf,
  keepInput,
  keptInputs,
  type KindShape,
  rawTags,
  taggingOf,
  tagPathsOf,
  withTag,
} from '../../model/index.js';
import { entriesByTag, tagsOf, type VariantEntry } from '../../registry/index.js';
import { type Data, isPlainObject, readKey } from '../../support/index.js';
import { chooseByTag } from '../decode/kinds/choose-variant.js';
import { besideReader } from '../decode/kinds/read-kind.js';
import { bareKeyOf, tagFilterOf, unnest, variantConfig, variantSlot } from '../decode/kinds/read-variant.js';
import { encodeAny } from '../encode/encode.js';
import { changeVariant } from './change-variant.js';
import { type PatchContext, withinKey } from './context.js';
import { mergePlain } from './merge-plain.js';
import { patchObject } from './patch-object.js';
import { patchUntagged } from './patch-untagged.js';
import { newTagOf } from './patched-tag.js';
import { replaceValue } from './replace.js';
import { isMachine, refuseMove } from './states.js';

/** Gives what a patch makes of a variant. With another tag it is a new value, which keeps no open field of the old. */
export function patchVariant(
  current: Data,
  entry: VariantEntry,
  patch: unknown,
  shape: KindShape,
  context: PatchContext,
): unknown {
  const { layout } = shape.table;
  if (layout === 'external') return patchExternal(current, entry, patch, shape, context);
  const tag = isPlainObject(patch) ? newTagOf(current, entry, patch, shape, context.config.coerce) : undefined;
  if (tag?.entry && isMachine(shape.table)) return refuseMove(entry, context.run, tagPathsOf(shape.table)[0]);
  if (tag) return changeVariant(current, entry, withTag(patch as Data, tag.keys), shape, context);
  if (layout === 'untagged') return patchUntagged(current, entry, patch, shape, context);
  if (!isPlainObject(patch)) return replaceValue(current, patch, shape, context);
  if (layout === 'internal') return patchContent(current, entry, patch, context);

  const content = readKey(patch, layout.content);
  if (hasRawContent(current, entry, content)) return patchRawContent(current, patch, shape, context);
  const patched = withinKey(layout.content, context, (inner) => patchContent(current, entry, content, inner));
  const beside = besideReader(entry, layout.content, context.config)?.(patch, context.run, context.depth);
  if (beside && context.run.failures === 0) {
    keepInput(patched as object, { beside: mergePlain(keptInputs.get(current)?.beside, beside, context) as Data });
  }
  return patched;
}

/** Patches a variant's content, without its tag: its fields, or its bare payload. */
export function patchContent(current: Data, entry: VariantEntry, content: unknown, outer: PatchContext): unknown {
  const { run, depth } = outer;
  const context = { ...outer, config: variantConfig(entry, outer.config) };
  const patch = (fields: Data, at: PatchContext): unknown =>
    patchObject(current, fields, entry.variant, at, taggingOf(entry));
  const key = entry.options.bare ? bareKeyOf(entry, context.config) : undefined;
  if (key !== undefined) {
    const mark = run.count;
    const patched = patch({ [key]: content }, { ...context, depth: depth - 1 });
    unnest(run, mark, key);
    return patched;
  }
  if (content === undefined || (content === null && entry.options.bare)) return patch({}, context);
  if (!isPlainObject(content) || entry.options.bare)
    return variantSlot(entry, context.config).read(content, run, depth);
  return patch(tagFilterOf(entry, context.config)?.(content, run) ?? content, context);
}

function patchExternal(
  current: Data,
  entry: VariantEntry,
  patch: unknown,
  shape: KindShape,
  context: PatchContext,
): unknown {
  const { table } = shape;
  const rawTag = entry === table.fallback ? rawTags.get(current) : undefined;
  const isOwn = (tag: string): boolean => (rawTag === undefined ? tagsOf(entry).includes(tag) : tag === rawTag);
  if (typeof patch === 'string' && isOwn(patch)) return patchContent(current, entry, undefined, context);
  const members = isPlainObject(patch) ? Object.entries(patch).filter(([, content]) => content !== undefined) : [];
  const isNullItself = (tag: string): boolean => {
    const named = entriesByTag(table).get(tag);
    return named?.options.bare === true && bareFieldOf(named) === undefined;
  };
  const others = members.filter(([tag, content]) => !isOwn(tag) && (content !== null || isNullItself(tag)));
  if (!isPlainObject(patch) || others.length > 0) {
    const tag = typeof patch === 'string' ? patch : others[0]?.[0];
    if (isMachine(table) && chooseByTag(shape, tag)) return refuseMove(entry, context.run);
    const kept = [...others, ...members.filter(([own, content]) => isOwn(own) && content !== null)];
    return changeVariant(current, entry, isPlainObject(patch) ? Object.fromEntries(kept) : patch, shape, context);
  }
  const [tag = rawTag ?? entry.tag, content] = members.find(([own]) => isOwn(own)) ?? [];
  if (hasRawContent(current, entry, content)) return patchRawContent(current, patch, shape, context);
  return withinKey(tag, context, (inner) => patchContent(current, entry, content, inner));
}

/** Whether a `fallback` value has, or is to get, a content that is no object, and so no fields to merge. */
function hasRawContent(current: Data, entry: VariantEntry, content: unknown): boolean {
  const { whole, storedTag } = keptInputs.get(current) ?? {};
  if (entry !== entry.table.fallback || entry.options.bare || storedTag !== undefined) return false;
  return whole !== undefined || (content !== undefined && !isPlainObject(content));
}

function patchRawContent(current: Data, patch: Data, shape: KindShape, context: PatchContext): unknown {
  return replaceValue(current, mergePlain(encodeAny(current, shape), patch, context), shape, context);
}
