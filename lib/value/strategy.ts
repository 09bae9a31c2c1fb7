import { isDeepStrictEqual } from 'node:util';
import {
  type Classified,
  classify,
  type CollectionName,
  collections,
  dataKeysOf,
  declaredScalarOf,
  hasOwnJson,
  isErrorVariant,
  modelOf,
  type ScalarType,
  usesPrivateFields,
} from '../model/index.js';
import { nearestVariant } from '../registry/index.js';
import { classOf, isPlainObject, MatchError, perClass } from '../support/index.js';

/**
 * How `equals` and `clone` treat an instance that is neither a scalar nor a collection: by its fields, its bytes, or its
 * string, as for a `RegExp`. Errors and `opaque` objects, such as a promise, are shared and not copied.
 */
export type CopyStrategy = 'fields' | 'memory' | 'text' | 'error' | 'opaque';

// By tag, not by `instanceof`, so that values from another realm (a `vm` context, a test runner) count too.
const strategiesByTag: Readonly<Record<string, CopyStrategy>> = {
  '[object Object]': 'fields',
  '[object ArrayBuffer]': 'memory',
  '[object DataView]': 'memory',
  '[object RegExp]': 'text',
  '[object URL]': 'text',
  '[object URLSearchParams]': 'text',
  '[object Error]': 'error',
};

/** The strategy for an instance or a plain object. */
export function copyStrategyOf(value: object): CopyStrategy {
  if (isErrorVariant(value)) return 'fields';
  const hasFields = (): boolean => Object.keys(value).length > 0;
  const strategy = strategiesByTag[Object.prototype.toString.call(value)] ?? (hasFields() ? 'fields' : 'opaque');
  const hidesItsState = strategy === 'fields' && usesPrivateFields(value) && (hasOwnJson(value) || !hasFields());
  return hidesItsState ? 'opaque' : strategy;
}

/** Whether generated code can compare and copy every instance of this one's class by its fields alone. */
export function isAllFields(sample: object): boolean {
  const isOrdinary = classify(sample).is === 'instance' && !(Symbol.toStringTag in sample) && !isErrorVariant(sample);
  return isOrdinary && copyStrategyOf(sample) === 'fields' && !usesPrivateFields(sample) && !comparesItself(sample);
}

/** The fields by which an object is compared. An error has a message even where it owns none. */
export function comparedFieldsOf(value: object): [string, unknown][] {
  if (!isErrorVariant(value)) return Object.entries(value);
  return [...new Set([...dataKeysOf(value), 'message'])].map((key) => [key, Reflect.get(value, key)]);
}

/** Value classes such as Luxon's dates keep caches in their fields, and know best. */
export function comparesItself(value: object): value is { equals(other: object): unknown } {
  const equals: unknown = Object.getPrototypeOf(value)?.equals;
  return typeof equals === 'function' && !ArrayBuffer.isView(value) && !nearestVariant(classOf(value));
}

/** Classifies a value, and refuses one whose content cannot be read. */
export function classifyReadable(value: object, operation: string): Classified {
  const found = classify(value);
  if (found.is !== 'unreadable') return found;
  throw new MatchError(
    'VALUE_UNREADABLE',
    `${operation} met an object that passes for a ${found.name}, but cannot be read as one. Hold the ${found.name} itself, not a proxy of it.`,
  );
}

/** The bytes of an `ArrayBuffer` or a `DataView`. */
export function bytesOf(memory: object): Uint8Array {
  return ArrayBuffer.isView(memory)
    ? new Uint8Array(memory.buffer, memory.byteOffset, memory.byteLength)
    : new Uint8Array(memory as ArrayBuffer);
}

const NONE: ReadonlyMap<string, ScalarType> = new Map();

const scalarsOfClass = perClass((target): ReadonlyMap<string, ScalarType> => {
  const scalars = new Map<string, ScalarType>();
  for (const { key, held } of modelOf(target).fields.values()) {
    const scalar = held?.by === '@Holds' ? declaredScalarOf(held.kind()) : undefined;
    if (scalar) scalars.set(key, scalarOfField(scalar, [held?.as ?? []].flat()));
  }
  return scalars;
});

/** For a scalar whose class is `Array` or `Object`, treats the field's collections and the scalars in them as one value. */
function scalarOfField(scalar: ScalarType, around: readonly CollectionName[]): ScalarType {
  const isMistaken = around.length > 0 && Object.values(collections).some(({ create }) => scalar.is(create()));
  if (!isMistaken) return scalar;
  const mapLeaves = (value: unknown, change: (leaf: unknown) => unknown, level = 0): unknown => {
    if (level === around.length) return scalar.is(value) ? change(value) : value;
    const found = classify(value);
    if (found.is !== 'collection') return value;
    const { create, entries, add } = found.collection;
    const mapped: unknown = create();
    for (const [key, member] of entries(value)) add(mapped, key, mapLeaves(member, change, level + 1));
    return mapped;
  };
  // Each encoded value is wrapped in an array, so that a `Set` does not merge equal ones.
  const jsonOf = (value: unknown): unknown => mapLeaves(value, (leaf) => [scalar.encode?.(leaf)]);
  return {
    ...scalar,
    is: (value) => classify(value).is === 'collection',
    encode: jsonOf,
    equals: (a, b) => isDeepStrictEqual(jsonOf(a), jsonOf(b)),
    clone: (value) => mapLeaves(value, scalar.clone),
  };
}

/** The scalars that an object's class declares with `scalar()`, by the field that holds them at whatever depth. */
export function declaredScalarsOf(value: object): ReadonlyMap<string, ScalarType> {
  return isPlainObject(value) ? NONE : scalarsOfClass(classOf(value));
}
