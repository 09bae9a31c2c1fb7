import type { OutputPlan } from '../plan/output-plan.js';
import { ANY, castOf, type Shape } from '../plan/shape.js';
import { under } from '../refusal.js';
import { literal, Source } from '../source.js';
import type { Data } from '../values.js';
import { classSlot, writeKey } from './write-class.js';
import { writeValue } from './write-value.js';
import { descend, SHALLOW, type Style, type Writer } from './writing.js';

/** A class with more fields than this is a dictionary, whose keys are not worth compiling. */
const MOST_KEYS = 64;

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
  return source.compile(`function write(value, trail, depth) {
    if (depth >= ${SHALLOW}) ${source.bind(descend)}(value, trail, depth);
    const isOwnField = Object.prototype.propertyIsEnumerable;
    const written = { ${tagging?.inline ? `${keyCode(tagging.key)}: ${source.bind(tagging.tag)}` : ''} };
    let key, v, at = -1;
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
}

/** Writes `v` and leaves the switch, where `v` is what the field declares. */
function nestedCode(name: string, shape: Shape, style: Style, source: Source): string {
  if (shape.is === 'class') {
    return `if (${isExactly('v', shape.target, source)}) {
      v = ${objectCode('v', shape, 1, style, source)};
      if (v !== undefined) written[${name}] = v;
      break;
    }`;
  }
  const element = 'element' in shape ? shape.element : shape;
  const generic = `${source.bind(writeValue)}(member, ${source.bind(element)}, ${source.bind(style)}, trail, depth + 2)`;
  const declared =
    element.is === 'class'
      ? `${isExactly('member', element.target, source)} ? ${objectCode('member', element, 2, style, source)} : ${generic}`
      : `${goesAsItIs('member', element)} ? member : ${generic}`;
  return `if (Array.isArray(v)) {
    if (depth + 1 >= ${SHALLOW}) ${source.bind(descend)}(v, trail, depth + 1);
    const list = new Array(v.length);
    for (at = 0; at < v.length; at++) { const member = v[at]; list[at] = (${declared}) ?? null; }
    at = -1;
    written[${name}] = list;
    break;
  }`;
}

function objectCode(
  variable: string,
  { target }: Shape & { is: 'class' },
  down: number,
  style: Style,
  source: Source,
): string {
  return `${source.bind(classSlot(target.prototype, style))}.write(${variable}, trail, depth + ${down})`;
}

// Reading `constructor` first lets the engine know the prototype without asking for it.
function isExactly(variable: string, target: { readonly prototype: object }, source: Source): string {
  return `${variable}?.constructor === ${source.bind(target)} && Object.getPrototypeOf(${variable}) === ${source.bind(target.prototype)}`;
}

function goesAsItIs(variable: string, shape: Shape): string {
  const cast = castOf(shape);
  return (cast ? [cast] : ['string', 'number', 'boolean'])
    .map((type) => `typeof ${variable} === '${type}'`)
    .join(' || ');
}

function keyCode(key: string): string {
  return key === '__proto__' ? `[${literal(key)}]` : literal(key);
}
