import {
  ANY,
  collections,
  hasTagAmongFields,
  type InputPlan,
  type KindShape,
  type Shape,
  wireTagOf,
  withTag,
} from '../../model/index.js';
import type { KindTable, VariantEntry } from '../../registry/index.js';
import { type Data, isPlainObject, readKey, writeOwnKey } from '../../support/index.js';
import { chooseByTag, chooserOf } from '../decode/kinds/choose-variant.js';
import { bareKeyOf, variantPlan, variantConfig } from '../decode/kinds/read-variant.js';
import { inputPlanOf } from '../decode/read-class.js';
import { slotOf } from '../decode/read-shape.js';
import type { DecodeConfig } from '../decode/config.js';
import { mergePlain } from './merge-plain.js';
import { isNullable } from './nullable.js';
import type { Place } from './place.js';

/** A class that may read an object, in the config of its fields. */
type Taker = readonly [InputPlan, DecodeConfig];

/** Decodes a patch that has nothing to be merged into. */
export function readAsNew(patch: unknown, shape: Shape, place: Place): unknown {
  return slotOf(shape, place.config).read(withoutRemovals(patch, shape, place), place.run, place.depth);
}

/** In a new value there is nothing for `null` to remove. It stays only where it is a nullable field's value. */
export function withoutRemovals(patch: unknown, shape: Shape, place: Place): unknown {
  if (!isPlainObject(patch)) return patch;
  const { config } = place;
  place.run.enter(place.depth);
  if (shape.is === 'kind') {
    const known = place.trials?.inputs.get(patch) ?? new Map<KindTable, unknown>();
    place.trials?.inputs.set(patch, known);
    if (!known.has(shape.table)) known.set(shape.table, variantWithoutRemovals(patch, shape, place));
    return known.get(shape.table);
  }
  if (shape.is === 'class') return fieldsWithoutRemovals(patch, [[inputPlanOf(shape.target, config), config]], place);
  const subtype = shape.is === 'subtypes' ? shape.classes.get(readKey(patch, shape.property)) : undefined;
  if (subtype) return withoutRemovals(patch, { is: 'class', target: subtype }, place);
  if (!('element' in shape) || !collections[shape.is].isKeyed) return mergePlain(undefined, patch, place);
  const members = Object.entries(patch).filter(([, member]) => member !== null);
  const inner = { ...place, depth: place.depth + 1 };
  return Object.fromEntries(members.map(([key, member]) => [key, withoutRemovals(member, shape.element, inner)]));
}

function fieldsWithoutRemovals(patch: Data, takers: readonly Taker[], place: Place): Data {
  const input: Data = {};
  for (const [key, given] of Object.entries(patch)) {
    const fields = takers.flatMap(([plan, config]) =>
      plan.fields
        .filter(({ name, otherName }) => key === name || key === otherName)
        .map((field) => ({ field, plan, config })),
    );
    if (given === null && !fields.some(({ field, plan }) => isNullable(field, plan, patch, place))) continue;
    const inner = { ...place, config: fields[0]?.config ?? place.config, depth: place.depth + 1 };
    writeOwnKey(input, key, withoutRemovals(given, fields[0]?.field.shape ?? ANY, inner));
  }
  return input;
}

function variantWithoutRemovals(patch: Data, shape: KindShape, place: Place): unknown {
  const { layout, entries, fallback } = shape.table;
  const { config } = place;
  const inner = { ...place, depth: place.depth + 1 };
  const present = Object.fromEntries(Object.entries(patch).filter(([, given]) => given !== null));
  if (layout === 'external') {
    // A lone `null` may be a bare variant's content.
    const tagged = Object.entries(Object.keys(present).length > 0 ? present : patch);
    const [tag, content] = tagged[0] ?? [];
    const entry = tagged.length === 1 ? chooseByTag(shape, tag)?.entry : undefined;
    return entry ? { [tag as string]: contentWithoutRemovals(content, entry, inner) } : present;
  }
  const choose = chooserOf(shape, config.coerce);
  const first = choose(patch)?.entry;
  const entry = first && first !== fallback ? first : choose(present)?.entry;
  if (!entry) {
    const tried = layout === 'untagged' ? entries.filter(({ options }) => !options.bare) : [];
    return fieldsWithoutRemovals(
      patch,
      tried.map((it) => takerOf(it, config)),
      place,
    );
  }
  let input: Data;
  if (hasTagAmongFields(entry)) {
    input = contentWithoutRemovals(patch, entry, place) as Data;
  } else {
    const { content: key } = layout as { content: string };
    const content = readKey(entry.options.bare ? patch : present, key);
    input = mergePlain(undefined, { ...patch, [key]: null }, place) as Data;
    if (content !== undefined) writeOwnKey(input, key, contentWithoutRemovals(content, entry, inner));
  }
  // A tag may be `null` too.
  return entry.options.taggedBy && entry !== fallback ? withTag(input, wireTagOf(entry)) : input;
}

function contentWithoutRemovals(content: unknown, entry: VariantEntry, place: Place): unknown {
  if (!isPlainObject(content)) return content;
  const taker = takerOf(entry, place.config);
  const key = entry.options.bare ? bareKeyOf(entry, place.config) : undefined;
  if (key === undefined) return fieldsWithoutRemovals(content, [taker], place);
  return fieldsWithoutRemovals({ [key]: content }, [taker], { ...place, depth: place.depth - 1 })[key];
}

function takerOf(entry: VariantEntry, config: DecodeConfig): Taker {
  return [variantPlan(entry, config), variantConfig(entry, config)];
}
