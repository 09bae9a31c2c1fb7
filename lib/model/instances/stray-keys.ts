import { type AnyClass, classOf, isObject, isPlainObject, shared } from '../../support/index.js';

// A stray key is one that an object has, its class does not declare, and that must not be encoded. It came from storage,
// where it may be a secret under its old name, or was copied from a value that hides it.
//
// A spread or a JSON copy loses that note, and looks just like a literal. A mark that it could carry would have to be an
// enumerable property, which programs would see. So the process remembers what was stray, and only ever hides by that.

const strayKeys = shared('stray keys', () => new WeakMap<object, ReadonlySet<string>>());

/** For each class, the stray keys that its instances have had. */
export const strayKeysByClass = shared('stray holders', () => new Map<AnyClass, Set<string>>());

/** The values that stray keys have had. A primitive sets one bit for its hash and its key's, so that no secret is kept. */
export const strayValues = shared('stray values', (): { objects: WeakSet<object>; bits?: Uint8Array } => ({
  objects: new WeakSet(),
}));

const HASH_BITS = 24;

/** The most names that are kept for a class. Only one that serves as a dictionary could bring more. */
const MOST_NAMES = 10_000;

/** Whether any object has had stray keys. Where none has, looking for copies of one can be skipped. */
export function hasMetStrays(): boolean {
  return strayValues.bits !== undefined;
}

/** The stray keys of an object. */
export function strayKeysOf(value: object): ReadonlySet<string> | undefined {
  return strayKeys.get(value);
}

/** Adds to the stray keys of an object. */
export function addStrayKeys(object: object, keys: readonly string[]): void {
  if (keys.length === 0) return;
  strayKeys.set(object, new Set([...(strayKeys.get(object) ?? []), ...keys]));
  const bits = (strayValues.bits ??= new Uint8Array(2 ** HASH_BITS / 8));
  for (const key of keys) {
    const value: unknown = Object.getOwnPropertyDescriptor(object, key)?.value;
    if (isObject(value)) strayValues.objects.add(value);
    else setBit(bits, hashOf(key, value));
  }
  if (isPlainObject(object)) return;
  const names = strayKeysByClass.get(classOf(object)) ?? new Set();
  for (const key of keys) if (names.size < MOST_NAMES) names.add(key);
  strayKeysByClass.set(classOf(object), names);
}

/** Whether this key has been stray with this very value. Rarely it says so of another primitive, and never the reverse. */
export function wasStrayWith(key: string, value: unknown): boolean {
  const { objects, bits } = strayValues;
  return isObject(value) ? objects.has(value) : bits !== undefined && hasBit(bits, hashOf(key, value));
}

/** Whether a key has been stray in an instance of this class. */
export function wasStrayIn(target: AnyClass, key: string): boolean {
  return strayKeysByClass.get(target)?.has(key) === true;
}

/** FNV-1a. */
function hashOf(key: string, primitive: unknown): number {
  const text = `${key}=${String(primitive)}`;
  let hash = 0x811c9dc5;
  for (let at = 0; at < text.length; at++) hash = Math.imul(hash ^ text.charCodeAt(at), 0x01000193);
  return ((hash >>> HASH_BITS) ^ hash) & (2 ** HASH_BITS - 1);
}

function setBit(bits: Uint8Array, at: number): void {
  bits[at >> 3] = (bits[at >> 3] as number) | (1 << (at & 7));
}

function hasBit(bits: Uint8Array, at: number): boolean {
  return ((bits[at >> 3] as number) & (1 << (at & 7))) !== 0;
}
