import { types } from 'node:util';
import { addToPath, type Ancestors, descend, EncodeAbort } from '../../codec-runtime/index.js';
import {
  ANY,
  builtInScalars,
  castOf,
  classify,
  type Collection,
  collections,
  declaredKeysOf,
  hasExcludedPrefix,
  inlineTagging,
  Secret,
  type Shape,
  strayKeysOf,
  type SubtypesShape,
} from '../../model/index.js';
import { ENTRY, findEntry, type KindTable, notAVariant, type VariantEntry } from '../../registry/index.js';
import {
  classOf,
  type Data,
  describe,
  isInstance,
  isPlainObject,
  lineage,
  nameOf,
  writeOwnKey,
} from '../../support/index.js';
import type { EncodeConfig } from './encode-config.js';
import { classSlot, variantWriterSlot } from './write-class.js';

type MaybeVariant = { readonly [ENTRY]?: VariantEntry };

const casts = { string: String, number: Number, boolean: Boolean };

/** Turns any value into plain data, or into `undefined` where it has none. Its own class and the declared one both count. */
export function writeValue(
  value: unknown,
  shape: Shape,
  config: EncodeConfig,
  ancestors: Ancestors,
  depth: number,
): unknown {
  if (value === null || value === undefined) return value;
  if (shape.is === 'scalar' && shape.scalar.is(value)) return shape.scalar.encode?.(value);
  const entry = shape.is === 'any' ? (value as MaybeVariant)[ENTRY] : undefined;
  if (entry) return variantWriterSlot(value, entry, config).write(value as Data, ancestors, depth);
  const found = classify(value);
  if (found.is === 'unreadable') {
    const problem = `passes for a ${found.name}, but its content cannot be read. Unwrap it from its proxy.`;
    throw new EncodeAbort('ENCODE_UNREADABLE', problem);
  }
  const collection = found.is === 'collection' ? found.collection : undefined;
  if (collection && !collection.isKeyed) return writeList(value, collection, shape, config, ancestors, depth);
  if (found.is === 'scalar' && !found.scalar.encode) return undefined;
  const cast = castOf(shape);
  if (cast) return casts[cast](value);
  if (shape.is === 'scalar' && shape.reading === 'exact' && !builtInScalars.includes(shape.scalar)) {
    const problem = `is ${describe(value)}, but its field declares ${nameOf(shape.scalar.type)}. Set one of those.`;
    throw new EncodeAbort('ENCODE_INVALID_SCALAR', problem);
  }
  if (typeof value !== 'object') return found.is === 'scalar' ? found.scalar.encode?.(value) : undefined;
  if (shape.is === 'kind') return writeVariant(value, shape.table, config, ancestors, depth);
  if (found.is === 'scalar') return found.scalar.encode?.(value);
  if (collection && hasEntries(value, collection, shape))
    return writeEntries(value, collection, shape, config, ancestors, depth);
  return writeObject(value as Data, shape, config, ancestors, depth);
}

/** Whether to write an object as a map or a record. A plain object may instead be the data of the declared class. */
function hasEntries(value: object, collection: Collection, shape: Shape): boolean {
  if (collection !== collections.record) return true;
  if (!('element' in shape)) return shape.is !== 'class' && shape.is !== 'subtypes';
  const { element } = shape;
  if (collections[shape.is].isKeyed || element.is !== 'class') return true;
  // `@ValidateNested({ each: true })` reads as a list, yet may decorate a record. A transform may pick one element.
  const keys = declaredKeysOf(element.target);
  return Object.entries(value).every(([key, member]) => !keys.has(key) || isInstance(member, element.target));
}

