import { type Fault, importCycle, SEAL_LAST } from '../registry/faults.js';
import { isPlainObject } from '../registry/objects.js';
import { variantRecords } from '../registry/records.js';
import type { KindTable, VariantEntry } from '../registry/table.js';
import type { AnyClass } from '../registry/types.js';
import { describe, nameOf, quote } from '../registry/wording.js';

/** The events of one state, each with the states that it may lead to. */
export type Moves = ReadonlyMap<string, readonly VariantEntry[]>;

/** The one adjacency map that every check, `send` and the diagram read. */
export interface Graph {
  readonly table: KindTable;
  /** The moves of each state, by its index. */
  readonly moves: readonly Moves[];
  /** What was wrong with the declared tables. A faulty target is left out of `moves`. */
  readonly faults: readonly Fault[];
}

/** Reads the `transitions` of a kind's variants. */
export function buildGraph(table: KindTable): Graph {
  const faults: Fault[] = [];
  const moves = table.entries.map((state) => {
    const events = Object.entries(readDeclared(state, faults));
    return new Map(events.map(([event, targets]) => [event, readTargets(state, event, [targets].flat(), faults)]));
  });
  return { table, moves, faults };
}

/** The events of a state. */
export function movesOf(graph: Graph, state: VariantEntry): Moves {
  return graph.moves[state.index] as Moves;
}

function readDeclared({ name, options }: VariantEntry, faults: Fault[]): Record<string, unknown> {
  if (typeof options.transitions !== 'function') return {};
  try {
    const declared: unknown = options.transitions();
    if (isPlainObject(declared)) return declared;
    const message = `\`transitions\` of ${name} returned ${describe(declared)}. Write () => ({ event: NextState }), with the parentheses.`;
    faults.push({ code: 'OPTION_INVALID', message });
  } catch (error) {
    // Where CommonJS gives `undefined` for a class that is still loading, an ES module throws.
    if ((error as Error | undefined)?.name !== 'ReferenceError') throw error;
    faults.push(importCycle(`A state in \`transitions\` of ${name} (${(error as Error).message})`, SEAL_LAST));
  }
  return {};
}

function readTargets(state: VariantEntry, event: string, declared: unknown[], faults: Fault[]): VariantEntry[] {
  const { name, table, variant } = state;
  if (typeof Reflect.get(variant.prototype, event) !== 'function') {
    const message = `${name} has the event ${quote(event)} but no method of that name. Add one that returns the next state; a field with an arrow function is not a method.`;
    faults.push({ code: 'GRAPH_MISSING_METHOD', message });
  }
  if (declared.length === 0) {
    const message = `${name} leads nowhere on ${quote(event)}. Name at least one state, or remove the event.`;
    faults.push({ code: 'GRAPH_FOREIGN_TARGET', message });
  }
  const targets = new Set<VariantEntry>();
  for (const candidate of declared) {
    const target = table.byPrototype.get((candidate as AnyClass | undefined)?.prototype as object);
    if (target) targets.add(target);
    else faults.push(targetFault(state, event, candidate));
  }
  return [...targets];
}

function targetFault({ name, table }: VariantEntry, event: string, target: unknown): Fault {
  if (target === undefined) return importCycle(`The state that ${name} leads to on ${quote(event)}`, SEAL_LAST);
  const shown = typeof target === 'function' ? nameOf(target) : describe(target);
  const home = variantRecords.get(target as AnyClass)?.kind;
  const reason = home && home !== table.kind ? `a variant of ${nameOf(home)}` : 'not one of the listed variants';
  return {
    code: 'GRAPH_FOREIGN_TARGET',
    message: `${name} leads to ${shown} on ${quote(event)}, but ${shown} is ${reason}. Name a variant class of ${table.name}.`,
  };
}
