import { addToPath, descend, SHALLOW } from '../../codec-runtime/index.js';
import { type OutputPlan, Secret, type Shape, strayKeysOf } from '../../model/index.js';
import { type Data, literal, Source } from '../../support/index.js';
import type { EncodeConfig, Writer } from './encode-config.js';
import { declaredSlot, MOST_KEYS, unconvertedTypes } from './snippets.js';
import { fieldAt, isDirect, mayBeStray, tagsOfPlan, writeKey } from './write-field.js';
import { writeValue } from './write-value.js';

/**
 * Generates the writer of a class's fields, which gives what `interpretPlan` would.
 *
 * @param sample - The first value to be written. It shows the fields that have no decorator.
 */
export function generateWriter(plan: OutputPlan, config: EncodeConfig, sample: Data): Writer | undefined {
  const tags = tagsOfPlan(plan);
  if (tags.some(([name]) => name === '__proto__')) return undefined;
  const source = new Source();
  const generic = `${source.bind(writeKey)}(${source.bind(plan)}, key, value, written, ${source.bind(config)}, ancestors, depth);`;
  const keys = new Set([...Object.keys(sample).slice(0, MOST_KEYS), ...plan.fields.keys()]);
  const cases = [...keys].flatMap((key) => {
    const field = fieldAt(plan, key);
    if (!field) return `case ${literal(key)}: break;`;
    if (!isDirect(field) || field.name === '__proto__') return [];
    return `case ${literal(key)}:
      ${mayBeStray(plan, key) ? `if (${source.bind(strayKeysOf)}(value)?.has(key)) break;` : ''}
      v = value[key];
      if (${unconvertedTest('v', field.shape)} || v === null) written[${literal(field.name)}] = v;
      else if (v !== undefined) { ${nestedCode(literal(field.name), field.shape, config, source)} ${generic} }
      break;`;
  });
  const unowned = plan.exposed.map(({ key }) => `key = ${literal(key)}; if (!isOwnField.call(value, key)) ${generic}`);
  return source.compile<Writer>(`return function write(value, ancestors, depth) {
    if (depth >= ${SHALLOW}) ${source.bind(descend)}(value, ancestors, depth);
    const isOwnField = Object.prototype.propertyIsEnumerable;
    const written = {};
    ${tags.map(([name, tag]) => `written[${literal(name)}] = ${source.bind(tag)};`).join('\n')}
    let key, v, entry, at = -1;
    try {
      for (key in value) {
        if (!Object.prototype.hasOwnProperty.call(value, key)) continue;
        switch (key) { ${cases.join('\n')} default: ${generic} }
      }
      ${unowned.join('\n')}
    } catch (error) {
      if (at >= 0) ${source.bind(addToPath)}(at, error);
      throw ${source.bind(addToPath)}(key, error);
    }
    return written;
  }`);
}

/** Writes `v` and leaves the switch, where `v` is an array or what the field declares. */
function nestedCode(name: string, shape: Shape, config: EncodeConfig, source: Source): string {
  const one = declaredCode('v', shape, 'depth + 1', config, source);
  const element = 'element' in shape ? shape.element : shape;
  const generic = `${source.bind(writeValue)}(member, ${source.bind(element)}, ${source.bind(config)}, ancestors, depth + 2)`;
  const each = declaredCode('member', element, 'depth + 2', config, source);
  return `${one ? `if (${one.test}) { v = ${one.write}; if (v !== undefined) written[${name}] = v; break; }` : ''}
    if (Array.isArray(v)) {
      if (depth + 1 >= ${SHALLOW}) ${source.bind(descend)}(v, ancestors, depth + 1);
      const list = new Array(v.length);
      let length = 0;
      for (at = 0; at < v.length; at++) {
        const member = v[at];
        const data = ${each?.test ?? unconvertedTest('member', element)} ? ${each?.write ?? 'member'} : ${generic};
        if (data !== undefined || !(member instanceof ${source.bind(Secret)})) list[length++] = data ?? null;
      }
      if (length < at) list.length = length;
      at = -1;
      written[${name}] = list;
      break;
    }`;
}

/** How to tell that a variable holds the declared scalar, class or kind, and how to write it then. */
function declaredCode(
  variable: string,
  shape: Shape,
  depth: string,
  config: EncodeConfig,
  source: Source,
): { test: string; write: string } | undefined {
  if (shape.is === 'scalar' && shape.scalar.encode) {
    const { is, encode } = shape.scalar;
    return { test: `${source.bind(is)}(${variable})`, write: `${source.bind(encode)}(${variable})` };
  }
  const declared = declaredSlot(variable, shape, config, source);
  return declared && { test: declared.test, write: `${declared.slot}.write(${variable}, ancestors, ${depth})` };
}

/** An expression that is true where a variable goes into JSON as it is. */
function unconvertedTest(variable: string, shape: Shape): string {
  const tests = unconvertedTypes(shape).map((type) => `typeof ${variable} === '${type}'`);
  return tests.join(' || ') || 'false';
}
