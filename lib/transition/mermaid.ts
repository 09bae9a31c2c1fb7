import type { VariantEntry } from '../registry/table.js';
import { type Graph, movesOf } from './graph.js';

// Words that Mermaid's state grammar reads as its own, in any case.
const KEYWORD = /^(state(diagram)?|note|class(def)?|style|scale|hide|click|href|default|as|end|acc\w*|root\w*)$/i;

/** Draws a kind's graph as a Mermaid state diagram. */
export function toMermaid(graph: Graph): string {
  const { entries } = graph.table;
  const lines = entries
    .filter((state) => !isPlain(state.tag))
    .map((state) => `state "${label(state.tag)}" as ${id(state)}`);
  const targeted = new Set(graph.moves.flatMap((moves) => [...moves.values()].flat()));
  for (const state of entries) if (state.options.initial) lines.push(`[*] --> ${id(state)}`);
  for (const state of entries) {
    const moves = movesOf(graph, state);
    for (const [event, targets] of moves) {
      for (const target of targets) lines.push(`${id(state)} --> ${id(target)}: ${label(event)}`);
    }
    if (state.options.final) lines.push(`${id(state)} --> [*]`);
    else if (moves.size === 0 && !state.options.initial && !targeted.has(state) && isPlain(state.tag))
      lines.push(id(state));
  }
  return ['stateDiagram-v2', ...lines.map((line) => `  ${line}`)].join('\n');
}

function isPlain(tag: string): boolean {
  return (
    /^[A-Za-z][A-Za-z0-9]*(_[A-Za-z0-9]+)*$/.test(tag) &&
    !KEYWORD.test(tag) &&
    !/direction$/i.test(tag) &&
    !(tag in Object.prototype)
  );
}

// No plain tag begins with an underscore, so these cannot collide with one.
function id(state: VariantEntry): string {
  return isPlain(state.tag) ? state.tag : `_${state.index}`;
}

/** Writes as an entity code whatever Mermaid could read as syntax, HTML or Markdown. */
function label(text: string): string {
  if (text === '') return '#8203;';
  // Mermaid finds `direction TB` anywhere, even across a line break, so that word loses its last letter too.
  return text.replace(
    /[^\p{L}\p{N}._-]|(?<![\p{L}\p{N}])_|_(?![\p{L}\p{N}])|(?<=directio)n/giu,
    (character) => `#${character.codePointAt(0)};`,
  );
}
