import type { KindTable } from '../registry/index.js';
import { graphOf, movesOf, timeoutsOf } from '../transition/index.js';

/** One edge of a kind's graph. An event with two possible outcomes makes two. */
export interface Transition<Tag extends string = string, Event extends string = string> {
  /** The tag of the state before. */
  readonly from: Tag;
  /** The event. */
  readonly event: Event;
  /** The tag of the state after. */
  readonly to: Tag;
  /** Present where the event has a guard, which the state before and the caller's context must satisfy. */
  readonly guarded?: true;
  /** Present where a timeout of the state before sends the event. */
  readonly timeout?: true;
  /** Present where the edge is a `stay`, which does not leave the state. */
  readonly stays?: true;
}

/** Every edge of a kind's graph, in order of declaration. An inherited event makes edges for each state that has it. */
export function transitionsOf(table: KindTable): Transition[] {
  const graph = graphOf(table);
  return table.entries.flatMap((state) =>
    [...movesOf(graph, state)].flatMap(([event, { targets, guards, stays }]) =>
      targets.map((target) =>
        Object.freeze({
          from: state.tag,
          event,
          to: target.tag,
          ...(guards.length > 0 && { guarded: true as const }),
          ...(timeoutsOf(state).some((timeout) => timeout.event === event) && { timeout: true as const }),
          ...(stays && target === state && { stays: true as const }),
        }),
      ),
    ),
  );
}
