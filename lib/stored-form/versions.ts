import { reachableLeaves } from '../model/index.js';
import {
  entriesByTag,
  kindRecords,
  kindsAround,
  type KindTable,
  tables,
  tagsOf,
  type Upgrade,
} from '../registry/index.js';
import { type AnyClass, type DefinitionFault, nameOf, perObject, quote } from '../support/index.js';

// The steps and the version belong to the outermost kind, so that a value reads the same through any of its handles.

const stepsOfKind = (kind: AnyClass): readonly Upgrade[] => {
  const steps = kindRecords.get(kind)?.options.upgrades;
  return Array.isArray(steps) ? steps : [];
};
const outermost = ({ kind }: KindTable): AnyClass => kindsAround(kind).at(-1) as AnyClass;

/** The steps that a kind's stored values go through. */
export const upgradesOf = perObject((table: KindTable): readonly Upgrade[] => [...stepsOfKind(outermost(table))]);

/** The version that a kind's values are stored in. */
export function storedVersionOf(table: KindTable): number {
  return upgradesOf(table).length;
}

/** The tags that a step may change, under every spelling. */
export function tagsRetaggedBy(table: KindTable, step: Upgrade): string[] {
  const spellings = (tag: string): string[] => {
    const entry = entriesByTag(table).get(tag);
    return entry ? tagsOf(entry) : [tag];
  };
  return typeof step === 'function' ? [] : step.retags.flatMap(spellings);
}

/** For each step that may change tags: a stored value with one of `tags` and a version `below` may open as another variant. */
export function retagsOf(table: KindTable): { tags: string[]; below: number }[] {
  return upgradesOf(table)
    .map((step, at) => ({ tags: tagsRetaggedBy(table, step), below: at + 1 }))
    .filter(({ tags }) => tags.length > 0);
}

/** The kinds that the fields of a kind declare, at any depth. */
export const kindsWithin = perObject((table: KindTable): ReadonlySet<KindTable> => {
  const [, ...inFields] = reachableLeaves({ is: 'kind', table });
  return new Set(inFields.flatMap((leaf) => (leaf.is === 'kind' ? [leaf.table] : [])));
});

/** Whether a value of the current version may still hold an outdated one. */
export function holdsUpgradedKinds(table: KindTable): boolean {
  return [...kindsWithin(table)].some((kind) => storedVersionOf(kind) > 0);
}

/** What would make a step run through one handle and not through another. */
export function upgradeFaults(table: KindTable): DefinitionFault[] {
  const root = outermost(table);
  const family = new Set([...kindsAround(table.kind), ...table.entries.flatMap(({ kind }) => kindsAround(kind))]);
  const messages = [...family]
    .filter((kind) => kind !== root && stepsOfKind(kind).length > 0)
    .map(
      (kind) =>
        `${nameOf(kind)} has upgrades, but is inside ${nameOf(root)}. Move its steps to @Kind on ${nameOf(root)}.`,
    );
  for (const kind of stepsOfKind(root).length > 0 ? family : []) {
    const other = tables.get(kind);
    const difference = other && differenceBetween(table, other);
    if (!difference) continue;
    messages.push(
      `${table.name} and ${other.name} share the upgrades of ${nameOf(root)}, but ${difference}. Seal both alike.`,
    );
  }
  return messages.map((message) => ({ code: 'UPGRADE_MISPLACED', message }));
}

function differenceBetween(table: KindTable, other: KindTable): string | undefined {
  if (table.discriminator !== other.discriminator) return 'their discriminators differ';
  for (const { variant, name, tag } of table.entries) {
    const otherTag = other.byPrototype.get(variant.prototype)?.tag ?? tag;
    if (otherTag !== tag) return `one lists ${name} as ${quote(tag)} and the other as ${quote(otherTag)}`;
  }
  return undefined;
}
