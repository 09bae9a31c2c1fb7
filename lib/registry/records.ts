import 'reflect-metadata';
import { type AnyClass, type AnyFunction, type Class, lineage, shared } from '../support/index.js';
import type { KindOptions } from './kind.js';
import type { Lazy } from './lazy.js';
import type { stay } from './symbols.js';

/** What `@Kind` recorded. */
interface KindRecord {
  readonly kind: AnyClass;
  readonly options: Readonly<KindOptions>;
}

/** The keys that mark a variant in JSON, with their values. `undefined` stands for a key that must be absent. */
export interface TaggedBy {
  readonly [key: string]: string | number | boolean | null | undefined | TaggedBy;
}

/** The states that each event may lead to. */
export type Edges = Record<string, AnyClass | typeof stay | readonly (AnyClass | typeof stay)[]>;

/** One timeout, as it was declared. */
export interface RecordedTimeout {
  readonly event: string;
  readonly after?: number;
  readonly at?: AnyFunction;
}

/** The options of `@Variant`, without the type parameters that tie them to one class. */
export interface RecordedOptions {
  readonly description?: string;
  readonly concrete?: Class<unknown> | Lazy<Class<unknown>>;
  readonly config?: Class;
  readonly scope?: 'value' | 'transient' | 'singleton';
  readonly initial?: boolean;
  readonly final?: boolean;
  readonly transitions?: () => Edges;
  readonly guards?: Readonly<Record<string, AnyFunction | undefined>>;
  readonly timeout?: RecordedTimeout | readonly RecordedTimeout[];
  readonly aliases?: readonly string[];
  readonly taggedBy?: TaggedBy;
  readonly fallback?: boolean;
  readonly create?: (fields: Record<string, unknown>) => object;
  readonly trustCreate?: boolean;
  readonly payload?: AnyClass<unknown>;
  readonly as?: 'array';
  readonly bare?: boolean;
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
interface GroupingRecord {
  readonly grouping: AnyClass;
  readonly groups: ReadonlyMap<string, readonly AnyClass[]>;
}

/** Every `@Kind`, in order of definition. */
export const kindRecords = shared('kinds', () => new Map<AnyClass, KindRecord>());

/** Every `@Variant`, by its class. */
export const variantRecords = shared('variants', () => new WeakMap<AnyClass, VariantRecord>());

/** The variants that name a kind, in order of definition. */
export const variantsByKind = shared('variants by kind', () => new WeakMap<AnyClass, VariantRecord[]>());

/** Called for each variant that this copy of the package declares, before any class can extend it. */
export const variantListeners: ((record: VariantRecord) => void)[] = [];

/** The groupings of a kind, in order of definition. */
export const groupingsByKind = shared('groupings by kind', () => new WeakMap<AnyClass, GroupingRecord[]>());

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
