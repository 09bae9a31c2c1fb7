import { types } from 'node:util';
import { ENTRY, findEntry, notAVariant } from '../../registry/lookup.js';
import { hasToJson, isPlainObject, lineage } from '../../registry/objects.js';
import { kindRecords } from '../../registry/records.js';
import { type KindTable, tableOf, type VariantEntry } from '../../registry/table.js';
import { ANY, castOf, type Shape, type SubtypesShape } from '../plan/shape.js';
import { transformedKeysOf } from '../plan/transformer-metadata.js';
import { Refusal, under } from '../refusal.js';
import { type TypedArray, typedArrayTypeOf } from '../typed-arrays.js';
import { type Data, put } from '../values.js';
import { classSlot, variantSlot } from './write-class.js';
import { descend, type Style, type Trail } from './writing.js';

const casts = { string: String, number: Number, boolean: Boolean };

/** Turns any value into plain data. Its own class counts; the declared shape only adds what the value cannot say. */
export function writeValue(value: unknown, shape: Shape, style: Style, trail: Trail, depth: number): unknown {
  if (value === null || value === undefined) return value;
  const cast = castOf(shape);
  if (cast && !isCollection(value)) return casts[cast](value);
  if (typeof value !== 'object') return writePrimitive(value);
  if (Array.isArray(value)) return writeList(value, value, shape, style, trail, depth);
  if (shape.is === 'kind' && !types.isSet(value)) return writeVariant(value, shape.table, style, trail, depth);
  const entry = (value as { [ENTRY]?: VariantEntry })[ENTRY];
  if (entry && shape.is !== 'subtypes') return variantSlot(value, entry, style).write(value as Data, trail, depth);
  if (isPlainObject(value)) {
    // The decorators of the declared class hold for a look-alike too, or its excluded fields would go out.
    if (shape.is === 'class') return classSlot(shape.target.prototype, style).write(value, trail, depth);
    if (shape.is === 'subtypes') return writeSubtype(value, shape, style, trail, depth);
    return writeEntries(value, Object.keys(value), (key) => value[key], shape, style, trail, depth);
  }
  if (types.isDate(value)) return writeDate(value);
  if (types.isSet(value)) return writeList(value, [...value], shape, style, trail, depth);
  if (types.isMap(value)) return writeEntries(value, value.keys(), (key) => value.get(key), shape, style, trail, depth);
  if (typedArrayTypeOf(value)) return Array.from(value as TypedArray, writePrimitive);
  if (types.isBoxedPrimitive(value)) return writePrimitive(value.valueOf());
  if (shape.is === 'subtypes') return writeSubtype(value, shape, style, trail, depth);
  return classSlot(Object.getPrototypeOf(value), style).write(value as Data, trail, depth);
}

/** Writes a variant as one kind lists it: a kind around its own may have another layout, or other tags. */
function writeVariant(value: object, table: KindTable, style: Style, trail: Trail, depth: number): unknown {
  const entry = findEntry(table, value);
  if (entry) return variantSlot(value, entry, style).write(value as Data, trail, depth);
  const cause = notAVariant(table, value, 'The field');
  throw new Refusal('ENCODE_NOT_A_VARIANT', `holds the wrong thing. ${cause.message}`, { cause });
}

/** Whether a class is left to write itself, as `URL` and decimal types do. Refuses a stray subclass of a kind. */
export function writesItself(prototype: object): boolean {
  const kind = lineage(prototype.constructor).find((candidate) => kindRecords.has(candidate));
  if (kind) throw notAVariant(tableOf(kind, 'encode'), Object.create(prototype), 'encode');
  return hasToJson(prototype) && transformedKeysOf(prototype.constructor).length === 0;
}

function isCollection(value: unknown): boolean {
  return typeof value === 'object' && (Array.isArray(value) || types.isSet(value));
}

function writePrimitive(value: unknown): unknown {
  if (typeof value === 'bigint') return String(value);
  return typeof value === 'function' || typeof value === 'symbol' ? undefined : value;
}

function writeDate(date: Date): string {
  if (Number.isNaN(date.getTime())) throw new Refusal('ENCODE_INVALID_DATE', 'is an invalid Date. Set a valid one.');
  return date.toISOString();
}

function writeList(owner: object, list: unknown[], shape: Shape, style: Style, trail: Trail, depth: number): unknown[] {
  descend(owner, trail, depth);
  const element = 'element' in shape ? shape.element : shape;
  const written = new Array<unknown>(list.length);
  let at = 0;
  try {
    for (; at < list.length; at++) written[at] = writeValue(list[at], element, style, trail, depth + 1) ?? null;
  } catch (error) {
    throw under(at, error);
  }
  return written;
}

function writeEntries<Key>(
  owner: object,
  keys: Iterable<Key>,
  get: (key: Key) => unknown,
  shape: Shape,
  style: Style,
  trail: Trail,
  depth: number,
): Data {
  descend(owner, trail, depth);
  const element = 'element' in shape ? shape.element : types.isMap(owner) ? shape : ANY;
  const written: Data = {};
  for (const key of keys) {
    const name = String(typeof key === 'object' ? '' : key);
    if (typeof key === 'object' || Object.hasOwn(written, name)) {
      throw new Refusal(
        'ENCODE_MAP_KEY',
        'is a Map whose keys are not distinct strings or numbers. Give it a @Transform.',
      );
    }
    try {
      const member = writeValue(get(key), element, style, trail, depth + 1);
      if (member !== undefined) put(written, name, member);
    } catch (error) {
      throw under(name, error);
    }
  }
  return written;
}

function writeSubtype(value: object, shape: SubtypesShape, style: Style, trail: Trail, depth: number): unknown {
  const { property: key, classes } = shape;
  const owners = lineage(value.constructor);
  const nearest = owners.find((owner) => [...classes.values()].includes(owner));
  const [tag, target] =
    [...classes].find(([name, of]) => (nearest ? of === nearest : name === (value as Data)[key])) ?? [];
  if (!target) throw new Refusal('ENCODE_NOT_A_VARIANT', 'is none of the subTypes in its @Type. List its class there.');
  const prototype: object = nearest ? Object.getPrototypeOf(value) : target.prototype;
  return classSlot(prototype, style, shape, { key, tag, inline: true }).write(value as Data, trail, depth);
}
