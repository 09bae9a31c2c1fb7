import { declarationsOf, type KindTable, type VariantEntry, type VariantRecord } from '../registry/index.js';
import { type AnyClass, type AnyFunction, type DefinitionFault, nameOf, perObject, quote } from '../support/index.js';
import { readTransitions, type Targets } from './targets.js';

/** One event of one state. Where it `stays`, its `targets` begin with that state. */
export interface StateEvent extends Targets {
  /** The class whose `transitions` has it: the state, or an inner kind around it. */
  readonly declaredBy: AnyClass;
  /** Its conditions, from the outermost inner kind's to the state's own. All must hold. */
  readonly guards: readonly AnyFunction[];
}

/** The events of one state: its own, and then those that it inherits. */
export type Moves = ReadonlyMap<string, StateEvent>;

/** The one adjacency map that every check, `send` and the diagram read. */
export interface Graph {
  readonly table: KindTable;
  /** The moves of each state, by its index. */
  readonly moves: readonly Moves[];
  /** What was wrong with the declared tables. A faulty target is left out of `moves`. */
  readonly faults: readonly DefinitionFault[];
}

/** The graph of a kind, read once from the options of its variants and of the inner kinds around them. */
export const graphOf = perObject(buildGraph);

export function movesOf(graph: Graph, state: VariantEntry): Moves {
  return graph.moves[state.index] as Moves;
}

function buildGraph(table: KindTable): Graph {
  const faults: DefinitionFault[] = [];
  const owners = new Set(table.entries.flatMap(declarationsOf));
  const declared = new Map([...owners].map((owner) => [owner, readTransitions(table, owner, faults)]));
  const moves = table.entries.map((state) => {
    const declarations = declarationsOf(state);
    const events = new Map<string, StateEvent>();
    for (const owner of declarations) {
      for (const [event, { targets, exits, stays }] of declared.get(owner) ?? []) {
        if (events.has(event)) continue;
        if (stays && targets.includes(state)) faults.push(ambiguousStay(state, event, owner));
        events.set(event, {
          targets: stays ? [state, ...targets] : targets,
          exits,
          stays,
          declaredBy: owner.variant,
          guards: guardsFor(declarations, event),
        });
      }
    }
    return events;
  });
  return { table, moves, faults };
}

function ambiguousStay({ name, variant }: VariantEntry, event: string, owner: VariantRecord): DefinitionFault {
  const cure =
    owner.variant === variant
      ? 'Keep one of them, or use two events.'
      : `It has the event from ${nameOf(owner.variant)}: name it in its own \`transitions\` too, with one of them.`;
  const message = `${name} leads both to \`stay\` and to ${name} on ${quote(event)}, so it is unclear whether a new visit begins. ${cure}`;
  return { code: 'GRAPH_AMBIGUOUS_STAY', message };
}

function guardsFor(declarations: readonly VariantRecord[], event: string): AnyFunction[] {
  return declarations
    .flatMap(({ options: { guards } }) => (guards && Object.hasOwn(guards, event) && guards[event]) || [])
    .reverse();
}
