import { type Handle, type Of, tableOf, type TagOf } from '../registry/index.js';
import type { Instance } from '../support/index.js';
import type { EventMethod, Events } from '../transition/index.js';
import { type Transition, transitionsOf } from './transitions.js';

/**
 * The methods of `V` that return a part of the kind `K`: some of its states or, as a `stay` may, an inner kind. One
 * that returns the whole kind fits no table.
 */
type NarrowEvents<V, K> = V extends unknown
  ? { [Event in Events<V, K>]: K extends Awaited<ReturnType<EventMethod<V, Event>>> ? never : Event }[Events<V, K>]
  : never;

/**
 * Paths that together take every transition of a kind. Each begins in an initial state, or anywhere if the kind
 * has none. They are few, though not always the fewest possible.
 */
export function transitionPaths<S extends Handle>(
  sealed: S,
): Transition<TagOf<S>, Events<Of<S>, Of<S>> | NarrowEvents<Of<S>, Instance<S['kind']>>>[][];
export function transitionPaths(sealed: Handle): Transition[][] {
  const table = tableOf(sealed, 'transitionPaths');
  const transitions = transitionsOf(table);
  const leaving = new Map(table.tags.map((tag): [string, Transition[]] => [tag, []]));
  for (const transition of transitions) leaving.get(transition.from)?.push(transition);
  const untaken = new Set(transitions);

  /** The shortest way from one of these states over a transition that no path has taken yet. */
  function nextLeg(starts: readonly string[]): Transition[] | undefined {
    const ways = new Map(starts.map((tag): [string, Transition[]] => [tag, []]));
    for (const [tag, way] of ways) {
      for (const transition of leaving.get(tag) ?? []) {
        if (untaken.has(transition)) return [...way, transition];
        if (!ways.has(transition.to)) ways.set(transition.to, [...way, transition]);
      }
    }
    return undefined;
  }

  const initial = table.entries.filter(({ options }) => options.initial).map(({ tag }) => tag);
  const paths: Transition[][] = [];
  while (untaken.size > 0) {
    const path: Transition[] = [];
    for (let leg = nextLeg(initial) ?? nextLeg(table.tags); leg;) {
      const last = leg.at(-1) as Transition;
      path.push(...leg);
      untaken.delete(last);
      leg = nextLeg([last.to]);
    }
    paths.push(path);
  }
  return paths;
}
