import { findEntry } from '../../registry/lookup.js';
import { literal, Source } from '../../registry/source.js';
import type { OutputPlan } from '../plan/output-plan.js';
import { ANY, type Shape } from '../plan/shape.js';
import { under } from '../refusal.js';
import type { Data } from '../values.js';
import { generateFlatWriter, goesAsItIs, MOST_KEYS } from './generate-flat-writer.js';
import { classSlot, kindSlots, writeKey } from './write-class.js';
import { writeValue } from './write-value.js';
import { descend, SHALLOW, type Style, type Writer } from './writing.js';

/**
 * Generates the writer of a class's fields, which gives what the interpreter would.
 *
 * @param sample - The first value to be written. It shows the fields that have no decorator.
 */
export function generateWriter(plan: OutputPlan, style: Style, sample: Data): Writer | undefined {
  const { tagging, fields, exposed } = plan;
  const source = new Source();
  const generic = (key: string): string =>
    `${source.bind(writeKey)}(${source.bind(plan)}, ${key}, value, written, ${source.bind(style)}, trail, depth);`;
  const keys = new Set([...Object.keys(sample).slice(0, MOST_KEYS), ...fields.keys()]);
  const cases = [...keys].flatMap((key) => {
    const { name = key, shape = ANY, transforms = [] } = fields.get(key) ?? {};
    if (!fields.has(key) && !plan.passes(key)) return `case ${literal(key)}: break;`;
    if (transforms.length > 0 || name === '__proto__') return [];
    return `case ${literal(key)}:
      v = value[key];
      if (${goesAsItIs('v', shape)}) written[${literal(name)}] = v;
      else if (v !== undefined) { ${nestedCode(literal(name), shape, style, source)} ${generic('key')} }
      break;`;
  });
  const unowned = exposed.map(
    ({ key }) => `key = ${literal(key)}; if (!isOwnField.call(value, key)) ${generic('key')}`,
  );
  if (tagging?.key === '__proto__') return undefined;
  // What `Plain` makes is an object like any literal, but the engine learns how much room it needs.
  const prelude = 'function Plain() {} Plain.prototype = Object.prototype;';
  const general = source.compile<Writer>(`${prelude} return function write(value, trail, depth) {
    if (depth >= ${SHALLOW}) ${source.bind(descend)}(value, trail, depth);
    const isOwnField = Object.prototype.propertyIsEnumerable;
    const written = new Plain();
    ${tagging?.inline ? `written[${literal(tagging.key)}] = ${source.bind(tagging.tag)};` : ''}
    let key, v, entry, at = -1;
    try {
      for (key in value) {
        if (!Object.prototype.hasOwnProperty.call(value, key)) continue;
        switch (key) { ${cases.join('\n')} default: ${generic('key')} }
      }
      ${unowned.join('\n')}
    } catch (error) {
      if (at >= 0) ${source.bind(under)}(at, error);
      throw ${source.bind(under)}(key, error);
    }
    return written;
  }`);
  return general && (generateFlatWriter(plan, sample, general) ?? general);
}

/** Writes `v` and leaves the switch, where `v` is an array or what the field declares. */
function nestedCode(name: string, shape: Shape, style: Style, source: Source): string {
  const one = declaredCode('v', shape, 'depth + 1', style, source);
  const element = 'element' in shape ? shape.element : shape;
  const generic = `${source.bind(writeValue)}(member, ${source.bind(element)}, ${source.bind(style)}, trail, depth + 2)`;
  const each = declaredCode('member', element, 'depth + 2', style, source);
  return `${one ? `if (${one.test}) { v = ${one.write}; if (v !== undefined) written[${name}] = v; break; }` : ''}
    if (Array.isArray(v)) {
      if (depth + 1 >= ${SHALLOW}) ${source.bind(descend)}(v, trail, depth + 1);
      const list = new Array(v.length);
      for (at = 0; at < v.length; at++) {
        const member = v[at];
        list[at] = (${each?.test ?? goesAsItIs('member', element)} ? ${each?.write ?? 'member'} : ${generic}) ?? null;
      }
      at = -1;
      written[${name}] = list;
      break;
    }`;
}

/** How to tell that a variable holds the declared class or kind, and how to write it then. */
function declaredCode(
  variable: string,
  shape: Shape,
  depth: string,
  style: Style,
  source: Source,
): { test: string; write: string } | undefined {
  const call = `write(${variable}, trail, ${depth})`;
  if (shape.is === 'class') {
    const slot = classSlot(shape.target.prototype, style);
    return { test: `${variable}?.constructor === ${source.bind(shape.target)}`, write: `${source.bind(slot)}.${call}` };
  }
  if (shape.is !== 'kind') return undefined;
  return {
    test: `(entry = ${source.bind(findEntry)}(${source.bind(shape.table)}, ${variable})) !== undefined`,
    write: `${source.bind(kindSlots(style))}(${variable}, entry).${call}`,
  };
}
