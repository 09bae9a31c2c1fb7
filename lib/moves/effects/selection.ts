import { type Selector, selectVariants } from '../../match/index.js';
import type { KindTable, VariantEntry } from '../../registry/index.js';
import {
  type DefinitionFault,
  describe,
  didYouMean,
  invalidOption,
  isPlainObject,
  optionFaults,
  type OptionRules,
  quote,
} from '../../support/index.js';
import { graphOf, movesOf } from '../../transition/index.js';

/** What a selector looks at in a move. `start` has neither `from` nor `event`. */
export interface Edge {
  readonly from: VariantEntry | undefined;
  readonly event: string | undefined;
  readonly to: VariantEntry;
  readonly isStay: boolean;
}

/** A selector that has been read against its kind. */
interface Selection {
  readonly faults: readonly DefinitionFault[];
  /** The selector in words, whatever the order in which it was written: `from trialing, to charging`. */
  readonly summary: string;
  /** Set where it may select more than was meant. */
  readonly warning?: string | undefined;
  selects(edge: Edge): boolean;
}

/**
 * Reads and checks a selector.
 *
 * @param place - The decorator and its method, for messages.
 * @param rules - The options that the selector may have.
 */
export function readSelection(kind: KindTable, selector: unknown, place: string, rules: OptionRules): Selection {
  if (!isPlainObject(selector)) {
    const message = `${place} was given ${describe(selector)}. Give it a selector such as { to: Paid }.`;
    return { faults: [invalidOption(message)], summary: '', selects: () => false };
  }
  const faults = optionFaults(place, selector, rules);
  // A key that is there but undefined is a class in an import cycle, and must not select every move.
  const [from, to] = ['from', 'to'].map((side) => {
    if (!(side in selector)) return undefined;
    const selected = selectVariants(kind, selector[side] as Selector, `\`${side}\` of ${place}`);
    faults.push(...selected.faults);
    return selected.entries;
  });
  const events = 'event' in selector ? new Set([selector.event].flat().map(String)) : undefined;
  const fitsAll = (edge: Edge): boolean =>
    isSelected(to, edge.to) && isSelected(from, edge.from) && isSelected(events, edge.event);
  // A stay neither leaves its state nor reaches it, so `from` or `to` alone does not select one.
  const takesStays = events !== undefined || (from ?? to) === undefined;
  const selects = (edge: Edge): boolean => fitsAll(edge) && (takesStays || !edge.isStay);

  const edges = edgesOf(kind);
  const knownEvents = new Set(edges.flatMap(({ event }) => event ?? []));
  for (const event of events ?? []) {
    if (knownEvents.has(event)) continue;
    const message = `${place} names the event ${quote(event)}, which no state of ${kind.name} has.`;
    faults.push({ code: 'EFFECT_SELECTS_NOTHING', message: message + didYouMean(event, knownEvents) });
  }
  if (faults.length === 0 && !edges.some(selects)) {
    const cure = edges.some(fitsAll) ? 'To select a stay, name its `event` too.' : 'Check `from`, `to` and `event`.';
    const message = `${place} would never run: no transition of ${kind.name} fits its selector. ${cure}`;
    faults.push({ code: 'EFFECT_SELECTS_NOTHING', message });
  }

  const parts = { from: from && tagsIn(from), on: events && [...events], to: to && tagsIn(to) };
  const words = Object.entries(parts).flatMap(([word, names]) => (names ? `${word} ${names.sort().join('|')}` : []));
  const loop = to && !from && !events ? edges.find((edge) => edge.from === edge.to && selects(edge)) : undefined;
  return { faults, summary: words.join(', '), warning: loop && warningOf(place, loop), selects };
}

function warningOf(place: string, { event, to }: Edge): string {
  return `${place} also runs each time ${quote(event as string)} moves ${to.name} to itself, since that begins a new visit. To run it only on arrival, declare \`${event}: stay\`. To keep it as it is, name \`from\` or \`event\` in its selector too.`;
}

function isSelected<T>(wanted: ReadonlySet<T> | undefined, actual: T | undefined): boolean {
  return wanted === undefined || wanted.has(actual as T);
}

function tagsIn(entries: ReadonlySet<VariantEntry>): string[] {
  return [...entries].map(({ tag }) => tag);
}

/** Every move that a row can make. It may start in any state. */
function edgesOf(kind: KindTable): Edge[] {
  return kind.entries.flatMap((state): Edge[] => [
    { from: undefined, event: undefined, to: state, isStay: false },
    ...[...movesOf(graphOf(kind), state)].flatMap(([event, { targets, stays }]) =>
      targets.map((to) => ({ from: state, event, to, isStay: stays && to === state })),
    ),
  ]);
}
