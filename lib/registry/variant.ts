import {
  type AnyClass,
  append,
  type Class,
  type DefinitionFault,
  describe,
  type Fields,
  importCycle,
  nameOf,
  type OrComplaint,
  throwFaults,
} from '../support/index.js';
import type { Lazy } from './lazy.js';
import {
  type Edges,
  kindsAround,
  type RecordedOptions,
  type TaggedBy,
  variantListeners,
  variantRecords,
  variantsByKind,
} from './records.js';
import type { FinalFits, Guards, MethodComplaints, MethodsFor, Timeouts } from './state-options.js';
import type { Contract } from './symbols.js';
import { SEAL_LAST, tables } from './table.js';

/** A class, under a name that the compiler shows where `config` is given anything else. */
// eslint-disable-next-line @typescript-eslint/no-explicit-any -- as in `Class`, whose name an alias of it would show
type ConfigMustBeAClass<Config> = new (...args: any[]) => Config;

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

/** Says that the class `T` lacks the field that an option `Needs`, or has it with another type. */
type FieldComplaint<T, Option extends string, Needs, Key = keyof Needs> = Key extends keyof Needs & string
  ? [T] extends [Needs]
    ? never
    : Key extends keyof T
      ? { [Words in `the ${Option} option needs the field ${Key} to have the type`]: Needs[Key] }
      : { [Words in `the ${Option} option needs a public field ${Key} of the type`]: Needs[Key] }
  : never;

/**
 * What the decorator takes. `T` is the class that it stands on, or `never` where it is called by hand or kept for
 * later, so that there is no class yet to complain of.
 */
type Decorated<T, Expected, Complaint> = [T] extends [never]
  ? Expected
  : OrComplaint<Expected & { readonly prototype: T }, Complaint>;

/** The options of {@link Variant}. `V` is the decorated class. */
export interface VariantOptions<
  V,
  Config = never,
  E = Edges,
  P = never,
  As = never,
  F = Fields<V>,
  Final extends boolean = boolean,
