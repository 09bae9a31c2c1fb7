import {
  type AnyClass,
  asKey,
  describe,
  type DefinitionFault,
  importCycle,
  isInstance,
  nameOf,
  quote,
} from '../support/index.js';
import { fallbackCandidates } from './build-table.js';
import { kindRecords, kindsAround, leavesOf, variantRecords, variantsByKind } from './records.js';
import { type KindTable, SEAL_LAST, tables, type VariantEntry } from './table.js';

/** Compares the list given to `seal` with what the decorators recorded, both ways. */
export function* listFaults(table: KindTable, listed: Readonly<Record<string, unknown>>): Iterable<DefinitionFault> {
  const kind = nameOf(table.kind);
  if (!kindRecords.has(table.kind)) {
    yield { code: 'KIND_UNDECLARED', message: `${kind} is not declared as a kind. Add @Kind() to it.` };
  }
  if (tables.has(table.kind)) {
    const message = `${kind} is already sealed. Call seal once, and import the handle wherever it is needed.`;
    yield { code: 'KIND_ALREADY_SEALED', message };
  }
  if (typeof Object.getPrototypeOf(listed) === 'function') {
    const message = 'A bare `__proto__:` in an object literal sets its prototype. Write the tag as `["__proto__"]:`.';
    yield { code: 'KIND_INVALID_TAG', message };
  }
  for (const [tag, candidate] of Object.entries(listed)) yield* listedClassFaults(table, tag, candidate);
  yield* unlistedFaults(table, new Set(Object.values(listed)));
  yield* inheritanceFaults(table.kind);
  yield* aliasFaults(table);
  const fallbacks = fallbackCandidates(table);
  if (fallbacks.length > 1) {
    const names = fallbacks.map(({ name }) => name).join(' and ');
    yield { code: 'KIND_MANY_FALLBACKS', message: `${names} are each marked \`fallback\`. Keep it on one of them.` };
  }
  if (Object.keys(listed).length === 0) {
    yield { code: 'KIND_EMPTY', message: `No variant is listed. Write seal(${kind}, { tag: Variant, … }).` };
  }
}

function* listedClassFaults(table: KindTable, tag: string, candidate: unknown): Iterable<DefinitionFault> {
  const kind = nameOf(table.kind);
  const name = nameOf(candidate);
  const record = variantRecords.get(candidate as AnyClass);
  if (tag === '_') {
    yield { code: 'KIND_INVALID_TAG', message: `The tag "_" is reserved for the default arm. Give ${name} another.` };
  }
  if (candidate === undefined) {
    yield importCycle(`The class listed as ${quote(tag)}`, SEAL_LAST);
  } else if (typeof candidate !== 'function') {
    const message = `${quote(tag)} is ${describe(candidate)}. List the variant's class.`;
    yield { code: 'KIND_UNDECLARED_VARIANT', message };
  } else if (!record) {
    const message = `${name} is listed as ${quote(tag)} but is not declared as a variant. Add @Variant(${kind}) to it.`;
    yield { code: 'KIND_UNDECLARED_VARIANT', message };
  } else if (!kindsAround(record.kind).includes(table.kind)) {
    const message = `${name} is listed as ${quote(tag)} but is a variant of ${nameOf(record.kind)}. Remove it, or declare it with @Variant(${kind}).`;
    yield { code: 'KIND_FOREIGN_VARIANT', message };
  } else if (kindRecords.has(record.variant)) {
    const message = `${name} is a kind itself. List its variants in its place, by spreading \`variants\` of its handle.`;
    yield { code: 'KIND_LISTS_KIND', message };
  } else if (!table.byTag.has(tag)) {
    const first = table.byPrototype.get(record.variant.prototype) as VariantEntry;
    const message = `${name} is listed as both ${quote(first.tag)} and ${quote(tag)}. Keep one, and put the other in its \`aliases\`.`;
    yield { code: 'KIND_REPEATED_VARIANT', message };
  }
}

function* unlistedFaults(table: KindTable, listed: ReadonlySet<unknown>): Iterable<DefinitionFault> {
  for (const { variant, kind } of leavesOf(table.kind)) {
    if (listed.has(variant)) continue;
    const name = nameOf(variant);
    const tag =
      tables.get(kind)?.byPrototype.get(variant.prototype)?.tag ?? name.charAt(0).toLowerCase() + name.slice(1);
    yield {
      code: 'KIND_UNLISTED_VARIANT',
      message: `${name} is declared with @Variant(${nameOf(kind)}) but is missing from seal(${nameOf(table.kind)}, { … }). Add \`${asKey(tag)}: ${name}\`.`,
    };
  }
}

function* inheritanceFaults(kind: AnyClass): Iterable<DefinitionFault> {
  for (const { variant } of variantsByKind.get(kind) ?? []) {
    const name = nameOf(variant);
    if (!isInstance(variant.prototype, kind)) {
      const message = `${name} does not extend ${nameOf(kind)}. Write \`class ${name} extends ${nameOf(kind)}\`.`;
      yield { code: 'KIND_NOT_EXTENDED', message };
    }
    if (kindRecords.has(variant)) yield* inheritanceFaults(variant);
  }
}

function* aliasFaults(table: KindTable): Iterable<DefinitionFault> {
  const owners = new Map(table.byTag);
  for (const entry of table.entries) {
    const { aliases, taggedBy } = entry.options;
    for (const alias of Array.isArray(aliases) ? aliases : []) {
      const owner = owners.get(alias);
      // `taggedBy` takes a variant's own tag out of JSON, and an alias may bring it back.
      if (owner && !(taggedBy && owner === entry && alias === entry.tag)) {
        const message = `The alias ${quote(alias)} of ${entry.name} already names ${owner.name}. Remove it or rename one.`;
        yield { code: 'KIND_ALIAS_TAKEN', message };
      }
      owners.set(alias, entry);
    }
  }
}
