import type { AnyFunction, Instance } from '../support/index.js';
import { kindsAround, type RecordedTimeout, type VariantRecord, variantRecords } from './records.js';
import type { ContextOf, moveContext, stay } from './symbols.js';
import type { KindTable } from './table.js';

type Listed<E> = E extends readonly (infer C)[] ? C : E;

type Target<C, V> = C extends typeof stay ? V : Instance<C>;

/** The methods that the class `V` needs for the events in `E`. */
export type MethodsFor<E, V> = string extends keyof E
  ? unknown
  : { [Event in keyof E]: AnyFunction<Target<Listed<E[Event]>, V> | Promise<Target<Listed<E[Event]>, V>>> };

/** What is wrong with the methods that the class `T` has for the events in `E`, in words that the compiler shows. */
export type MethodComplaints<T, E, V, Event = keyof MethodsFor<E, V>> = Event extends keyof E & (string | number)
  ? [T] extends [Pick<MethodsFor<E, V>, Event & keyof MethodsFor<E, V>>]
    ? never
    : Event extends keyof T
      ? { [Words in `the method ${Event}() must return`]: Target<Listed<E[Event]>, V> }
      : { [Words in `the event ${Event} needs a public method ${Event}() that returns`]: Target<Listed<E[Event]>, V> }
  : never;

type Leaving<E> = { [Event in keyof E]: Listed<E[Event]> extends typeof stay ? never : Event }[keyof E];

/** What a class lacks that is marked `final` and has events in `E` that do more than stay. The compiler shows it. */
export type FinalFits<Final, E> = [Final] extends [true]
  ? string extends keyof E
    ? unknown
    : [Leaving<E>] extends [never]
      ? unknown
      : { readonly 'a final state cannot have the events': Leaving<E> }
  : unknown;

// Without a declared context there is no second parameter, so one with a default value keeps its own type.
type Guard<V> = typeof moveContext extends keyof V
  ? (state: V, context: ContextOf<V> | undefined) => boolean | string
  : (state: V) => boolean | string;

type MethodsLike<V, Method> = { [P in keyof V & string]: V[P] extends Method ? P : never }[keyof V & string];

/** Conditions by event. They are keyed by the methods of `V`, since the compiler cannot see an inherited table. */
export type Guards<V> = [MethodsLike<V, AnyFunction<object>>] extends [never]
  ? Record<string, 'a guard needs an event, and this class has no method that returns a state'>
  : { readonly [Event in MethodsLike<V, AnyFunction<object>>]?: Guard<V> };

/** The event that a state is sent once its time is up, and when that is. */
type Timeout<V> = {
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

/** One timeout or a list of them. */
// Not an array type, whose own `at` would leave the parameter of a timeout's `at` without a type.
export type Timeouts<V> = Timeout<V> | (ArrayLike<Timeout<V>> & Iterable<Timeout<V>>);

/** The options that an inner kind gives to all the states inside it. */
export const INHERITED_OPTIONS: readonly string[] = ['transitions', 'guards', 'timeout'];

/** What `@Variant` recorded for a state and for each inner kind around it, innermost first. */
export function declarationsOf(state: VariantRecord): VariantRecord[] {
  return [state, ...kindsAround(state.kind).flatMap((kind) => variantRecords.get(kind) ?? [])];
}

/** The timeouts that hold for a state: its own, else those of the nearest inner kind around it that declares any. */
export function declaredTimeoutsOf(state: VariantRecord): RecordedTimeout[] {
  return [declarationsOf(state).find(({ options }) => options.timeout)?.options.timeout ?? []].flat();
}

/** Whether any variant of a kind has `transitions`, of its own or from an inner kind. */
export function hasTransitions(table: KindTable): boolean {
  return table.entries.flatMap(declarationsOf).some(({ options }) => options.transitions !== undefined);
}
