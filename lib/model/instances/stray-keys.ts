import { type AnyClass, classOf, isObject, isPlainObject, shared } from '../../support/index.js';

// A stray key is one that an object has, its class does not declare, and that must not be encoded. It came from storage,
// where it may be a secret under its old name, or was copied from a value that hides it.
//
// A spread or a JSON copy loses that note, and looks just like a literal. A mark that it could carry would have to be an
// enumerable property, which programs would see. So the process remembers what was stray, and only ever hides by that.

const strayKeys = shared('stray keys', () => new WeakMap<object, ReadonlySet<string>>());

/** For each class, the stray keys that its instances have had. */
export const strayKeysByClass = shared('stray holders', () => new Map<AnyClass, Set<string>>());

/** The values that stray keys have had. */
export const strayValues = shared('stray values', () => ({
  /** By key. Only hashes are kept, since the values may be secrets. */
  hashes: new Map<string, Set<string> | 'too many'>(),
  count: 0,
  /** An object may change after it was hashed. */
  objects: new WeakSet<object>(),
}));

/** The most names that are kept. Only a class that serves as a dictionary could bring more. */
const MOST_NAMES = 10_000;

/** The most hashes that are kept, which take about 5 MB. A key that brings more counts as stray with any value. */
const MOST_HASHES = 100_000;

/** Whether any object has had stray keys. Where none has, looking for copies of one can be skipped. */
export function hasMetStrays(): boolean {
  return strayValues.hashes.size > 0;
}

/** The stray keys of an object. */
export function strayKeysOf(value: object): ReadonlySet<string> | undefined {
  return strayKeys.get(value);
}

/** Adds to the stray keys of an object. */
export function addStrayKeys(object: object, keys: readonly string[]): void {
  if (keys.length === 0) return;
  strayKeys.set(object, new Set([...(strayKeys.get(object) ?? []), ...keys]));
  for (const key of keys) addStrayValue(key, Object.getOwnPropertyDescriptor(object, key)?.value);
  if (isPlainObject(object)) return;
  const names = strayKeysByClass.get(classOf(object)) ?? new Set();
  for (const key of keys) if (names.size < MOST_NAMES) names.add(key);
  strayKeysByClass.set(classOf(object), names);
}

/** Whether this key has been stray with this value, or with one that has the same JSON. */
export function wasStrayWith(key: string, value: unknown): boolean {
  const hashes = strayValues.hashes.get(key);
  if (hashes === undefined) return false;
  return hashes === 'too many' || strayValues.objects.has(value as object) || hashes.has(hashOf(value));
}

/** Whether a key has been stray in an instance of this class. */
export function wasStrayIn(target: AnyClass, key: string): boolean {
  return strayKeysByClass.get(target)?.has(key) === true;
}

function addStrayValue(key: string, value: unknown): void {
  const known = strayValues.hashes.get(key);
  if (known === 'too many' || (!known && strayValues.hashes.size >= MOST_NAMES)) return;
  if (known && strayValues.objects.has(value as object)) return;
  if (isObject(value)) strayValues.objects.add(value);
  const hashes = known ?? new Set();
  strayValues.count -= hashes.size;
  const fits = strayValues.count + hashes.add(hashOf(value)).size <= MOST_HASHES;
  strayValues.hashes.set(key, fits ? hashes : 'too many');
  if (fits) strayValues.count += hashes.size;
}

function hashOf(value: unknown): string {
  // Not imported, since most programs never get here.
  return process.getBuiltinModule('node:crypto').hash('sha1', jsonOf(value), 'base64');
}

function jsonOf(value: unknown): string {
  try {
    return String(JSON.stringify(value, (_, part: unknown) => (typeof part === 'bigint' ? String(part) : part)));
  } catch {
    // All values that have no JSON, such as cyclic ones, count as one.
    return '';
  }
}
