import 'reflect-metadata';
import type { KindOptions } from './kind.js';
import type { Lazy } from './lazy.js';
import { lineage } from './objects.js';
import { shared } from './shared.js';
import type { AnyClass, Class } from './types.js';

/** What `@Kind` recorded. */
export interface KindRecord {
  readonly kind: AnyClass;
  readonly options: Readonly<KindOptions>;
}

/** The options of `@Variant`, without the type parameters that tie them to one class. */
export interface RecordedOptions {
  readonly description?: string;
  readonly concrete?: Class<unknown> | Lazy<Class<unknown>>;
  readonly config?: Class;
  readonly scope?: 'value' | 'transient' | 'singleton';
  readonly initial?: boolean;
  readonly final?: boolean;
  readonly transitions?: () => Record<string, AnyClass | readonly AnyClass[]>;
  readonly aliases?: readonly string[];
  readonly fallback?: boolean;
  readonly create?: (fields: Record<string, unknown>) => object;
  readonly payload?: AnyClass<unknown>;
  readonly as?: 'array';
  readonly from?: boolean;
}

/** What `@Variant` recorded. */
export interface VariantRecord {
  readonly variant: AnyClass;
  /** The kind that the decorator named. The variant also belongs to every kind around that one. */
  readonly kind: AnyClass;
  readonly options: RecordedOptions;
}

/** What `@MatchGroups` recorded. */
export interface GroupingRecord {
  readonly grouping: AnyClass;
  readonly groups: ReadonlyMap<string, readonly AnyClass[]>;
}

/** Every `@Kind`, in order of definition. */
export const kindRecords = shared('kinds', () => new Map<AnyClass, KindRecord>());

/** Every `@Variant`, by its class. */
export const variantRecords = shared('variants', () => new WeakMap<AnyClass, VariantRecord>());

/** The variants that name a kind, in order of definition. */
export const variantsByKind = shared('variants by kind', () => new WeakMap<AnyClass, VariantRecord[]>());

/** The groupings of a kind, in order of definition. */
export const groupingsByKind = shared('groupings by kind', () => new WeakMap<AnyClass, GroupingRecord[]>());

/** Adds a record to the list that is kept under a key. */
export function append<Key extends object, T>(lists: WeakMap<Key, T[]>, key: Key, record: T): void {
  const list = lists.get(key);
  if (list) list.push(record);
  else lists.set(key, [record]);
}

/** The variants of a kind, with those that are kinds themselves replaced by their own leaves. */
export function leavesOf(kind: AnyClass): VariantRecord[] {
  return (variantsByKind.get(kind) ?? []).flatMap((record) =>
    kindRecords.has(record.variant) ? leavesOf(record.variant) : [record],
  );
}

/** A kind and the kinds that it is a variant of, innermost first. */
export function kindsAround(kind: AnyClass): AnyClass[] {
  const outer = variantRecords.get(kind)?.kind;
  return outer ? [kind, ...kindsAround(outer)] : [kind];
}

/** The record of the variant that a class is or extends. */
export function nearestVariant(target: AnyClass): VariantRecord | undefined {
  const declared = lineage(target).find((candidate) => variantRecords.has(candidate) || kindRecords.has(candidate));
  return declared && !kindRecords.has(declared) ? variantRecords.get(declared) : undefined;
}
