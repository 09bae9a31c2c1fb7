import { type AnyClass, type Class, nameOf } from '../support/index.js';
import type { KindOptions } from './kind.js';
import { loadIfLazy } from './lazy.js';
import { entriesNamedBy } from './lookup.js';
import { groupingsByKind, kindRecords, kindsAround, leavesOf, nearestVariant, type VariantRecord } from './records.js';
import { declarationsOf, declaredTimeoutsOf } from './state-options.js';
import { stay } from './symbols.js';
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
  /** The states that each event may lead to, with the events of the inner kinds around it. `stay` is this variant. */
  readonly transitions: Readonly<Record<string, readonly AnyClass[]>>;
  /** The events that have `stay` among their targets, or `undefined` where none has. */
  readonly stays?: readonly string[] | undefined;
  /** Its own or its inherited timeouts, or `undefined` where it has none. One with `at` has no `after`. */
  readonly timeouts?: readonly { readonly event: string; readonly after: number | undefined }[] | undefined;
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

function describeVariant(record: VariantRecord, listedIn: AnyClass): VariantInfo {
  const { variant, kind, options } = record;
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
      return asLists(
        eventsOf(record).map(([event, targets]) => [
          event,
          targets.map((target) => (target === stay ? variant : (target as AnyClass))),
        ]),
      );
    },
    get stays() {
      return unlessEmpty(eventsOf(record).flatMap(([event, targets]) => (targets.includes(stay) ? [event] : [])));
    },
    get timeouts() {
      return unlessEmpty(declaredTimeoutsOf(record).map(({ event, after }) => ({ event, after })));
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

/** A state's events with their declared targets. Its own replace those that it inherits. */
function eventsOf(state: VariantRecord): [string, unknown[]][] {
  const outermostFirst = declarationsOf(state).reverse();
  const events = new Map(outermostFirst.flatMap(({ options }) => Object.entries(options.transitions?.() ?? {})));
  return [...events].map(([event, targets]) => [event, [targets].flat()]);
}

/** The table of a kind, or else of the innermost sealed kind around it. */
function nearestTable(kind: AnyClass): KindTable | undefined {
  return kindsAround(kind)
    .map((around) => tables.get(around))
    .find(Boolean);
}

function unlessEmpty<T>(list: T[]): T[] | undefined {
  return list.length > 0 ? list : undefined;
}

function asLists(pairs: Iterable<readonly [string, readonly AnyClass[]]>): Record<string, AnyClass[]> {
  return Object.fromEntries([...pairs].map(([name, classes]) => [name, [...classes]]));
}
