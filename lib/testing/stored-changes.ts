import { entriesByTag, type KindTable } from '../registry/index.js';
import { tagsRetaggedBy, upgradesOf } from '../stored-form/index.js';
import { quote } from '../support/index.js';
import { type ClassSnapshot, type FieldSnapshot, IN_OWN_FORM, type Snapshot, UNKNOWN } from './stored-shape.js';

const ADD_STEP = 'Add a step to `upgrades`.';

/**
 * A sentence for each change after which values stored in the old shape would not open whole.
 *
 * @param tables - The kinds of the new snapshot, by their names there.
 */
export function breakingChanges(old: Snapshot, current: Snapshot, tables: ReadonlyMap<string, KindTable>): string[] {
  const changes: string[] = [];
  const compared = new Set<string>();
  const isFirst = (...pair: string[]): boolean => compared.size < compared.add(JSON.stringify(pair)).size;

  function compareKinds(oldName: string, name: string): void {
    const [before, after, table] = [old.kinds[oldName], current.kinds[name], tables.get(name)];
    if (!before || !after || !table || !isFirst(oldName, name)) return;
    if (before.discriminator !== after.discriminator) {
      changes.push(`${name} had the discriminator ${quote(before.discriminator)}. Rename that key in the stored data.`);
    }
    if (after.version < before.version)
      changes.push(`${name} had ${before.version} steps in \`upgrades\`, and has ${after.version}. Put them back.`);
    const newSteps = upgradesOf(table).slice(before.version);
    const retagged = newSteps.flatMap((step) => tagsRetaggedBy(table, step));
    for (const [oldTag, variant] of Object.entries(before.variants)) {
      for (const tag of [oldTag, ...(variant.aliases ?? [])]) {
        if (entriesByTag(table).has(tag) || retagged.includes(tag)) continue;
        changes.push(
          `${name} no longer has the tag ${quote(tag)}. List it in a variant's \`aliases\`, or in a new step's \`retags\`.`,
        );
      }
      const entry = entriesByTag(table).get(oldTag);
      // A step may do anything to what it is given, at any depth.
      const isUpgraded = retagged.includes(oldTag) || newSteps.some((step) => typeof step === 'function');
      if (entry && !isUpgraded) compareClasses(variant, after.variants[entry.tag], entry.name);
    }
  }

  function compareClasses(before: ClassSnapshot | undefined, after: ClassSnapshot | undefined, path: string): void {
    if (!before || !after) return;
    for (const [key, field] of Object.entries(before.fields)) {
      if (Object.hasOwn(after.fields, key)) compareFields(field, after.fields[key] as FieldSnapshot, `${path}.${key}`);
      else changes.push(`${path}.${key} was removed or renamed. ${ADD_STEP}`);
    }
    for (const key of after.required ?? []) {
      const isNew = !Object.hasOwn(before.fields, key);
      if (!isNew && !before.optional?.includes(key)) continue;
      const change = isNew ? 'is new and required, and old values lack it' : 'was optional, and old values may lack it';
      changes.push(`${path}.${key} ${change}. Give it a default, or add a step to \`upgrades\`.`);
    }
  }

  function compareNamedClasses(oldName: string, name: string, path: string): void {
    if (isFirst(oldName, name)) compareClasses(old.classes[oldName], current.classes[name], path);
  }

  function compareFields(before: FieldSnapshot, after: FieldSnapshot, path: string): void {
    // Only a decorator came or went.
    if (before === after || before === UNKNOWN || (after === UNKNOWN && opensAsPlainData(before))) return;
    if (typeof before === 'object' && typeof after === 'object') {
      if ('kind' in before && 'kind' in after) return compareKinds(before.kind, after.kind);
      if ('class' in before && 'class' in after) return compareNamedClasses(before.class, after.class, path);
      if ('of' in before && 'of' in after && before.collection === after.collection)
        return compareFields(before.of, after.of, `${path}[]`);
      if ('subtypes' in before && 'subtypes' in after) {
        for (const [subtype, oldName] of Object.entries(before.subtypes)) {
          if (Object.hasOwn(after.subtypes, subtype))
            compareNamedClasses(oldName, after.subtypes[subtype] as string, path);
          else changes.push(`${path} no longer has the subtype ${quote(subtype)}. ${ADD_STEP}`);
        }
        return;
      }
    }
    changes.push(`${path} changed from ${inWords(before)} to ${inWords(after)}. ${ADD_STEP}`);
  }

  compareKinds(old.root, current.root);
  return changes;
}

function opensAsPlainData(field: FieldSnapshot): boolean {
  return typeof field === 'string' ? !field.endsWith(IN_OWN_FORM) : 'of' in field && opensAsPlainData(field.of);
}

function inWords(field: FieldSnapshot): string {
  if (typeof field === 'string') return field;
  if ('of' in field) return `${field.collection} of ${inWords(field.of)}`;
  return 'kind' in field ? field.kind : 'class' in field ? field.class : 'subtypes';
}
