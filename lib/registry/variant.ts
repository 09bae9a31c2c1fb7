import type { Contract } from './contract.js';
import { type Fault, importCycle, SEAL_LAST, throwFaults } from './faults.js';
import type { Lazy } from './lazy.js';
import { append, kindsAround, type RecordedOptions, variantRecords, variantsByKind } from './records.js';
import { tables } from './table.js';
import type { AnyClass, AnyFunction, Class, Fields, Instance } from './types.js';
import { describe, nameOf } from './wording.js';

/** The states that each event may lead to. */
export type Edges = Record<string, AnyClass | readonly AnyClass[]>;

type Target<E> = E extends readonly (infer C)[] ? Instance<C> : Instance<E>;

type EventMethods<E> = string extends keyof E
  ? unknown
  : { [Event in keyof E]: AnyFunction<Target<E[Event]> | Promise<Target<E[Event]>>> };

type ConfigField<Config> = [Config] extends [never] ? unknown : { readonly config: Config };

type Payload<P> = P extends StringConstructor
  ? string
  : P extends NumberConstructor
    ? number
    : P extends BooleanConstructor
      ? boolean
      : P extends BigIntConstructor
        ? bigint
        : P extends { readonly prototype: infer T }
          ? T
          : never;

type PayloadField<P, As> = [P] extends [never]
  ? unknown
  : { readonly value: [As] extends [never] ? Payload<P> : readonly Payload<P>[] };

/** Where `create` declares its own parameter, as it must to read private fields, the public ones have to agree. */
type CreateFields<V, F> = 0 extends 1 & F ? unknown : { readonly [P in keyof V & keyof F]?: F[P] };

/** The options of {@link Variant}. `V` is the decorated class. */
export interface VariantOptions<V, Config = never, E = Edges, P = never, As = never, F = Fields<V>> {
  /** Reaches the JSON Schema and the registry. */
  description?: string;
  /** The class that `resolve` builds for this variant. */
  concrete?: Class<Contract<V>> | Lazy<Class<Contract<V>>>;
  /** Makes `config` a required, validated field of this class, which the concrete can have injected. */
  config?: Class<Config>;
  /** How long a concrete lives. Default: `value`, one for each variant value. */
  scope?: 'value' | 'transient' | 'singleton';
  /** Marks a state that a machine starts in, and makes `seal` check the whole graph. */
  initial?: boolean;
  /** Marks a state that a machine may end in. */
  final?: boolean;
  /** The events of this state, each the name of a method, with the states that it may return. */
  transitions?: () => E;
  /** Older tags that still decode to this variant. */
  aliases?: readonly string[];
  /** Takes every tag that no other variant has. */
  fallback?: boolean;
  /** Builds the variant from its validated fields, where its constructor needs arguments. */
  create?: (fields: F) => V;
  /** Makes `value` a field of this type, by which `from` finds the variant. Write `String` for `string`, and so on. */
  payload?: P;
  /** Makes `value` an array of payloads. */
  as?: As;
  /** Set to `false` to keep `from` from picking this variant. */
  from?: boolean;
}

/**
 * Declares a class as one case of a kind. It must extend the kind and be listed in `seal`.
 *
 * @example `@Variant(Order) class Draft extends Order { readonly type = 'draft' }`
 */
export function Variant<K extends object>(
  kind: AnyClass<K>,
): (target: { readonly prototype: K }, context?: unknown) => void;
/**
 * Declares a class as one case of a kind, with options that are checked against that class.
 *
 * @example `@Variant(Exchange, { concrete: BinanceMarket, config: BinanceConfig })`
 */
export function Variant<
  K extends object,
  V extends K = K,
  Config = never,
  E extends Edges = Edges,
  P extends AnyClass<unknown> = never,
  As extends 'array' = never,
  F = Fields<V>,
>(
  kind: AnyClass<K>,
  options: VariantOptions<NoInfer<V>, Config, E, P, As, F> | undefined,
): (
  target: {
    readonly prototype: V & NoInfer<ConfigField<Config> & EventMethods<E> & PayloadField<P, As> & CreateFields<V, F>>;
  },
  context?: unknown,
) => void;
export function Variant(kind: AnyClass, options?: object): (target: { readonly prototype: object }) => void {
  return (target) => {
    const variant = target as AnyClass;
    throwFaults(`${nameOf(variant)} cannot be declared as a variant.`, declarationFaults(variant, kind));
    const record = { variant, kind, options: Object.freeze({ ...options }) as RecordedOptions };
    variantRecords.set(variant, record);
    append(variantsByKind, kind, record);
  };
}

function declarationFaults(variant: AnyClass, kind: AnyClass | undefined): Fault[] {
  if (kind === undefined) return [importCycle('The kind given to @Variant', SEAL_LAST)];
  if (typeof kind !== 'function' || kindsAround(kind).includes(variant)) {
    const message = `@Variant was given ${describe(kind)}. Give it the @Kind() class that ${nameOf(variant)} extends.`;
    return [{ code: 'KIND_UNDECLARED', message }];
  }
  if (variantRecords.has(variant)) {
    const message = 'It has @Variant twice. A class is a variant of one kind: remove one, or nest the kinds.';
    return [{ code: 'DECORATOR_REPEATED', message }];
  }
  return kindsAround(kind)
    .filter((outer) => tables.has(outer))
    .map((outer) => ({
      code: 'KIND_ALREADY_SEALED',
      message: `${nameOf(outer)} is already sealed. Define ${nameOf(variant)} before seal(${nameOf(outer)}, { … }), and list it there.`,
    }));
}
