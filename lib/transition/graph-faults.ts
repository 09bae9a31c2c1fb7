import { kindsAround, tables, type VariantEntry, variantRecords } from '../registry/index.js';
import { type AnyClass, type DefinitionFault, nameOf, quoteAll } from '../support/index.js';
import { eventFaults } from './event-faults.js';
import { type Graph, type Moves, movesOf } from './graph.js';

/** Checks the declared events and, once a variant is marked `initial`, the shape of the whole graph. */
export function* graphFaults(graph: Graph): Iterable<DefinitionFault> {
  yield* eventFaults(graph);
  const { entries, kind } = graph.table;
  const isMachine = entries.some((state) => state.options.initial && kindStartedBy(graph, state) === kind);
  const reachable = reachableStates(graph);
  for (const state of entries) {
    const moves = movesOf(graph, state);
    const leaving = withoutStays(moves);
    if (state.options.final && leaving.size > 0) yield finalFault(state, leaving);
    if (!isMachine) continue;
    // A fallback state is reached by decoding a tag from another release, never by an event.
    if (!reachable.has(state) && !state.options.fallback) {
      const message = `${state.name} cannot be reached from an initial state. Add a transition to it, or mark it \`initial\`.`;
      yield { code: 'GRAPH_UNREACHABLE_STATE', message };
    }
    if (leaving.size === 0 && !state.options.final && !state.options.fallback) {
      const cure = moves.size > 0 ? 'Its events only stay. Add one that leaves it' : 'Give it `transitions`';
      const message = `${state.name} is a dead end. ${cure}, or mark it \`final: true\`.`;
      yield { code: 'GRAPH_DEAD_END', message };
    }
  }
}

/** The events that may leave a state: all but those whose only target is `stay`. */
function withoutStays(moves: Moves): Moves {
  return new Map([...moves].filter(([, { stays, targets, exits }]) => !stays || targets.length + exits.length > 1));
}

/** The kind that an initial state starts. An inner kind may be a machine while the kind around it is not. */
function kindStartedBy(graph: Graph, initial: VariantEntry): AnyClass | undefined {
  return kindsAround(initial.kind).find((kind) => !isPartOfMachine(graph, kind));
}

/**
 * Whether an inner kind is only a part of a larger machine, since an event leaves it. One that has neither a handle
 * nor events of its own merely shares code among its states, and asks for no check of the kind around it.
 */
function isPartOfMachine(graph: Graph, kind: AnyClass): boolean {
  const hasHandle = kind === graph.table.kind || tables.has(kind);
  if (!hasHandle && !variantRecords.get(kind)?.options.transitions) return false;
  const isInside = (state: { kind: AnyClass }): boolean => kindsAround(state.kind).includes(kind);
  return graph.table.entries
    .filter(isInside)
    .flatMap((state) => [...movesOf(graph, state).values()])
    .some(({ targets, exits }) => ![...targets, ...exits].every(isInside));
}

function reachableStates(graph: Graph): Set<VariantEntry> {
  const reached = new Set(graph.table.entries.filter((state) => state.options.initial));
  for (const state of reached) {
    for (const { targets } of movesOf(graph, state).values()) for (const target of targets) reached.add(target);
  }
  return reached;
}

function finalFault(state: VariantEntry, moves: Moves): DefinitionFault {
  const giver = [...moves.values()].find(({ declaredBy }) => declaredBy !== state.variant)?.declaredBy;
  const cure = giver
    ? `Remove the mark, or move it out of ${nameOf(giver)}, which gives its events to every state inside.`
    : 'Remove the mark or the events.';
  const message = `${state.name} is marked \`final\` but has the events ${quoteAll([...moves.keys()])}. ${cure}`;
  return { code: 'GRAPH_FINAL_WITH_EVENTS', message };
}
