import type { KindTable } from '../registry/table.js';
import { buildGraph, movesOf } from '../transition/graph.js';

/** One edge of a kind's graph. An event with two possible outcomes makes two. */
export interface Transition<Tag extends string = string, Event extends string = string> {
  /** The tag of the state before. */
  readonly from: Tag;
  /** The event. */
  readonly event: Event;
  /** The tag of the state after. */
  readonly to: Tag;
}

/** Every edge of a kind's graph, in order of declaration. */
export function transitionsOf(table: KindTable): Transition[] {
  const graph = buildGraph(table);
  return table.entries.flatMap((state) =>
    [...movesOf(graph, state)].flatMap(([event, targets]) =>
      targets.map((target) => Object.freeze({ from: state.tag, event, to: target.tag })),
    ),
  );
}
