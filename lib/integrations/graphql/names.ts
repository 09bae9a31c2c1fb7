import type { KindTable, VariantEntry } from '../../registry/index.js';
import { perObject } from '../../support/index.js';

/** A text as a GraphQL name, which has only letters, digits and `_`, and begins with neither a digit nor `__`. */
export function graphqlName(text: string): string {
  return text.replace(/\W/g, '_').replace(/^(?=\d|$)|^_{2,}/, '_');
}

/** The variants of a kind, by their field in its `@oneOf` input. A tag that is a name already keeps it. */
export const inputFieldsOf = perObject((table: KindTable): ReadonlyMap<string, VariantEntry> => {
  const fields = new Map<string, VariantEntry>();
  // graphql-js would find `constructor` and its like in the prototype of every variable.
  const isFree = (name: string, tag: string): boolean =>
    !(name in Object.prototype) && !fields.has(name) && (name === tag || !table.byTag.has(name));
  for (const entry of table.entries) {
    const base = graphqlName(entry.tag);
    let name = base;
    for (let count = 2; !isFree(name, entry.tag); count++) name = graphqlName(`${base}_${count}`);
    fields.set(name, entry);
  }
  return fields;
});
