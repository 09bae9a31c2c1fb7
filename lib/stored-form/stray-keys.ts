import { blankOf, declaredKeysOf, fieldStyleOf, isErrorClass, usesTaggedBy } from '../model/index.js';
import { kindRecords, kindsAround, type VariantEntry } from '../registry/index.js';
import type { AnyClass, Data } from '../support/index.js';
import { KEPT, RAW_TAG } from './format.js';
import { type RestoreContext } from './restore-run.js';

// A stored key that no field declares may be a secret under its old name, or one that only a newer replica knows.

/** Whether a class has a field of this name, as far as can be seen. */
export function declares(target: AnyClass, key: string): boolean {
  if (key === 'message' && isErrorClass(target)) return true;
  return declaredKeysOf(target).has(key) || blankOf(target)?.defaults.has(key) === true;
}

/** Whether a stored variant holds keys that input gave it, and that are to go out again. */
export function echoesInput(entry: VariantEntry, stored: Data, isForeign: boolean): boolean {
  const { table } = entry;
  if (table.unknownKeys === 'keep') return true;
  if (entry !== table.fallback || isForeign) return false;
  return RAW_TAG in stored || KEPT in stored || table.layout === 'untagged' || usesTaggedBy(table);
}

/**
 * The keys of a stored object that its class does not declare, and that must stay out of `encode`.
 *
 * @param context - That of the variant that it is, or is inside.
 */
export function strayKeysAmong(keys: readonly string[], target: AnyClass, context: RestoreContext): string[] {
  const undeclared = context.echoesInput ? [] : keys.filter((key) => !declares(target, key));
  return undeclared.length > 0 && showsAllFields(target, context.entry) ? undeclared : [];
}

function showsAllFields(target: AnyClass, { kind, variant, table }: VariantEntry): boolean {
  if (kindsAround(kind).some((around) => kindRecords.get(around)?.options.hideUndeclaredKeys)) return true;
  // A class without fields does not show whether `useDefineForClassFields` is on, so the kind's variants decide.
  const styles = [target, variant, ...table.entries.map((entry) => entry.variant)].map(fieldStyleOf);
  return styles.find((style) => style !== 'unknown') === 'defines';
}
