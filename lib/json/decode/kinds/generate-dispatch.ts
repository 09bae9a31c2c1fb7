import type { VariantEntry } from '../../../registry/index.js';
import { literal, MOST_CASES, readKey, Source } from '../../../support/index.js';
import type { Reader, Slot } from '../config.js';
import type { TagNode } from './tag-tree.js';

const isObjectCode = (name: string): string =>
  `typeof ${name} === 'object' && ${name} !== null && !Array.isArray(${name})`;

/**
 * Generates the step from a tag among the fields to its variant's reader. Any other input goes to `interpret`.
 *
 * @param allowedSlotOf - Gives nothing for a variant that is not allowed.
 */
export function generateDispatch(
  root: TagNode,
  allowedSlotOf: (entry: VariantEntry) => Slot | undefined,
  interpret: Reader,
): Reader | undefined {
  const source = new Source();

  function codeOf(node: TagNode | undefined): string {
    if (!node) return '';
    if ('entry' in node) {
      const slot = allowedSlotOf(node.entry);
      return slot ? `return ${source.bind(slot)}.read(input, run, depth);` : '';
    }
    const { path, cases, otherwise } = node;
    const load = path.map((step, at) => (at === 0 ? `tag = ${keyCode('input', step)};` : stepCode(step))).join(' ');
    const nodes = [...cases.values()];
    if (cases.size > MOST_CASES && !otherwise && nodes.every((next) => 'entry' in next)) {
      const slots = new Map(
        [...cases].map(([value, next]) => [value, 'entry' in next ? allowedSlotOf(next.entry) : undefined]),
      );
      return `${load} slot = ${source.bind(slots)}.get(tag); if (slot !== undefined) return slot.read(input, run, depth);`;
    }
    const values = [...cases.keys()];
    // V8 compiles a switch over small integers to a jump table, and compares strings one by one.
    const places = values.length > MOST_CASES ? new Map(values.map((value, at) => [value, at])) : undefined;
    const label = (value: unknown, at: number): string =>
      places ? `${at}` : typeof value === 'string' ? literal(value) : source.bind(value);
    const arms = values.map((value, at) => `case ${label(value, at)}: ${codeOf(nodes[at])} break;`);
    return `${load} switch (${places ? `${source.bind(places)}.get(tag)` : 'tag'}) {
      ${arms.join('\n')}
      default: ${codeOf(otherwise)}
    }`;
  }

  function stepCode(step: string): string {
    return `tag = ${isObjectCode('tag')} ? ${keyCode('tag', step)} : undefined;`;
  }

  function keyCode(holder: string, key: string): string {
    return key in Object.prototype
      ? `${source.bind(readKey)}(${holder}, ${literal(key)})`
      : `${holder}[${literal(key)}]`;
  }

  return source.compile(`return function dispatch(input, run, depth) {
    if (${isObjectCode('input')}) { let tag, slot; ${codeOf(root)} }
    return ${source.bind(interpret)}(input, run, depth);
  }`);
}
