import { type AnyClass, classOf, isPlainObject, shared } from '../../support/index.js';
import { handOverOrigins } from '../standard/origins.js';

// What came in with a value is kept beside it, where no input key can reach it.

/** The parts of an input that must go out again, but have no place among the value's fields. */
export interface KeptInput {
  /** Keys of a `fallback` value that name one of its methods or accessors. */
  readonly shadowed?: Record<string, unknown>;
  /** Keys beside the tag and the content, in the adjacent layout. */
  readonly beside?: Record<string, unknown>;
  /** The whole input of a `fallback` value whose content is not an object. */
  readonly whole?: unknown;
  /** The unknown tag that a `fallback` value was stored under, and is stored under again. */
  readonly storedTag?: string;
  /** Stored keys, on an object in such a value, that can be no field of it. Only the real variant can read them. */
  readonly marks?: Record<string, unknown>;
  /** Whether a plain object in such a value was stored as one where a class is declared. */
  readonly isWrapped?: boolean;
  /** The unknown status of the row that a `fallback` value came from, where `storedTag` spells it differently. */
  readonly status?: string | number;
  /** The keys of a row's JSON column whose names the tag or a field with a column of its own has taken. */
  readonly displaced?: Record<string, unknown>;
}

/** The tag that each `fallback` value came in with. */
export const rawTags = shared('raw tags', () => new WeakMap<object, string>());

/** An entry is replaced, never changed, so copies of a value may share it. */
export const keptInputs = shared('kept inputs', () => new WeakMap<object, KeptInput>());

const strayKeys = shared('stray keys', () => new WeakMap<object, ReadonlySet<string>>());

/** The names that stored values have had and their classes have not. */
export const strayNames = shared('stray names', () => new Set<string>());

/** For each class, the stray keys that its instances have had, from storage or from a value that hides it. */
export const strayHolders = shared('stray holders', () => new Map<AnyClass, Set<string>>());

/** Most programs meet no stray key, and then need not look for copies of one. */
export function hasMetStrays(): boolean {
  return strayNames.size > 0 || strayHolders.size > 0;
}

/** Only a class that serves as a dictionary could bring more. */
const MOST_STRAY_NAMES = 10_000;

/** The undeclared keys that an object brought from storage, or from a value that hides them. They must not be encoded. */
export function strayKeysOf(value: object): ReadonlySet<string> | undefined {
  return strayKeys.get(value);
}

/** Notes the {@link strayKeysOf} an object. */
export function noteStrayKeys(value: object, keys: readonly string[]): void {
  if (keys.length > 0) strayKeys.set(value, new Set(keys));
  if (keys.length === 0 || isPlainObject(value)) return;
  const names = strayHolders.get(classOf(value)) ?? new Set();
  for (const key of keys) if (names.size < MOST_STRAY_NAMES) names.add(key);
  strayHolders.set(classOf(value), names);
}

/** The same for keys that came from storage. No class is left to tell that such a name is hidden. */
export function noteStoredStrays(value: object, keys: readonly string[]): void {
  noteStrayKeys(value, keys);
  for (const key of keys) if (strayNames.size < MOST_STRAY_NAMES) strayNames.add(key);
}

/** Whether this key has been stray in an instance of a class. A plain copy of it has no note of its own. */
export function wasStrayIn(target: AnyClass, key: string): boolean {
  return strayHolders.get(target)?.has(key) === true;
}

/** Adds to what is kept for a value. */
export function keepInput(value: object, part: KeptInput): void {
  keptInputs.set(value, { ...keptInputs.get(value), ...part });
}

/** Lets a copy go out again as its original would. */
export function handOverInput(original: object, copy: object): void {
  const rawTag = rawTags.get(original);
  const kept = keptInputs.get(original);
  const strays = strayKeys.get(original);
  if (rawTag !== undefined) rawTags.set(copy, rawTag);
  if (kept) keptInputs.set(copy, kept);
  if (strays) strayKeys.set(copy, strays);
  handOverOrigins(original, copy);
}
