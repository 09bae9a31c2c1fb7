import {
  kindRecords,
  kindsAround,
  type KindTable,
  SEAL_LAST,
  stay,
  type VariantEntry,
  type VariantRecord,
  variantRecords,
} from '../registry/index.js';
import {
  type AnyClass,
  describe,
  type DefinitionFault,
  importCycle,
  isPlainObject,
  nameOf,
  quote,
} from '../support/index.js';

/** Where an event may lead. */
export interface Targets {
  /** The states of this kind. */
  readonly targets: readonly VariantEntry[];
  /** Where this kind is an inner one: the states outside it, which belong to a kind around it. */
  readonly exits: readonly VariantRecord[];
  /** Whether `stay` is among them. If the event then returns the same variant, its timeouts keep running. */
  readonly stays: boolean;
}

/** Reads the `transitions` of one state or inner kind. A faulty target is left out, and added to `faults`. */
export function readTransitions(
  table: KindTable,
  owner: VariantRecord,
  faults: DefinitionFault[],
): Map<string, Targets> {
  const name = nameOf(owner.variant);

  function readTargets(event: string, declared: unknown[]): Targets {
    if (declared.length === 0) {
      const message = `${name} leads nowhere on ${quote(event)}. Name at least one state, or remove the event.`;
      faults.push({ code: 'GRAPH_FOREIGN_TARGET', message });
    }
    const targets: VariantEntry[] = [];
    const exits: VariantRecord[] = [];
    for (const candidate of new Set(declared)) {
      if (candidate === stay) continue;
      const target = table.byPrototype.get((candidate as AnyClass | undefined)?.prototype as object);
      const record = variantRecords.get(candidate as AnyClass);
      if (target) targets.push(target);
      else if (record && isExit(table, record)) exits.push(record);
      else faults.push(targetFault(table, name, event, candidate));
    }
    return { targets, exits, stays: declared.includes(stay) };
  }

  const events = Object.entries(callTransitions(owner, faults));
  return new Map(events.map(([event, declared]) => [event, readTargets(event, [declared].flat())]));
}

function callTransitions({ variant, options }: VariantRecord, faults: DefinitionFault[]): Record<string, unknown> {
  if (typeof options.transitions !== 'function') return {};
  const name = nameOf(variant);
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

function isExit(table: KindTable, { variant, kind }: VariantRecord): boolean {
  const homes = kindsAround(kind);
  if (kindRecords.has(variant) || homes.includes(table.kind)) return false;
  return kindsAround(table.kind).some((outer) => homes.includes(outer));
}

function targetFault(table: KindTable, name: string, event: string, target: unknown): DefinitionFault {
  if (target === undefined) return importCycle(`The state that ${name} leads to on ${quote(event)}`, SEAL_LAST);
  const shown = typeof target === 'function' ? nameOf(target) : describe(target);
  const home = variantRecords.get(target as AnyClass)?.kind;
  let reason = home && home !== table.kind ? `a variant of ${nameOf(home)}` : 'not one of the listed variants';
  if (kindRecords.has(target as AnyClass)) reason = 'a kind, not a state';
  return {
    code: 'GRAPH_FOREIGN_TARGET',
    message: `${name} leads to ${shown} on ${quote(event)}, but ${shown} is ${reason}. Name a variant class of ${table.name}.`,
  };
}
