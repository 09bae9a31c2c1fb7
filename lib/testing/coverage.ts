import { findEntry, type Handle, tableOf, type TagOf, type VariantEntry } from '../registry/index.js';
import { type AnyFunction, isThenable, KindError, quote } from '../support/index.js';
import { type Transition, transitionsOf } from './transitions.js';

/** Which transitions have been taken since {@link trackTransitions} was called. */
export interface TransitionCoverage<Tag extends string = string> {
  /** The transitions that were taken at least once. */
  taken(): Transition<Tag>[];
  /** The transitions that were never taken. */
  missed(): Transition<Tag>[];
  /** Throws a `KindError` that lists the missed transitions, if there are any. */
  assertComplete(): void;
  /** Ends the tracking and puts the event methods back. */
  stop(): void;
}

/**
 * Records the transitions of a kind that are taken from now on, through `send` or by calling an event's method.
 * To see the latter it wraps those methods until `stop`, so it is for tests only.
 */
export function trackTransitions<S extends Handle>(sealed: S): TransitionCoverage<TagOf<S>>;
export function trackTransitions(sealed: Handle): TransitionCoverage {
  const table = tableOf(sealed, 'trackTransitions');
  const transitions = transitionsOf(table);
  const taken = new Set<Transition>();
  const restorers = table.entries.flatMap((state) => {
    const leaving = transitions.filter(({ from }) => from === state.tag);
    return [...new Set(leaving.map(({ event }) => event))].map((event) =>
      watch(state, event, (next) => {
        const transition = leaving.find((edge) => edge.event === event && edge.to === findEntry(table, next)?.tag);
        if (transition) taken.add(transition);
      }),
    );
  });
  const missed = (): Transition[] => transitions.filter((transition) => !taken.has(transition));

  return {
    taken: () => transitions.filter((transition) => taken.has(transition)),
    missed,
    assertComplete() {
      const lines = missed().map((transition) => `\n  - ${describeTransition(transition)}`);
      if (lines.length === 0) return;
      const heading = `${lines.length} of ${transitions.length} transitions of ${table.name} were never taken. Add a test for each.`;
      throw new KindError('TRANSITIONS_MISSED', heading + lines.join(''));
    },
    stop() {
      for (const restore of restorers) restore();
    },
  };
}

function describeTransition({ from, event, to, guarded, timeout, stays }: Transition): string {
  const notes = `${guarded ? ', which has a guard' : ''}${timeout ? ', which the timeout sends' : ''}`;
  return `from ${quote(from)} on ${quote(event)} to ${stays ? '`stay`' : quote(to)}${notes}`;
}

/** Reports each result of an event's method, until the returned function is called. */
function watch(state: VariantEntry, event: string, report: (next: unknown) => void): () => void {
  const prototype = state.variant.prototype as Record<string, AnyFunction>;
  const own = Object.getOwnPropertyDescriptor(prototype, event);
  const method = prototype[event] as AnyFunction;
  let isWatching = true;
  const pass = (next: unknown): unknown => {
    if (isWatching) report(next);
    return next;
  };
  function watched(this: object, ...args: unknown[]): unknown {
    const next = method.apply(this, args);
    // Another variant may inherit this method.
    if (findEntry(state.table, this) !== state) return next;
    return isThenable(next) ? next.then(pass) : pass(next);
  }
  Object.defineProperty(prototype, event, { value: watched, writable: true, configurable: true });

  return () => {
    isWatching = false;
    // Something else has wrapped the method since, and still calls through this one.
    if (prototype[event] !== watched) return;
    if (own) Object.defineProperty(prototype, event, own);
    else Reflect.deleteProperty(prototype, event);
  };
}
