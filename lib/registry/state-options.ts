import type { AnyClass, AnyFunction, Instance } from '../support/index.js';
import { kindsAround, type VariantRecord, variantRecords } from './records.js';
import type { KindTable } from './table.js';

/** The states that each event may lead to. */
export type Edges = Record<string, AnyClass | readonly AnyClass[]>;

type Target<E> = E extends readonly (infer C)[] ? Instance<C> : Instance<E>;

/** The methods that a class needs for the events in `E`. */
export type MethodsFor<E> = string extends keyof E
  ? unknown
  : { [Event in keyof E]: AnyFunction<Target<E[Event]> | Promise<Target<E[Event]>>> };

/** What a class lacks that is marked `final` and has the events `E`. The compiler shows it. */
export type FinalFits<Final, E> = [Final] extends [true]
  ? string extends keyof E
    ? unknown
    : [keyof E] extends [never]
      ? unknown
      : { readonly 'a final state cannot have the events': keyof E }
  : unknown;

type MethodsLike<V, Method> = { [P in keyof V & string]: V[P] extends Method ? P : never }[keyof V & string];

/** Conditions by event. They are keyed by the methods of `V`, since the compiler cannot see an inherited table. */
export type Guards<V> = [MethodsLike<V, AnyFunction<object>>] extends [never]
  ? Record<string, 'a guard needs an event, and this class has no method that returns a state'>
  : { readonly [Event in MethodsLike<V, AnyFunction<object>>]?: (state: V) => boolean | string };

/** The event that a state is sent once its time is up, and when that is. */
export type Timeout<V> = {
  /** An event of this state that takes no arguments. */
  readonly event: [MethodsLike<V, () => object>] extends [never]
    ? '(this state has no event that takes no arguments)'
    : MethodsLike<V, () => object>;
} & (
  | {
      /** The milliseconds from entering the state. */
      readonly after: number;
      readonly at?: undefined;
    }
  | {
      /** Reads the deadline from the state. Where it gives `null` or `undefined`, that value has none. */
      readonly at: (state: V) => Date | null | undefined;
      readonly after?: undefined;
    }
);

/** The options that an inner kind gives to all the states inside it. */
export const INHERITED_OPTIONS: readonly string[] = ['transitions', 'guards', 'timeout'];

/** What `@Variant` recorded for a state and for each inner kind around it, innermost first. */
export function declarationsOf(state: VariantRecord): VariantRecord[] {
  return [state, ...kindsAround(state.kind).flatMap((kind) => variantRecords.get(kind) ?? [])];
}

/** Whether any variant of a kind has `transitions`, of its own or from an inner kind. */
export function hasTransitions(table: KindTable): boolean {
  return table.entries.flatMap(declarationsOf).some(({ options }) => options.transitions !== undefined);
}