function writeObject(value: Data, shape: Shape, config: EncodeConfig, ancestors: Ancestors, depth: number): unknown {
  // A collection is declared, but the value is one object.
  if ('element' in shape) return writeObject(value, shape.element, config, ancestors, depth);
  if (shape.is === 'subtypes') return writeSubtype(value, shape, config, ancestors, depth);
  const declared = shape.is === 'class' ? shape.target : undefined;
  const entry = (value as MaybeVariant)[ENTRY];
  if (entry) return variantWriterSlot(value, entry, config, declared).write(value, ancestors, depth);
  if (types.isBoxedPrimitive(value)) return writeValue(value.valueOf(), ANY, config, ancestors, depth);
  const prototype: object = declared && isPlainObject(value) ? declared.prototype : Object.getPrototypeOf(value);
  return classSlot(prototype, config, declared).write(value, ancestors, depth);
}

/** Writes a variant as one kind lists it: a kind around its own may have another layout, or other tags. */
function writeVariant(
  value: object,
  table: KindTable,
  config: EncodeConfig,
  ancestors: Ancestors,
  depth: number,
): unknown {
  const entry = findEntry(table, value);
  if (entry) return variantWriterSlot(value, entry, config).write(value as Data, ancestors, depth);
  const cause = notAVariant(table, value, 'The field');
  throw new EncodeAbort('ENCODE_NOT_A_VARIANT', `holds the wrong thing. ${cause.message}`, { cause });
}

function writeList(
  list: object,
  collection: Collection,
  shape: Shape,
  config: EncodeConfig,
  ancestors: Ancestors,
  depth: number,
): unknown[] {
  descend(list, ancestors, depth);
  const element = 'element' in shape ? shape.element : shape;
  const members: unknown[] = Array.isArray(list) ? list : Array.from(collection.entries(list), ([, member]) => member);
  const written: unknown[] = [];
  let at = 0;
  try {
    for (; at < members.length; at++) {
      const data = writeValue(members[at], element, config, ancestors, depth + 1);
      if (data !== undefined || !(members[at] instanceof Secret)) written.push(data ?? null);
    }
  } catch (error) {
    throw addToPath(at, error);
  }
  return written;
}

function writeEntries(
  owner: object,
  collection: Collection,
  shape: Shape,
  config: EncodeConfig,
  ancestors: Ancestors,
  depth: number,
): Data {
  descend(owner, ancestors, depth);
  const written: Data = {};
  // The serializer's options hold for the keys of a plain object, but not for those of a map or a declared record.
  const isLoose = collection === collections.record && !('element' in shape);
  if (isLoose && config.settings.strategy === 'excludeAll') return written;
  const element = 'element' in shape ? shape.element : isLoose ? ANY : shape;
  const strays = strayKeysOf(owner);
  for (const [key, member] of collection.entries(owner)) {
    const name = String(typeof key === 'object' ? '' : key);
    if (typeof key === 'object' || Object.hasOwn(written, name)) {
      const problem = 'is a Map whose keys are not distinct strings or numbers. Give it a @Transform.';
      throw new EncodeAbort('ENCODE_MAP_KEY', problem);
    }
    if (strays?.has(name) || (isLoose && hasExcludedPrefix(name, config.settings))) continue;
    try {
      const data = writeValue(member, element, config, ancestors, depth + 1);
      if (data !== undefined) writeOwnKey(written, name, data);
    } catch (error) {
      throw addToPath(name, error);
    }
  }
  return written;
}

function writeSubtype(
  value: Data,
  shape: SubtypesShape,
  config: EncodeConfig,
  ancestors: Ancestors,
  depth: number,
): unknown {
  const { property: key, classes } = shape;
  const nearest = lineage(classOf(value)).find((owner) => [...classes.values()].includes(owner));
  const [tag, target] = [...classes].find(([name, of]) => (nearest ? of === nearest : name === value[key])) ?? [];
  if (!target)
    throw new EncodeAbort('ENCODE_NOT_A_VARIANT', 'is none of the subTypes in its @Type. List its class there.');
  const prototype: object = isPlainObject(value) ? target.prototype : Object.getPrototypeOf(value);
  return classSlot(prototype, config, target, shape, inlineTagging(key, tag)).write(value, ancestors, depth);
}
