import type { Fault } from '../registry/faults.js';
import type { VariantEntry } from '../registry/table.js';
import { quoteAll } from '../registry/wording.js';
import { type Graph, movesOf } from './graph.js';

/** Checks the declared edges and, once a variant is marked `initial`, the shape of the whole graph. */
export function* graphFaults(graph: Graph): Iterable<Fault> {
  yield* graph.faults;
  const { entries, kind } = graph.table;
  // An inner kind may be a machine while the kind around it is not.
  const isMachine = entries.some((state) => state.options.initial && state.kind === kind);
  const reachable = reachableStates(graph);
  for (const state of entries) {
    const events = [...movesOf(graph, state).keys()];
    if (state.options.final && events.length > 0) {
      const message = `${state.name} is marked \`final\` but has the events ${quoteAll(events)}. Remove the mark or the events.`;
      yield { code: 'GRAPH_FINAL_WITH_EVENTS', message };
    }
    if (!isMachine) continue;
    // A fallback state is reached by decoding a tag from another release, never by an event.
    if (!reachable.has(state) && !state.options.fallback) {
      const message = `${state.name} cannot be reached from an initial state. Add a transition to it, or mark it \`initial\`.`;
      yield { code: 'GRAPH_UNREACHABLE_STATE', message };
    }
    if (events.length === 0 && !state.options.final && !state.options.fallback) {
      const message = `${state.name} is a dead end. Give it \`transitions\`, or mark it \`final: true\`.`;
      yield { code: 'GRAPH_DEAD_END', message };
    }
  }
}

function reachableStates(graph: Graph): Set<VariantEntry> {
  const reached = new Set(graph.table.entries.filter((state) => state.options.initial));
  for (const state of reached) {
    for (const targets of movesOf(graph, state).values()) for (const target of targets) reached.add(target);
  }
  return reached;
}
