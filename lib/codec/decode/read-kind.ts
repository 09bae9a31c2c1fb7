import { keepInput, rawTags } from '../../registry/kept-input.js';
import { findEntry } from '../../registry/lookup.js';
import type { KindTable, VariantEntry } from '../../registry/table.js';
import type { KeyMode } from '../plan/input-plan.js';
import type { KindShape } from '../plan/shape.js';
import { taggingOf } from '../plan/tagging.js';
import { entriesByTag, refuseTag } from '../tags.js';
import { type Data, isObject, put, take } from '../values.js';
import { generateDispatch } from './generate-reader.js';
import { refuseKey } from './other-keys.js';
import { classReader } from './read-class.js';
import { readPlain } from './read-plain.js';
import { untaggedReader } from './read-untagged.js';
import type { Run } from './run.js';
import { type Reader, type Scope, scopeOf, type Slot, slotFor } from './scope.js';

/** Finds the variant that a tag names, or reports why there is none. `key` is where the tag stands. */
type Chooser = (tag: unknown, run: Run, key?: string) => VariantEntry | undefined;

/** What happens to a variant's unknown keys. */
export function modeOf(entry: VariantEntry, override: KeyMode | undefined): KeyMode {
  const mode = override ?? entry.table.unknownKeys;
  return entry === entry.table.fallback && mode !== 'keep' ? 'fallback' : mode;
}

/** The slot that reads the fields of a variant, wherever the layout puts them. */
export function variantSlot(entry: VariantEntry, outer: Scope): Slot {
  const scope = scopeOf({ ...outer, mode: modeOf(entry, outer.override) });
  return slotFor(scope, entry, () => classReader(entry.variant, scope, taggingOf(entry)));
}

/** Makes the reader of a kind, in its layout. */
export function kindReader(shape: KindShape, scope: Scope): Reader {
  const { table, only } = shape;
  const { layout } = table;
  if (layout === 'untagged') return untaggedReader(table, only ? [only] : table.entries, scope);
  const slots = table.entries.map((entry) => variantSlot(entry, scope));
  const choose = chooser(shape);
  if (layout === 'external') return externalReader(table, slots, choose);
  if (layout !== 'internal') return adjacentReader(table, slots, choose, layout.content, scope);
  return internalReader(shape, slots, choose);
}

function internalReader({ table, only }: KindShape, slots: readonly Slot[], choose: Chooser): Reader {
  const key = table.discriminator;
  const read: Reader = (input, run, depth) => {
    if (!isObject(input)) return notAnObject(table, input, run);
    // A variant without a tag field may be passed in as it is.
    const tag = input[key] === undefined ? findEntry(table, input)?.tag : input[key];
    const entry = choose(tag, run, key);
    return entry ? noteTag(entry, tag, (slots[entry.index] as Slot).read(input, run, depth)) : input;
  };
  const byTag = new Map((only ? [only] : table.entries).map(({ tag, index }) => [tag, slots[index] as Slot]));
  return generateDispatch(key, byTag, read) ?? read;
}

function chooser({ table, only }: KindShape): Chooser {
  const byTag = entriesByTag(table);
  return (tag, run, key) => {
    const entry = typeof tag === 'string' ? (byTag.get(tag) ?? table.fallback) : undefined;
    if (entry && (!only || entry === only)) return entry;
    if (!run.full) run.refuse(...refuseTag(table, tag, only), key);
    return undefined;
  };
}

function externalReader(table: KindTable, slots: readonly Slot[], choose: Chooser): Reader {
  return (input, run, depth) => {
    const [tag, ...others] = typeof input === 'string' ? [input] : isObject(input) ? Object.keys(input) : [];
    if (tag === undefined || others.length > 0) {
      run.refuse('invalidTag', `must be an object whose only key is a tag of ${table.name}`);
      return input;
    }
    const entry = choose(tag, run);
    if (!entry) return input;
    const content = isObject(input) ? input[tag] : undefined;
    return noteTag(entry, tag, readContent(entry, slots, input, tag, content, run, depth));
  };
}

function adjacentReader(table: KindTable, slots: readonly Slot[], choose: Chooser, key: string, scope: Scope): Reader {
  const { discriminator } = table;
  return (input, run, depth) => {
    if (!isObject(input)) return notAnObject(table, input, run);
    const tag = input[discriminator];
    const entry = choose(tag, run, discriminator);
    if (!entry) return input;
    const value = readContent(entry, slots, input, key, take(input, key), run, depth);
    const mode = modeOf(entry, scope.override);
    const others = mode === 'strip' ? [] : Object.keys(input).filter((at) => at !== key && at !== discriminator);
    const beside: Data = {};
    for (const other of others) {
      if (mode === 'reject') refuseKey(other, run);
      else put(beside, other, readPlain(input[other], run, depth + 1));
    }
    if (others.length > 0 && run.failures === 0) keepInput(value as object, { beside });
    return noteTag(entry, tag, value);
  };
}

function readContent(
  entry: VariantEntry,
  slots: readonly Slot[],
  input: unknown,
  key: string,
  content: unknown,
  run: Run,
  depth: number,
): unknown {
  const mark = run.count;
  // An unknown variant may carry anything.
  const isOpaque = entry === entry.table.fallback && !isObject(content);
  const value = (slots[entry.index] as Slot).read(isOpaque || content === undefined ? {} : content, run, depth + 1);
  run.nest(mark, key);
  if (isOpaque) keepInput(value as object, { whole: readPlain(input, run, depth) });
  return value;
}

function noteTag(entry: VariantEntry, tag: unknown, value: unknown): unknown {
  const isOwn = entry !== entry.table.fallback || tag === entry.tag || entry.options.aliases?.includes(tag as string);
  if (!isOwn) rawTags.set(value as object, tag as string);
  return value;
}

/** Reports an input that cannot hold a variant at all. */
export function notAnObject({ name }: KindTable, input: unknown, run: Run): unknown {
  const isText = typeof input === 'string' && /^\s*\{/.test(input);
  return run.mismatch(
    input,
    'isObject',
    `must be an object of the kind ${name}${isText ? ', not JSON text: parse it first' : ''}`,
  );
}
