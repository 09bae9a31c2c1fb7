import { entriesNamedBy, type KindTable, type VariantEntry, variantRecords } from '../registry/index.js';
import { type AnyClass, type DefinitionFault, describe, importCycle, type Instance, nameOf } from '../support/index.js';

/** For each variant, by its index: the groups that list it, or the methods that handle it. */
interface Claims<Owner> {
  readonly owners: readonly (readonly Owner[])[];
  readonly faults: readonly DefinitionFault[];
}

/**
 * Reads lists of variant classes. An inner kind stands for all its variants.
 *
 * @param label - Names the owner of a list, for messages: `the group "open"`.
 */
export function readClaims<Owner>(
  table: KindTable,
  lists: Iterable<readonly [Owner, readonly unknown[]]>,
  label: (owner: Owner) => string,
): Claims<Owner> {
  const owners = table.entries.map((): Owner[] => []);
  const faults: DefinitionFault[] = [];
  for (const [owner, classes] of lists) {
    if (classes.length === 0) {
      faults.push({ code: 'SPLIT_EMPTY', message: `No variant is named by ${label(owner)}. Name one, or remove it.` });
    }
    for (const listed of classes) {
      const entries = entriesNamedBy(table, listed);
      if (entries.length === 0) faults.push(foreignFault(table, listed, label(owner)));
      for (const { index, name } of entries) {
        const claimed = owners[index] as Owner[];
        if (!claimed.includes(owner)) claimed.push(owner);
        else faults.push({ code: 'SPLIT_REPEAT', message: `${name} is named twice by ${label(owner)}. Remove one.` });
      }
    }
  }
  for (const { index, name } of table.entries) {
    const claimed = owners[index] as Owner[];
    if (claimed.length < 2) continue;
    const message = `${name} is named by ${claimed.map(label).join(' and by ')}. Leave it to one of them.`;
    faults.push({ code: 'SPLIT_OVERLAP', message });
  }
  return { owners, faults };
}

function foreignFault(table: KindTable, listed: unknown, owner: string): DefinitionFault {
  if (listed === undefined) return importCycle(`A class in ${owner}`, 'Let no variant import this file.');
  const home = variantRecords.get(listed as AnyClass)?.kind;
  const culprit = home ? `${nameOf(listed)}, a variant of ${nameOf(home)}` : describe(listed);
  const meant = table.byTag.get(listed as string);
  const cure = Array.isArray(listed)
    ? 'Spread the array: ...list.'
    : meant
      ? `Write the class ${meant.name} in place of its tag.`
      : `Remove ${culprit}.`;
  return { code: 'SPLIT_FOREIGN', message: `Only variants of ${table.name} belong in ${owner}. ${cure}` };
}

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
