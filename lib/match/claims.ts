import { entriesNamedBy, type KindTable, variantRecords } from '../registry/index.js';
import { type AnyClass, describe, type DefinitionFault, importCycle, nameOf } from '../support/index.js';

/** Who claims each variant, by the variant's index: the groups that list it, or the methods that handle it. */
export interface Claims<Owner> {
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
