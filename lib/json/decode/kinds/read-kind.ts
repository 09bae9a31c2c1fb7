import type { DecodeRun } from '../../../codec-runtime/index.js';
import {
  checkTagFieldName,
  keepInput,
  type KindShape,
  plainTagKeyOf,
  renamedTagKeyOf,
  tagFieldNameOf,
  usesTaggedBy,
} from '../../../model/index.js';
import { findEntry, type VariantEntry } from '../../../registry/index.js';
import { type Data, isData, readKey, writeOwnKey } from '../../../support/index.js';
import type { DecodeConfig, Reader, Slot } from '../config.js';
import { refuseKey } from '../other-keys.js';
import { readPlain } from '../read-plain.js';
import { chooseByTag, chooserOf, noteTag } from './choose-variant.js';
import { generateDispatch } from './generate-dispatch.js';
import { untaggedReader } from './read-untagged.js';
import { instanceSlot, variantConfig, variantSlot } from './read-variant.js';
import { notAnObject } from './refuse-tag.js';
import { tagTreeOf } from './tag-tree.js';
import { tagRemover } from './without-tag.js';

/** Makes the reader of a kind, in its layout. */
export function kindReader(shape: KindShape, config: DecodeConfig): Reader {
  const { table } = shape;
  const { layout } = table;
  checkTagFieldName(table);
  if (layout === 'untagged') return untaggedReader(shape, config);
  const slots = table.entries.map((entry) => variantSlot(entry, config));
  if (layout === 'internal') return internalReader(shape, slots, config);
  const read =
    layout === 'external' ? externalReader(shape, slots) : adjacentReader(shape, slots, layout.content, config);
  return takingVariants(shape, config, read);
}

/** Lets an instance of a variant be given as input. Its fields are not wrapped as the layout wraps them in JSON. */
function takingVariants(shape: KindShape, config: DecodeConfig, read: Reader): Reader {
  const { table } = shape;
  const { prototype } = table.kind;
  const slots = table.entries.map((entry) => instanceSlot(entry, variantConfig(entry, config)));
  return (input, run, depth) => {
    const own = Object.prototype.isPrototypeOf.call(prototype, input as object) && findEntry(table, input);
    // Reading a fallback's fields would lose its tag.
    if (!own || own === table.fallback) return read(input, run, depth);
    return chooseByTag(shape, own.tag, run) ? (slots[own.index] as Slot).read(input, run, depth) : input;
  };
}

function internalReader(shape: KindShape, slots: readonly Slot[], { coerce }: DecodeConfig): Reader {
  const { table, only } = shape;
  const choose = chooserOf(shape, coerce);
  const key = plainTagKeyOf(table);
  const read: Reader = (input, run, depth) => {
    if (!isData(input)) return notAnObject(table, input, run);
    // A variant may be passed in as it is, without the keys of its tag.
    const own = key === undefined || input[key] === undefined ? findEntry(table, input) : undefined;
    const choice = own ? chooseByTag(shape, own.tag, run, key) : choose(input, run);
    return choice ? noteTag(choice, (slots[choice.entry.index] as Slot).read(input, run, depth)) : input;
  };
  const root = tagTreeOf(table, coerce);
  const allowedSlotOf = (entry: VariantEntry): Slot | undefined =>
    only && entry !== only ? undefined : slots[entry.index];
  const dispatch = root && generateDispatch(root, allowedSlotOf, read);
  if (!dispatch || key !== undefined) return dispatch ?? read;
  // An instance lacks the keys of `taggedBy`, so the dispatch could take it for the variant that is tagged by their
  // absence.
  const { prototype } = table.kind;
  return (input, run, depth) =>
    Object.prototype.isPrototypeOf.call(prototype, input as object)
      ? read(input, run, depth)
      : dispatch(input, run, depth);
}

function externalReader(shape: KindShape, slots: readonly Slot[]): Reader {
  return (input, run, depth) => {
    const [tag, ...others] = typeof input === 'string' ? [input] : isData(input) ? Object.keys(input) : [];
    if (tag === undefined || others.length > 0) {
      run.refuse('invalidTag', `must be an object whose only key is a tag of ${shape.table.name}`);
      return input;
    }
    const choice = chooseByTag(shape, tag, run);
    if (!choice) return input;
    const content = isData(input) ? input[tag] : undefined;
    return noteTag(choice, readContent(choice.entry, slots, input, tag, content, run, depth));
  };
}

function adjacentReader(shape: KindShape, slots: readonly Slot[], key: string, config: DecodeConfig): Reader {
  const { table } = shape;
  const choose = chooserOf(shape, config.coerce);
  const besides = table.entries.map((entry) => besideReader(entry, key, config));
  return (input, run, depth) => {
    if (!isData(input)) return notAnObject(table, input, run);
    const choice = choose(input, run);
    if (!choice) return input;
    const value = readContent(choice.entry, slots, input, key, readKey(input, key), run, depth);
    const beside = besides[choice.entry.index]?.(input, run, depth);
    if (beside && run.failures === 0) keepInput(value as object, { beside });
    return noteTag(choice, value);
  };
}

/** Makes what keeps or refuses the keys beside a variant's tag and content. Nothing where they are dropped. */
export function besideReader(
  entry: VariantEntry,
  contentKey: string,
  outer: DecodeConfig,
): ((input: Data, run: DecodeRun, depth: number) => Data | undefined) | undefined {
  const { table, options, tag } = entry;
  const config = variantConfig(entry, outer);
  if (config.mode === 'strip') return undefined;
  const name = tagFieldNameOf(table);
  const ownMarks = options.taggedBy ?? { [name]: tag, [renamedTagKeyOf(table) ?? name]: tag };
  const keepsTag = entry === table.fallback && usesTaggedBy(table);
  const removeTag = tagRemover({ ...(!keepsTag && ownMarks), [contentKey]: tag }, config);
  return (input, run, depth) => {
    const others = Object.entries(removeTag(input, run));
    const beside: Data = {};
    for (const [other, member] of others) {
      if (config.mode === 'reject') refuseKey(other, run);
      else writeOwnKey(beside, other, readPlain(member, run, depth + 1));
    }
    return others.length > 0 ? beside : undefined;
  };
}

function readContent(
  entry: VariantEntry,
  slots: readonly Slot[],
  input: unknown,
  key: string,
  content: unknown,
  run: DecodeRun,
  depth: number,
): unknown {
  const mark = run.count;
  const { bare } = entry.options;
  // An unknown variant may carry anything.
  const isOpaque = entry === entry.table.fallback && !bare && !isData(content);
  const isEmpty = isOpaque || (content === undefined && !bare);
  const value = (slots[entry.index] as Slot).read(isEmpty ? {} : content, run, depth + 1);
  run.nest(mark, key);
  if (isOpaque) keepInput(value as object, { whole: readPlain(input, run, depth) });
  return value;
}
