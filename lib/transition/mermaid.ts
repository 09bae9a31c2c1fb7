import {
  declaredTimeoutsOf,
  kindRecords,
  kindsAround,
  type VariantEntry,
  type VariantRecord,
} from '../registry/index.js';
import { type AnyClass, nameOf } from '../support/index.js';
import { type Graph, movesOf, type StateEvent } from './graph.js';

/** A state or an inner kind as it is drawn. */
interface Box {
  readonly id: string;
  readonly name: string;
}

type Boxes = ReadonlyMap<AnyClass, Box>;

// Words that Mermaid's state grammar reads as its own, in any case.
const KEYWORD = /^(state(diagram)?|note|class(def)?|style|scale|hide|click|href|default|as|end|acc\w*|root\w*)$/i;

const UNITS = [
  ['d', 86_400_000],
  ['h', 3_600_000],
  ['min', 60_000],
  ['s', 1000],
] as const;

/** Draws a kind's graph as a Mermaid state diagram, with each inner kind as a composite state. */
export function toMermaid(graph: Graph): string {
  const { entries, kind } = graph.table;
  const boxes = boxesOf(graph);
  const idOf = ({ variant }: VariantRecord): string => (boxes.get(variant) as Box).id;
  const inner = new Set(entries.flatMap((state) => innerKindsOf(state)));
  const nested = new Set([...inner, ...entries.filter((state) => state.kind !== kind).map(({ variant }) => variant)]);
  const targeted = new Set(graph.moves.flatMap((moves) => [...moves.values()].flatMap(({ targets }) => targets)));

  const lines = [...boxes]
    .filter(([drawn, box]) => !nested.has(drawn) && box.id !== box.name)
    .map(([, box]) => stateDeclaration(box));
  lines.push(...compositesIn(kind, entries, boxes));
  for (const state of entries) if (state.options.initial) lines.push(`[*] --> ${idOf(state)}`);
  for (const state of entries) {
    const moves = movesOf(graph, state);
    for (const [event, move] of moves) {
      for (const target of [...move.targets, ...move.exits]) {
        const source = boxes.get(arrowStartOf(graph, state, event, target)) as Box;
        const arrow = `${source.id} --> ${idOf(target)}: ${caption(state, event, move, target)}`;
        if (!lines.includes(arrow)) lines.push(arrow);
      }
    }
    const isAlone = moves.size === 0 && !state.options.initial && !targeted.has(state);
    if (state.options.final) lines.push(`${idOf(state)} --> [*]`);
    else if (isAlone && state.kind === kind && isBareIdentifier(state.tag)) lines.push(state.tag);
  }
  return ['stateDiagram-v2', ...lines.map(indent)].join('\n');
}

/** The inner kinds between a state and the kind that is drawn, innermost first. */
function innerKindsOf({ kind, table }: VariantEntry): AnyClass[] {
  const kinds = kindsAround(kind);
  return kinds.slice(0, kinds.indexOf(table.kind));
}

function boxesOf({ table, moves }: Graph): Boxes {
  const boxes = new Map<AnyClass, Box>();
  const taken = new Set<string>();
  function add(drawn: AnyClass, name: string): void {
    if (boxes.has(drawn)) return;
    boxes.set(drawn, { name, id: isBareIdentifier(name) && !taken.has(name) ? name : `_${boxes.size}` });
    taken.add(name);
  }
  for (const { variant, tag } of table.entries) add(variant, tag);
  for (const kind of table.entries.flatMap(innerKindsOf))
    add(kind, kindRecords.get(kind)?.options.name ?? nameOf(kind));
  for (const { exits } of moves.flatMap((events) => [...events.values()])) {
    for (const { variant } of exits) add(variant, nameOf(variant));
  }
  return boxes;
}

/** The composite states directly inside a kind, each with all that it holds. */
function compositesIn(outer: AnyClass, entries: readonly VariantEntry[], boxes: Boxes): string[] {
  const kinds = new Set(entries.flatMap(innerKindsOf).filter((kind) => kindsAround(kind)[1] === outer));
  return [...kinds].flatMap((kind) => {
    const box = boxes.get(kind) as Box;
    const states = entries.filter((state) => state.kind === kind).map(({ variant }) => boxes.get(variant) as Box);
    const inside = [
      ...states.map((state) => (state.id === state.name ? state.id : stateDeclaration(state))),
      ...compositesIn(kind, entries, boxes),
    ];
    return [`${box.id === box.name ? `state ${box.id}` : stateDeclaration(box)} {`, ...inside.map(indent), '}'];
  });
}

/** An inherited event is one arrow from its inner kind, where it leaves that kind and is the same for all inside. */
function arrowStartOf(graph: Graph, state: VariantEntry, event: string, target: VariantRecord): AnyClass {
  const move = movesOf(graph, state).get(event) as StateEvent;
  const { declaredBy } = move;
  if (!innerKindsOf(state).includes(declaredBy) || kindsAround(target.kind).includes(declaredBy)) return state.variant;
  const isSameFor = (other: VariantEntry): boolean => {
    const its = movesOf(graph, other).get(event) as StateEvent;
    return its.declaredBy === declaredBy && caption(other, event, its, target) === caption(state, event, move, target);
  };
  const inside = graph.table.entries.filter((other) => kindsAround(other.kind).includes(declaredBy));
  return inside.every(isSameFor) ? declaredBy : state.variant;
}

function caption(state: VariantEntry, event: string, { guards, stays }: StateEvent, target: VariantRecord): string {
  const times = declaredTimeoutsOf(state)
    .filter((timeout) => timeout.event === event)
    .map(({ after }) => (after === undefined ? 'at its deadline' : `after ${duration(after)}`));
  const parts = [escapeLabel(event)];
  if (guards.length > 0) parts.push('[guarded]');
  if (times.length > 0) parts.push(`(${times.join(', ')})`);
  if (stays && target === state) parts.push('(stays)');
  return parts.join(' ');
}

function duration(milliseconds: number): string {
  const [unit, size] = UNITS.find(([, size]) => milliseconds >= size && milliseconds % size === 0) ?? ['ms', 1];
  return `${milliseconds / size} ${unit}`;
}

function stateDeclaration({ id, name }: Box): string {
  return `state "${escapeLabel(name)}" as ${id}`;
}

function indent(line: string): string {
  return `  ${line}`;
}

/** Whether a name can be written in a diagram as it is. None that begins with an underscore can. */
function isBareIdentifier(name: string): boolean {
  return (
    /^[A-Za-z][A-Za-z0-9]*(_[A-Za-z0-9]+)*$/.test(name) &&
    !KEYWORD.test(name) &&
    !/direction$/i.test(name) &&
    !(name in Object.prototype)
  );
}

/** Writes as an entity code whatever Mermaid could read as syntax, HTML or Markdown. */
function escapeLabel(text: string): string {
  if (text === '') return '#8203;';
  // Mermaid finds `direction TB` anywhere, even across a line break, so that word loses its last letter too.
  return text.replace(
    /[^\p{L}\p{N}._-]|(?<![\p{L}\p{N}])_|_(?![\p{L}\p{N}])|(?<=directio)n/giu,
    (character) => `#${character.codePointAt(0)};`,
  );
}
