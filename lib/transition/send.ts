import { carryStrayKeys, hideCarriedKeys, isCoveredByKind } from '../model/index.js';
import {
  type Cases,
  type ContextOf,
  entryOf,
  findEntry,
  type Instances,
  nearestVariant,
  type OwnVariant,
  type SeveralHandles,
  type VariantEntry,
} from '../registry/index.js';
import { type AnyFunction, isObject, isThenable } from '../support/index.js';
import type { EventArguments, EventMethod, Events, KnownEvent, Outline, Outlined, WhileGeneric } from './events.js';
import { type Graph, movesOf, type StateEvent } from './graph.js';
import { runGuards } from './guards.js';
import { toMermaid } from './mermaid.js';
import { alreadyLeft, guardRefused, notAllowed, wrongTarget } from './refusals.js';

type AnyString<E> = string extends E ? unknown : never;

// Not exported, so that TypeScript inlines this type in a user's `.d.ts` and does not try to import it.
type Several<S> = SeveralHandles<S>;

/** The part of a handle that moves states. */
export interface Transitions<K, M, D extends string> {
  /** Whether `send` would take this event now. A string that passes is narrowed to the kind's events. */
  can<E extends string, V extends K = K>(
    state: OwnVariant<V, K, M>,
    event: E & AnyString<E>,
  ): event is E & AnyString<E> & Events<Instances<M>, K>;
  /** Whether `send` would take this event now, on a union of handles. */
  can<S extends { kind: { prototype: unknown } }>(
    this: Several<S>,
    state: S['kind']['prototype'],
    event: string,
  ): boolean;
  /** Whether `send` would take this event now: the state has it, and its guards pass. */
  can<V extends K>(state: OwnVariant<V, K, M>, event: string): boolean;
  /** The events that `send` would take now: those of the state whose guards pass. */
  allowed<V>(state: OwnVariant<V, K, M, K>): Events<Instances<M>, K>[];
  /** Sends an event to a state whose type is a type parameter, as to one of that parameter's constraint. */
  send<V extends K, Event extends string, Keys extends PropertyKey, Tag extends string>(
    state: OwnVariant<V, K, M> & Outline<D, Tag, Keys>,
    event: KnownEvent<Event, Events<Outlined<M, D, Tag, Keys>, K>>,
    ...args: WhileGeneric<V, EventArguments<Outlined<M, D, Tag, Keys>, Event>>
  ): ReturnType<EventMethod<Outlined<M, D, Tag, Keys>, Event>>;
  /**
   * Checks that the state has the event and that its guards pass, calls its method, and checks the state that comes
   * back. A refused event is a `TransitionError`, thrown at once even where the method is async.
   */
  send<V extends K, Event extends string>(
    state: OwnVariant<V, K, M>,
    event: KnownEvent<Event, Events<Cases<M, V>, K>>,
    ...args: EventArguments<Cases<M, V>, Event>
  ): ReturnType<EventMethod<Cases<M, V>, Event>>;
  /**
   * `allowed`, `can` and `send` for one caller: guards get this context as their second argument. On the handle itself
   * they get `undefined`.
   *
   * @example `Orders.given({ role: 'seller' }).allowed(order)`
   */
  given(context: ContextOf<K> | undefined): Pick<this, 'allowed' | 'can' | 'send'>;
  /** The graph as the source of a Mermaid state diagram. */
  toMermaid(): string;
}

type SendEvent = (state: object, event: string, ...args: unknown[]) => unknown;

/** Makes the methods of {@link Transitions}. */
export function createTransitions(graph: Graph): Record<keyof Transitions<object, object, never>, AnyFunction> {
  const { table } = graph;
  const consumed = new WeakSet<object>();

  function leadsTo({ targets, exits }: StateEvent, next: unknown): boolean {
    const to = findEntry(table, next);
    if (to !== undefined) return targets.includes(to);
    return isObject(next) && exits.some((exit) => exit === nearestVariant(next.constructor));
  }

  function canSend(state: object, from: VariantEntry, event: string, context: unknown): boolean {
    const move = movesOf(graph, from).get(event);
    return move !== undefined && !consumed.has(state) && runGuards(state, from, event, move, context) === true;
  }

  const covered: (boolean | undefined)[] = [];

  /** Keeps fields that the old state hides, and its stray keys, out of the output of a next state that copied them. */
  function handOver(state: object, from: VariantEntry, move: StateEvent, next: unknown): unknown {
    const isCovered = state.constructor === from.variant && (covered[from.index] ??= isCoveredByKind(from.variant));
    if (!isCovered || move.exits.length > 0) hideCarriedKeys(state, next as object);
    return carryStrayKeys(state, next);
  }

  const sender =
    (context: unknown): SendEvent =>
    (state, event, ...args) => {
      const from = entryOf(table, state, 'send');
      const move = movesOf(graph, from).get(event);
      if (move === undefined) throw notAllowed(state, from, String(event), context);
      if (move.guards.length > 0) {
        const verdict = runGuards(state, from, event, move, context);
        if (verdict !== true) throw guardRefused(state, from, event, context, verdict || undefined);
      }
      const next = (state as Record<string, AnyFunction>)[event]!(...args);
      if (leadsTo(move, next)) return handOver(state, from, move, next);
      if (!isThenable(next)) throw wrongTarget(state, from, event, context, next);
      return next.then((settled) => {
        if (leadsTo(move, settled)) return handOver(state, from, move, settled);
        throw wrongTarget(state, from, event, context, settled);
      });
    };

  const consuming =
    (send: SendEvent): SendEvent =>
    (state, event, ...args) => {
      const from = entryOf(table, state, 'send');
      if (consumed.has(state)) throw alreadyLeft(from, String(event));
      // Marked before the method runs, so that a second `send` cannot overtake an async one.
      consumed.add(state);
      const arrive = (next: unknown): unknown => {
        if (next === state) consumed.delete(state);
        return next;
      };
      const fail = (error: unknown): never => {
        consumed.delete(state);
        throw error;
      };
      try {
        const next = send(state, event, ...args);
        return isThenable(next) ? next.then(arrive, fail) : arrive(next);
      } catch (error) {
        return fail(error);
      }
    };

  const given = (context: unknown): Record<'allowed' | 'can' | 'send', AnyFunction> => ({
    can: (state: object, event: string) => canSend(state, entryOf(table, state, 'can'), event, context),
    allowed(state: object) {
      const from = entryOf(table, state, 'allowed');
      return [...movesOf(graph, from).keys()].filter((event) => canSend(state, from, event, context));
    },
    send: table.consumeOnSend ? consuming(sender(context)) : sender(context),
  });

  return { ...given(undefined), given, toMermaid: () => toMermaid(graph) };
}
