import type { KindTable, VariantEntry } from '../registry/index.js';
import type { AnyClass, DefinitionFault, Instance } from '../support/index.js';
import { readClaims } from './claims.js';

/** Names some variants of a kind: one, an inner kind, or a list of those, such as a group of a `@MatchGroups` class. */
export type Selector = AnyClass | readonly AnyClass[];

/** The values that a selector names. */
export type Selected<S> = S extends readonly (infer C)[] ? Instance<C> : Instance<S>;

/**
 * The variants that a selector names, and what is wrong with it.
 *
 * @param label - Where the selector stands, for messages: "`to` of @OnMove on Billing.book()".
 */
export function selectVariants(
  table: KindTable,
  selector: Selector,
  label: string,
): { readonly entries: ReadonlySet<VariantEntry>; readonly faults: readonly DefinitionFault[] } {
  const { owners, faults } = readClaims(table, [[label, [selector].flat(2)]], (owner) => owner);
  return {
    entries: new Set(table.entries.filter(({ index }) => owners[index]?.length)),
    // Groups of different groupings may overlap, which does no harm in a selection.
    faults: faults.filter(({ code }) => code !== 'SPLIT_REPEAT'),
  };
}
