import { shared } from '../registry/shared.js';
import type { Data } from './values.js';

/** The parts of an input that must go out again, but have no place among the value's fields. */
export interface KeptInput {
  /** Keys of a `fallback` value that name one of its methods or accessors. */
  readonly shadowed?: Data;
  /** Keys beside the tag and the content, in the adjacent layout. */
  readonly beside?: Data;
  /** The whole input of a `fallback` value whose content is not an object. */
  readonly whole?: unknown;
}

/** Kept beside each value, like its raw tag. An entry is replaced, never changed, so copies may share it. */
export const keptInputs = shared('kept inputs', () => new WeakMap<object, KeptInput>());

/** Adds to what is kept for a value. */
export function keepInput(value: object, part: KeptInput): void {
  keptInputs.set(value, { ...keptInputs.get(value), ...part });
}
