import type { Buffer } from 'node:buffer';
import { types } from 'node:util';
import { factoryOf } from '../../registry/construct.js';
import { keptInputs, rawTags } from '../../registry/kept-input.js';
import { entryOf, findEntry } from '../../registry/lookup.js';
import { classOf, isPlainObject, lineage } from '../../registry/objects.js';
import type { KindTable, VariantEntry } from '../../registry/table.js';
import type { AnyClass } from '../../registry/types.js';
import { describe, nameOf } from '../../registry/wording.js';
import { descend, type Trail } from '../encode/writing.js';
import { ANY, type Shape } from '../plan/shape.js';
import { checkTagField, type Tagging, taggingOf } from '../plan/tagging.js';
import { explain, Refusal, under } from '../refusal.js';
import { type TypedArray, typedArrayTypeOf } from '../typed-arrays.js';
import { type Data, put } from '../values.js';
import { elementOf, escapeKey, fieldShape, isStorable, KEPT, MAX_STORED_DEPTH, RAW_TAG, SUBTYPE } from './format.js';
import { checkHasContent, checkSubclass, keysToStore, lost, undeclared } from './restorable.js';

/** Where a value stands: inside which kind, and how far down. */
interface Place {
  readonly table: KindTable;
  readonly trail: Trail;
  readonly depth: number;
}

/** Writes a variant in the stored form, or throws an `EncodeError` where it could not come back. */
export function toStored(table: KindTable, value: unknown): Data {
  const entry = entryOf(table, value, 'toStored');
  try {
    return storeVariant(value as Data, entry, { table, trail: [], depth: 1 });
  } catch (error) {
    throw explain(error, value, 'stored', table.name);
  }
}

function store(value: unknown, shape: Shape, outer: Place): unknown {
  if (typeof value !== 'object' || value === null) return storePrimitive(value);
  const place = { ...outer, depth: outer.depth + 1 };
  descend(value, place.trail, place.depth);
  if (place.depth > MAX_STORED_DEPTH) {
    throw new Refusal('ENCODE_TOO_DEEP', `nests deeper than ${MAX_STORED_DEPTH} levels. Flatten it.`);
  }
  return storeBuiltIn(value, elementOf(shape), place) ?? storeObject(value as Data, shape, place);
}

function storeAt(key: string | number, value: unknown, shape: Shape, place: Place): unknown {
  try {
    return store(value, shape, place);
  } catch (error) {
    throw under(key, error);
  }
}

function storePrimitive(value: unknown): unknown {
  switch (typeof value) {
    case 'string':
      return isStorable(value) ? value : { $string: JSON.stringify(value) };
    case 'number':
      if (Object.is(value, -0)) return { $number: '-0' };
      return Number.isFinite(value) ? value : { $number: String(value) };
    case 'bigint':
      return { $bigint: String(value) };
    case 'undefined':
      return { $undefined: true };
    case 'function':
    case 'symbol':
      throw lost(`is ${describe(value)}, which is not data. Make it a method, or a #private field.`);
    default:
      return value;
  }
}

function storeBuiltIn(value: object, element: Shape, place: Place): unknown {
  if (isPlainObject(value)) return undefined;
  const typed = typedArrayTypeOf(value);
  const isBuiltIn = typed || Array.isArray(value) || types.isDate(value) || types.isSet(value) || types.isMap(value);
  if (!isBuiltIn) return undefined;
  if (typed?.name === 'Buffer') return { $Buffer: (value as Buffer).toString('base64') };
  if (lineage(value.constructor).length > (typed ? 2 : 1)) {
    throw lost(`is ${nameOf(value.constructor)}, a subclass of a built-in class. Use the built-in class itself.`);
  }
  if (typed) return { [`$${typed.name}`]: Array.from(value as TypedArray, storePrimitive) };
  if (types.isDate(value)) return { $date: value.toJSON() };
  if (types.isMap(value)) {
    return {
      $map: [...value].map(([key, held], at) => [storeAt(at, key, ANY, place), storeAt(at, held, element, place)]),
    };
  }
  const members = Array.from(value as Iterable<unknown>, (member, at) => storeAt(at, member, element, place));
  return Array.isArray(value) ? members : { $set: members };
}

function storeObject(value: Data, shape: Shape, place: Place): unknown {
  const declared = shape.is === 'record' ? ANY : elementOf(shape);
  if (declared.is === 'kind') {
    const entry = findEntry(declared.table, value);
    if (entry) return storeVariant(value, entry, place);
    throw lost(`is ${describe(value)}, not a variant of ${declared.table.name}. Build it with new or decode().`);
  }
  if (isPlainObject(value as unknown)) {
    const stored = storeFields(value, Object.keys(value), () => (shape.is === 'record' ? shape.element : ANY), place);
    const isWrapped = declared.is === 'class' || declared.is === 'subtypes' || keptInputs.get(value)?.isWrapped;
    return isWrapped ? { $object: stored } : stored;
  }
  const sibling = findEntry(place.table, value);
  if (!sibling) checkHasContent(value);
  const target = classOf(value);
  if (declared.is === 'class' && declared.target === target) return storeInstance(value, target, undefined, place);
  const subtype = declared.is === 'subtypes' ? [...declared.classes].find(([, of]) => of === target) : undefined;
  if (subtype) return { [SUBTYPE]: subtype[0], ...storeInstance(value, target, undefined, place) };
  if (sibling) return { $variant: storeVariant(value, sibling, place) };
  throw undeclared(value);
}

function storeVariant(value: Data, entry: VariantEntry, outer: Place): Data {
  const tagging = taggingOf(entry);
  checkTagField(value, tagging);
  if (classOf(value) !== entry.variant) checkSubclass(value, entry);
  const place = { ...outer, table: entry.table };
  const fields = storeInstance(value, entry.variant, tagging, place);
  const { storedTag, marks: _marks, ...kept } = keptInputs.get(value) ?? {};
  // What came from a client was never validated as the variant that it names, and so must not open as that later.
  if (storedTag === undefined && rawTags.has(value)) fields[RAW_TAG] = storePrimitive(rawTags.get(value));
  if (Object.keys(kept).length > 0) fields[KEPT] = store(kept, ANY, place);
  if (Object.hasOwn(fields, tagging.key) || !isStorable(tagging.key) || !isStorable(entry.tag)) {
    throw lost('has a tag or a discriminator that the stored form cannot hold. Choose another.');
  }
  return { [tagging.key]: storedTag ?? entry.tag, ...fields };
}

function storeInstance(value: Data, target: AnyClass, tagging: Tagging | undefined, place: Place): Data {
  // This throws for a class that cannot be built.
  factoryOf(target);
  const keys = Object.keys(value).filter((key) => key !== tagging?.key);
  return storeFields(value, keysToStore(value, keys, target, tagging), (key) => fieldShape(target, key), place);
}

function storeFields(value: Data, keys: readonly string[], shapeOf: (key: string) => Shape, place: Place): Data {
  const stored: Data = {};
  for (const key of keys) put(stored, escapeKey(key), storeAt(key, value[key], shapeOf(key), place));
  for (const [mark, held] of Object.entries(keptInputs.get(value)?.marks ?? {}))
    put(stored, mark, store(held, ANY, place));
  return stored;
}
