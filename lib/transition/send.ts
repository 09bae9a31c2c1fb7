import { TransitionError } from '../registry/errors.js';
import { entryOf, findEntry } from '../registry/lookup.js';
import { isThenable } from '../registry/objects.js';
import type { VariantEntry } from '../registry/table.js';
import type { AnyFunction, Cases, Instances, SharedArguments } from '../registry/types.js';
import { describe, didYouMean, quote, quoteAll } from '../registry/wording.js';
import { type Graph, movesOf } from './graph.js';
import { toMermaid } from './mermaid.js';

/** The names of the methods of `V` that return one of `States`. */
export type Events<V, States> = V extends unknown
  ? { [P in keyof V & string]: V[P] extends AnyFunction<States | Promise<States>> ? P : never }[keyof V & string]
  : never;

/** The methods that the states in `V` have for an event. */
export type Move<V, Event extends string> = V extends unknown ? Extract<V[Event & keyof V], AnyFunction> : never;

/** The arguments of an event: those that suit it in every state that `V` may be. */
export type MoveArguments<V, Event extends string> = Event extends unknown
  ? SharedArguments<Parameters<Move<V, Event>>>
  : never;

type AnyString<E> = string extends E ? unknown : never;

/** The part of a handle that moves states. */
export interface Transitions<K, M> {
  /** Whether `send` would take this event in this state. A string that passes is narrowed to the kind's events. */
  can<E extends string>(state: K, event: E & AnyString<E>): event is E & AnyString<E> & Events<Instances<M>, K>;
  /** Whether `send` would take this event in this state. */
  can(state: K, event: string): boolean;
  /**
   * Checks that the state has the event, calls its method, and checks the state that comes back.
   * An event that the state lacks is a `TransitionError`, thrown at once even where the method is async.
   */
  send<V extends K, Event extends Events<Cases<M, V>, K>>(
    state: V,
    event: Event,
    ...args: MoveArguments<Cases<M, V>, Event>
  ): ReturnType<Move<Cases<M, V>, Event>>;
  /** The graph as the source of a Mermaid state diagram. */
  toMermaid(): string;
}

type Send = (state: object, event: string, ...args: unknown[]) => unknown;

/** Makes the methods of {@link Transitions}. */
export function createTransitions(graph: Graph): Record<keyof Transitions<object, object>, AnyFunction> {
  const { table } = graph;
  const consumed = new WeakSet<object>();

  const send: Send = (state, event, ...args) => {
    const from = entryOf(table, state, 'send');
    const targets = movesOf(graph, from).get(event);
    if (targets === undefined) throw notAllowed(graph, from, String(event));
    const next = (state as Record<string, AnyFunction>)[event]!(...args);
    const to = findEntry(table, next);
    if (to !== undefined && targets.includes(to)) return next;
    if (!isThenable(next)) throw wrongTarget(graph, from, event, next);
    return next.then((settled) => {
      if (targets.includes(findEntry(table, settled) as VariantEntry)) return settled;
      throw wrongTarget(graph, from, event, settled);
    });
  };

  const sendOnce: Send = (state, event, ...args) => {
    const from = entryOf(table, state, 'send');
    if (consumed.has(state)) throw alreadyLeft(from, String(event));
    // Marked before the method runs, so that a second `send` cannot overtake an async one.
    consumed.add(state);
    const arrive = (next: unknown): unknown => {
      if (next === state) consumed.delete(state);
      return next;
    };
    const stay = (error: unknown): never => {
      consumed.delete(state);
      throw error;
    };
    try {
      const next = send(state, event, ...args);
      return isThenable(next) ? next.then(arrive, stay) : arrive(next);
    } catch (error) {
      return stay(error);
    }
  };

  return {
    can: (state: object, event: string) =>
      movesOf(graph, entryOf(table, state, 'can')).has(event) && !consumed.has(state),
    send: table.consumeOnSend ? sendOnce : send,
    toMermaid: () => toMermaid(graph),
  };
}

function refusal(code: string, message: string, from: VariantEntry, event: string, allowed: string[]): TransitionError {
  return new TransitionError(code, message, { kind: from.table.name, state: from.tag, event, allowed });
}

function notAllowed(graph: Graph, from: VariantEntry, event: string): TransitionError {
  const allowed = [...movesOf(graph, from).keys()];
  const isKnown = graph.moves.some((moves) => moves.has(event));
  const choices = allowed.length > 0 ? `It allows ${quoteAll(allowed)}.` : 'It allows no event.';
  const message = `${from.table.name} in the state ${quote(from.tag)} (${from.name}) does not allow ${quote(event)}. ${choices}`;
  return refusal('TRANSITION_NOT_ALLOWED', message + (isKnown ? '' : didYouMean(event, allowed)), from, event, allowed);
}

function wrongTarget(graph: Graph, from: VariantEntry, event: string, next: unknown): TransitionError {
  const moves = movesOf(graph, from);
  const expected = (moves.get(event) ?? []).map(({ name }) => name).join(' or ');
  const message =
    `${from.name}.${event}() returned ${describe(next)}, but the transitions of ${from.table.name} say ${expected}. ` +
    'Return that, or add the state to the table.';
  return refusal('TRANSITION_WRONG_TARGET', message, from, event, [...moves.keys()]);
}

function alreadyLeft(from: VariantEntry, event: string): TransitionError {
  const message =
    `This ${from.name} cannot take ${quote(event)}: ${from.table.name} has consumeOnSend, and an earlier send left it. ` +
    'Use the state that that send returned.';
  return refusal('TRANSITION_STATE_CONSUMED', message, from, event, []);
}
