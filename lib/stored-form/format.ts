import { builtInScalars, type Collection, collections, isStorable, type ScalarType, unquote } from '../model/index.js';
import type { Data } from '../support/index.js';

// Every later release must read what this folder writes. docs/stored-form.md describes the format.

/** How deeply a stored value may nest. `JSON.stringify` and PostgreSQL both take this much. */
export const MAX_STORED_DEPTH = 1024;

/** Beside a variant's tag: how many of its kind's upgrades it has been through. It is left out where that is none. */
export const VERSION_KEY = '$version';
/** Beside a `fallback` value's fields: the tag that it came in with. */
export const RAW_TAG = '$rawTag';
/** Beside a variant's fields: the parts of its input that no field holds. */
export const KEPT = '$kept';
/** Beside an object's fields: its name among the `subTypes` of a `@Type`. */
export const SUBTYPE = '$subtype';
/** The format's keys that stand beside fields. */
export const MARKS: readonly string[] = [VERSION_KEY, RAW_TAG, KEPT, SUBTYPE];

/** The only key of the object that stands for `undefined`. */
export const UNDEFINED = '$undefined';
/** The only key of the object around a plain object that stands where a class is declared. */
export const OBJECT = '$object';
/** The only key of the object around a variant of the enclosing kind that no field declares. */
export const VARIANT = '$variant';

const byMarker = <T extends { readonly marker?: string }>(types: readonly T[]): ReadonlyMap<unknown, T> =>
  new Map(types.filter(({ marker }) => marker).map((type) => [type.marker, type]));

/** The scalars that are stored under a marker, as `{ "$date": … }` is. */
export const markedScalars: ReadonlyMap<unknown, ScalarType> = byMarker(builtInScalars);

/** The collections that are stored under a marker, as `{ "$set": … }` is. */
export const markedCollections: ReadonlyMap<unknown, Collection> = byMarker(Object.values(collections));

const MARKERS = new Set([UNDEFINED, OBJECT, VARIANT, ...markedScalars.keys(), ...markedCollections.keys()]);

/** Whether a key has a meaning in the format. */
export function isFormatKey(key: string): boolean {
  return MARKERS.has(key) || MARKS.includes(key);
}

/** The only key of a stored object, where that names one of the format's encodings. */
export function markerOf(stored: Data): string | undefined {
  const keys = Object.keys(stored);
  return keys.length === 1 && MARKERS.has(keys[0]) ? keys[0] : undefined;
}

/** Whether only a field's declaration can bring a scalar back: a user's own, or a `Secret`. */
export function needsDeclaring({ marker, primitive }: ScalarType): boolean {
  return marker === undefined && primitive === undefined;
}

/** Whether JSON has a scalar's type. */
export function isJson({ primitive }: ScalarType): boolean {
  return primitive !== undefined && primitive !== 'bigint';
}

/** The keys and members under a collection's marker, or `undefined` where they are malformed. */
export function entriesUnder({ isKeyed }: Collection, content: unknown): [unknown, unknown][] | undefined {
  if (!Array.isArray(content)) return undefined;
  if (!isKeyed) return [...content.entries()];
  return content.every((pair) => Array.isArray(pair) && pair.length === 2) ? content : undefined;
}

/** A user's key as it is stored. A single `$` and a letter are left to the format. */
export function escapeKey(key: string): string {
  if (!isStorable(key)) return `$${JSON.stringify(key)}`;
  return key.startsWith('$') ? `$${key}` : key;
}

/** The user's key that a stored one stands for, or `undefined` where it belongs to the format. */
export function unescapeKey(key: string): string | undefined {
  if (!key.startsWith('$')) return key;
  return key.startsWith('$$') ? key.slice(1) : unquote(key.slice(1));
}
