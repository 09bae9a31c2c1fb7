import type { Cases, Handle, Instances, Of } from '../registry/index.js';
import type { AnyFunction, IfGeneric, Instance, SharedArguments } from '../support/index.js';

/** The names of the methods of `V` that return one of `States`. */
export type Events<V, States> = V extends unknown
  ? { [P in keyof V & string]: V[P] extends AnyFunction<States | Promise<States>> ? P : never }[keyof V & string]
  : never;

/**
 * The union of a sealed kind's events: `EventOf<typeof Orders>` is `'pay' | 'cancel'`, and
 * `EventOf<typeof Orders, Paid>` has only those of `Paid`. To the compiler, each method that returns a state is an event.
 */
export type EventOf<S extends Handle, State extends Instance<S['kind']> | Of<S> = Of<S>> = S extends unknown
  ? string extends keyof S['variants']
    ? string
    : Events<Cases<S['variants'], State>, Instance<S['kind']>> & string
  : never;

/** The methods that the states in `V` have for an event. */
export type EventMethod<V, Event extends string> = V extends unknown ? Extract<V[Event & keyof V], AnyFunction> : never;

/**
 * The arguments of an event: those that suit it in every state that `V` may be. An event that none has takes any,
 * so that the compiler objects to the event and not to their number.
 */
export type EventArguments<V, Event extends string> = Event extends unknown
  ? [EventMethod<V, Event>] extends [never]
    ? unknown[]
    : SharedArguments<Parameters<EventMethod<V, Event>>>
  : never;

/** The type of an `event` parameter: `Event` where it is one of `Known`, and else `Known`, for the compiler to show. */
export type KnownEvent<Event extends string, Known> = Event extends Known
  ? Event
  : [Known] extends [never]
    ? '(this state has no events)'
    : Known;

/** Lets the compiler infer the tags and the keys of a type parameter's constraint, which it cannot infer whole. */
export type Outline<D extends string, Tag, Keys extends PropertyKey> = { readonly [P in D]?: Tag } & {
  readonly [P in Keys]?: unknown;
};

/** The variants that an {@link Outline} may stand for: by tag where that is a constant, and else by keys. */
export type Outlined<M, D extends string, Tag, Keys> = (
  string extends Tag ? WithKeys<Instances<M>, Keys> : Extract<Instances<M>, Record<D, Tag>>
) extends infer States
  ? [States] extends [never]
    ? Instances<M>
    : States
  : never;

type WithKeys<V, Keys> = V extends unknown ? ([Keys] extends [keyof V] ? V : keyof V extends Keys ? V : never) : never;

/**
 * `Args` while `V` is a type parameter. For any other `V` it is more arguments than a call has, so that the compiler
 * drops the overload in silence and reports on the next one alone.
 */
export type WhileGeneric<V, Args extends unknown[]> = IfGeneric<V, Args, TooMany>;

type TooMany = [never, never, never, never, never, never, never, never, never];
