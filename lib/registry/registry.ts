import { type AnyClass, type Class, nameOf } from '../support/index.js';
import type { KindOptions } from './kind.js';
import { loadIfLazy } from './lazy.js';
import { entriesNamedBy } from './lookup.js';
import { groupingsByKind, kindRecords, kindsAround, leavesOf, nearestVariant, type VariantRecord } from './records.js';
import { declarationsOf } from './state-options.js';
import { kindOf, type KindTable, tables } from './table.js';
import type { Handle } from './types.js';

/** What is known about a variant. */
export interface VariantInfo {
  /** The decorated class. */
  readonly variant: AnyClass;
  /** The kind that `@Variant` named. */
  readonly kind: AnyClass;
  /** The class's name. */
  readonly name: string;
  /** The key in `seal`, or `undefined` before its kind or one around it is sealed. */
  readonly tag: string | undefined;
  /** The `description` option. */
  readonly description: string | undefined;
  /** The `concrete` option, loaded where it was lazy. */
  readonly concrete: Class<unknown> | undefined;
  /** The `config` option. */
  readonly config: Class | undefined;
  /** The `payload` option. */
  readonly payload: AnyClass<unknown> | undefined;
  /** How long the concrete lives. */
  readonly scope: 'value' | 'transient' | 'singleton';
  /** Whether a machine may start here. */
  readonly initial: boolean;
  /** Whether a machine may end here. */
  readonly final: boolean;
  /** The states that each event may lead to, with the events of the inner kinds around it. */
  readonly transitions: Readonly<Record<string, readonly AnyClass[]>>;
  /** Older tags that still decode to this variant. */
  readonly aliases: readonly string[];
  /** Whether it takes unknown tags. */
  readonly fallback: boolean;
}

/** What is known about a `@MatchGroups` class. */
export interface GroupingInfo {
  /** The decorated class. */
  readonly grouping: AnyClass;
  /** The variants of each group, by the group's name. */
  readonly groups: Readonly<Record<string, readonly AnyClass[]>>;
}

/** What is known about a kind. An inner kind without a handle has the tags and the format of the nearest one around it. */
export interface KindInfo {
  /** The decorated class. */
  readonly kind: AnyClass;
  /** The `name` option, else the class's name. */
  readonly name: string;
  /** The `description` option. */
  readonly description: string | undefined;
  /** Whether `seal` has run for this very kind, which then has a handle. */
  readonly sealed: boolean;
  /** The key that holds the tag, or `undefined` before this kind or one around it is sealed. */
  readonly discriminator: string | undefined;
  /** Where the tag stands in JSON. */
  readonly layout: NonNullable<KindOptions['layout']>;
  /** What `decode` does with keys that no field takes. */
  readonly unknownKeys: NonNullable<KindOptions['unknownKeys']>;
  /** The variants, in the order of `seal`. An inner kind is replaced by its own variants. */
  readonly variants: readonly VariantInfo[];
  /** The `@MatchGroups` classes defined so far. */
  readonly groupings: readonly GroupingInfo[];
}

/** Reflection over everything declared in this process. Each answer is a fresh copy. */
export interface Registry {
  /** Every kind, in order of definition. */
  kinds(): KindInfo[];
  /** One kind, by its class or its handle. */
  kind(kind: AnyClass | Handle): KindInfo | undefined;
  /** One variant, by its class, a subclass or an instance. */
  variant(variantOrValue: object): VariantInfo | undefined;
}

/** Reads what the decorators recorded: kinds, variants, concretes, configs, groups and transitions. */
export const registry: Registry = Object.freeze({
  kinds: () => [...kindRecords.keys()].map(describeKind),
  kind: (reference: AnyClass | Handle) =>
    kindRecords.has(kindOf(reference)) ? describeKind(kindOf(reference)) : undefined,
  variant(subject: object) {
    const record = nearestVariant(typeof subject === 'function' ? subject : subject?.constructor);
    return record && describeVariant(record, record.kind);
  },
});

function describeKind(kind: AnyClass): KindInfo {
  const options = kindRecords.get(kind)?.options ?? {};
  const table = nearestTable(kind);
  const { layout = 'internal', unknownKeys = 'strip' } = table ?? options;
  return {
    kind,
    name: options.name ?? nameOf(kind),
    description: options.description,
    sealed: tables.has(kind),
    discriminator: table?.discriminator,
    layout: typeof layout === 'object' ? { ...layout } : layout,
    unknownKeys,
    variants: (table ? entriesNamedBy(table, kind) : leavesOf(kind)).map((record) => describeVariant(record, kind)),
    groupings: (groupingsByKind.get(kind) ?? []).map(({ grouping, groups }) => ({ grouping, groups: asLists(groups) })),
  };
}

function describeVariant({ variant, kind, options }: VariantRecord, listedIn: AnyClass): VariantInfo {
  return {
    variant,
    kind,
    name: nameOf(variant),
    tag: nearestTable(listedIn)?.byPrototype.get(variant.prototype)?.tag,
    description: options.description,
    // Read on demand: they may name a class that has not loaded yet, which must not spoil a listing of all kinds.
    get concrete() {
      return options.concrete && loadIfLazy(options.concrete);
    },
    get transitions() {
      const outermostFirst = declarationsOf({ variant, kind, options }).reverse();
      return asLists(outermostFirst.flatMap((owner) => Object.entries(owner.options.transitions?.() ?? {})));
    },
    config: options.config,
    payload: options.payload,
    scope: options.scope ?? 'value',
    initial: options.initial ?? false,
    final: options.final ?? false,
    aliases: [...(options.aliases ?? [])],
    fallback: options.fallback ?? false,
  };
}

/** The table of a kind, or else of the innermost sealed kind around it. */
function nearestTable(kind: AnyClass): KindTable | undefined {
  return kindsAround(kind)
    .map((around) => tables.get(around))
    .find(Boolean);
}

function asLists(pairs: Iterable<readonly [string, AnyClass | readonly AnyClass[]]>): Record<string, AnyClass[]> {
  return Object.fromEntries([...pairs].map(([name, classes]) => [name, [classes].flat()]));
}
