import {
  type AnyClass,
  describe,
  isInstance,
  isPlainObject,
  isThenable,
  MatchError,
  nameOf,
} from '../support/index.js';
import { kindRecords, kindsAround, nearestVariant, variantRecords } from './records.js';
import type { KindTable, VariantEntry } from './table.js';

/** On a variant's prototype: its entry in the kind that it was declared for, so that one property read finds it. */
export const ENTRY: unique symbol = Symbol.for('sealed-kinds.entry');

type Linked = { readonly [ENTRY]?: VariantEntry } | null | undefined;

/** Puts the entries of a newly sealed kind on the prototypes of its variants. */
export function linkPrototypes(table: KindTable): void {
  for (const entry of table.entries) {
    const { prototype } = entry.variant;
    if (entry.kind === table.kind || !Object.hasOwn(prototype, ENTRY)) {
      Reflect.defineProperty(prototype, ENTRY, { value: entry, configurable: true });
    }
  }
}

/** The entry of a value's variant, or `undefined` where the value is none of this kind's. */
export function findEntry(table: KindTable, value: unknown): VariantEntry | undefined {
  const entry = (value as Linked)?.[ENTRY];
  return entry !== undefined && entry.table === table ? entry : searchPrototypes(table, value);
}

/**
 * The entry of a value's variant. Throws a `MatchError` where the value is none of this kind's.
 *
 * @param operation - The call that needs it, for the message: `match`.
 */
export function entryOf(table: KindTable, value: unknown, operation: string): VariantEntry {
  const entry = findEntry(table, value);
  if (entry === undefined) throw notAVariant(table, value, operation);
  return entry;
}

/** The entry of a variant class, or of a subclass of one. */
export function findEntryOfClass(table: KindTable, variant: unknown): VariantEntry | undefined {
  if (typeof variant !== 'function') return undefined;
  return table.byPrototype.get(variant.prototype) ?? searchPrototypes(table, variant.prototype);
}

/** The entries that a listed class selects: a variant's own, or those of all the variants of a kind. */
export function entriesNamedBy(table: KindTable, listed: unknown): VariantEntry[] {
  if (!kindRecords.has(listed as AnyClass))
    return [table.byPrototype.get((listed as AnyClass)?.prototype) ?? []].flat();
  return table.entries.filter(({ kind }) => kindsAround(kind).includes(listed as AnyClass));
}

/**
 * The entries of the classes that a query asks for. A subclass of a variant is refused: it is stored under that
 * variant's tag, so a database could not tell the two apart.
 */
export function entriesToSearch(table: KindTable, classes: readonly unknown[], operation: string): Set<VariantEntry> {
  const entries = classes.flatMap((listed) => {
    const named = entriesNamedBy(table, listed);
    if (named.length > 0) return named;
    throw new MatchError(
      'CLASS_NOT_A_VARIANT',
      `${operation} was asked about ${describe(listed)}, which is not a variant of ${table.name}. Name classes listed in seal(), and spread a group: ...Phase.open.`,
    );
  });
  return new Set(entries);
}

function searchPrototypes(table: KindTable, value: unknown): VariantEntry | undefined {
  if (typeof value !== 'object' || value === null) return undefined;
  for (let at: object | null = Object.getPrototypeOf(value); at !== null; at = Object.getPrototypeOf(at)) {
    const entry = table.byPrototype.get(at);
    if (entry) return entry;
  }
  return undefined;
}

/** Explains why a value is not a variant of a kind. */
export function notAVariant(table: KindTable, value: unknown, operation: string): MatchError {
  const problem = `${operation} needs a variant of ${table.name} but was given ${describe(value)}.`;
  if (isPlainObject(value)) {
    return new MatchError(
      'VALUE_PLAIN_OBJECT',
      `${problem} Build a variant with make() or decode(), and copy one with clone() or with(), not by spreading.`,
    );
  }
  if (isInstance(value, table.kind)) {
    const name = nameOf((value as object).constructor);
    return new MatchError(
      'VALUE_UNDECLARED_VARIANT',
      `${problem} ${name} is not declared as a variant. Add @Variant(${nameOf(table.kind)}) to it and list it in seal().`,
    );
  }
  return new MatchError('VALUE_NOT_A_VARIANT', problem + likelyCause(value));
}

function likelyCause(value: unknown): string {
  if (variantRecords.has(value as AnyClass)) return ` Pass an instance: new ${nameOf(value)}().`;
  if (typeof value !== 'object' || value === null) return '';
  if (isThenable(value)) return ' Await it first.';
  const foreign = nearestVariant(value.constructor);
  return foreign ? ` That is a variant of ${nameOf(foreign.kind)}: use that kind's handle.` : '';
}
