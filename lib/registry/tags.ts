import { describe, didYouMean, perObject, quote, quoteAll } from '../support/index.js';
import type { KindTable, VariantEntry } from './table.js';

/** A variant's tag and its aliases. */
export function tagsOf({ tag, options }: VariantEntry): string[] {
  return [tag, ...(options.aliases ?? []).filter((alias) => alias !== tag)];
}

/** The variants of a kind by every tag that is read, aliases included. */
export const entriesByTag = perObject(
  (table: KindTable): ReadonlyMap<string, VariantEntry> =>
    new Map(table.entries.flatMap((entry) => tagsOf(entry).map((tag) => [tag, entry] as const))),
);

/** The code and the message for a tag that names no variant, or not the only one allowed. */
export function refuseTag(table: KindTable, tag: unknown, only?: VariantEntry): [code: string, message: string] {
  const expected = only ? quote(only.tag) : `one of ${quoteAll(table.tags)}`;
  if (tag === undefined) return ['missingTag', `is missing, and must be ${expected}`];
  if (typeof tag !== 'string') return ['invalidTag', `must be ${expected}, but is ${describe(tag)}`];
  if (only && entriesByTag(table).has(tag)) return ['wrongVariant', `must be ${expected}, but is ${quote(tag)}`];
  const hint = didYouMean(tag, only ? [] : table.tags);
  return ['unknownTag', `must be ${expected}, but is ${quote(tag)}${hint && `.${hint}`}`];
}