> {
  /** Reaches the JSON Schema and the registry. */
  description?: string;
  /** The class that `resolve` builds for this variant. */
  concrete?: Class<Contract<V>> | Lazy<Class<Contract<V>>>;
  /** Makes `config` a required, validated field of this class, which the concrete can have injected. */
  config?: ConfigMustBeAClass<Config>;
  /**
   * How long a concrete lives. Default: `value`, one for each variant value.
   *
   * A tsyringe container keeps its `singleton` concretes: `clearInstances` and `reset` forget them, and `dispose`
   * disposes of them.
   */
  scope?: 'value' | 'transient' | 'singleton';
  /**
   * Marks a state that a machine starts in, and makes `seal` check the whole graph, except a `fallback`.
   *
   * Several states may be marked. In an inner kind, it starts the checks for that kind alone. They extend to the kind
   * around it if events leave an inner kind that has a handle or `transitions` of its own.
   */
  initial?: boolean;
  /** Marks a state that a machine may end in. Its events, if it has any, can only `stay`. */
  final?: Final;
  /**
   * The events of this state, each the name of a method, with the states that it may return, or `stay`.
   * An inner kind gives its events, guards and timeouts to every state inside it. Send an event that leaves an inner
   * kind through the outer kind's handle.
   */
  transitions?: () => E;
  /**
   * Conditions by event. Each returns `true` to allow its event, and a reason or `false` to refuse it. It is given the
   * state and the caller's context, whose type the kind declares with `moveContext`. The guards of the inner kinds
   * around the state must pass too, and the outermost is asked first.
   */
  guards?: Guards<V>;
  /**
   * The event that a store sends by itself once a row has been in this state for too long, or a list of such. It
   * replaces the timeouts of an inner kind around the state, so `[]` leaves none.
   *
   * The event is sent without arguments, so each parameter of its method needs a default value. Timeouts that are
   * overdue together fire in their order, but one that has failed does not hold up the next. If the event of an `at`
   * timeout leads to a state with the same deadline, that deadline does not fire again.
   */
  timeout?: Timeouts<V>;
  /** Older tags that still decode to this variant. Beside `taggedBy`, they are further values of the tag's key. */
  aliases?: readonly string[];
  /**
   * The keys and values that mark this variant in JSON, in place of its tag: `{ type: 2 }`, `{ meta: { ok: false } }`.
   * `undefined` stands for a key that must be absent. In code and in storage the variant keeps its tag.
   *
   * In the `{ content }` layout, the keys stand beside the content. In the untagged layout, variants with `taggedBy`
   * are tried first. A field with the name of one of these keys is read as usual, but the tag replaces it in output.
   */
  taggedBy?: TaggedBy;
  /**
   * Takes every tag that no other variant has.
   *
   * Input still cannot change an undecorated field that has a value, unless the kind has `unknownKeys: 'keep'`. In a
   * kind that uses `taggedBy`, it takes every object that fits no other variant, and `rawTagOf` joins the values of the
   * tag's keys with spaces. A key that all the other variants have is still required.
   */
  fallback?: boolean;
  /**
   * Builds the variant from its validated fields, where its constructor needs arguments. To read private fields,
   * declare the parameter's type. An optional constructor parameter counts as required unless it has a default value.
   *
   * In `decode`, it runs once the synchronous validators have passed, and is given the fields that are open to input.
   * The class's defaults do not exist yet, so a field with a default needs `@IsOptional()`. Fields that it does not
   * read are set afterwards, so read them all if you freeze the result. The argument is a proxy, which
   * `structuredClone` refuses.
   *
   * `with` and `patch` go through it too, so the fields that it derives are renewed, and `with` may call it twice.
   * Inside it, `make` builds this class with its constructor, if that needs no arguments.
   */
  create?: (fields: F) => V;
  /** Keeps `toStored` from calling `create` to check that each value would open again. Default: `false`. */
  trustCreate?: boolean;
  /** Makes `value` a field of this type, by which `from` finds the variant. Write `String` for `string`, and so on. */
  payload?: P;
  /** Makes `value` an array of payloads. */
  as?: As;
  /**
   * Writes the payload in JSON by itself, with no object around it: `"hi"` for `{ "value": "hi" }`.
   *
   * The variant can have no other field that is open to input. In a field, `null` means that the field is empty, so an
   * untagged variant that is written as `null` can be read only at the root or inside a collection.
   */
  bare?: boolean;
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
  Final extends boolean = boolean,
  T = never,
>(
  kind: AnyClass<K>,
  options: VariantOptions<NoInfer<V>, Config, E, P, As, F, Final> | undefined,
): (
  target: Decorated<
    T,
    {
      readonly prototype: V &
        NoInfer<
          ConfigField<Config> & MethodsFor<E, V> & FinalFits<Final, E> & PayloadField<P, As> & CreateFields<V, F>
        >;
    },
    | MethodComplaints<T, E, V>
    | FieldComplaint<T, 'config', ConfigField<Config>>
    | FieldComplaint<T, 'payload', PayloadField<P, As>>
    | (unknown extends FinalFits<Final, E> ? never : FinalFits<Final, E>)
  >,
  context?: unknown,
) => void;
export function Variant(kind: AnyClass, options?: object): (target: { readonly prototype: object }) => void {
  return (target) => {
    const variant = target as AnyClass;
    throwFaults(`${nameOf(variant)} cannot be declared as a variant.`, declarationFaults(variant, kind));
    const record = { variant, kind, options: Object.freeze({ ...options }) as RecordedOptions };
    variantRecords.set(variant, record);
    append(variantsByKind, kind, record);
    for (const listener of variantListeners) listener(record);
  };
}

function declarationFaults(variant: AnyClass, kind: AnyClass | undefined): DefinitionFault[] {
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
