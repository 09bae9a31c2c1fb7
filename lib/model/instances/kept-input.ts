import { shared } from '../../support/index.js';
import { handOverOrigins } from '../standard/origins.js';
import { addStrayKeys, strayKeysOf } from './stray-keys.js';

// Parts of the input that are no fields are kept in weak maps, so that no key of an input can overwrite them.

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

/** Adds to what is kept for a value. */
export function keepInput(value: object, part: KeptInput): void {
  keptInputs.set(value, { ...keptInputs.get(value), ...part });
}

/** Lets a copy go out again as its original would. */
export function handOverInput(original: object, copy: object): void {
  const rawTag = rawTags.get(original);
  const kept = keptInputs.get(original);
  const strays = strayKeysOf(original);
  if (rawTag !== undefined) rawTags.set(copy, rawTag);
  if (kept) keptInputs.set(copy, kept);
  if (strays) addStrayKeys(copy, [...strays]);
  handOverOrigins(original, copy);
}
