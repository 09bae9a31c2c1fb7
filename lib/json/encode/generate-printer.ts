import { SHALLOW } from '../../codec-runtime/index.js';
import { dateScalar, type OutputField, type OutputPlan, Secret, type Shape, strayKeysOf } from '../../model/index.js';
import { type Data, literal, Source } from '../../support/index.js';
import { type EncodeConfig, lazyWriter, mayGenerate, type Printer } from './encode-config.js';
import { declaredSlot, MOST_KEYS, unconvertedTypes } from './snippets.js';
import { fieldAt, isDirect, keysToWrite, mayBeStray, tagsOfPlan, writeField } from './write-field.js';
import { writeValue } from './write-value.js';

/** For how many different lists of keys one class gets a printer. Optional fields that are not defined make several. */
const MOST_PRINTERS = 8;

// eslint-disable-next-line no-control-regex
const NEEDS_ESCAPE = /["\\\u0000-\u001f\ud800-\udfff]/;

/**
 * Generates the printer of a class's fields, for values with the sample's own keys. Other keys get a printer of their
 * own when they turn up.
 *
 * @param viaData - Gives the same text through `JSON.stringify`, and takes every value that generated code cannot.
 * @param earlier - The lists of keys, as JSON, that have printers already.
 */
export function generatePrinter(
  plan: OutputPlan,
  config: EncodeConfig,
  sample: Data,
  viaData: Printer,
  earlier: readonly string[] = [],
): Printer {
  if (!mayGenerate(config)) return viaData;
  const keys = Object.keys(sample);
  const tags = tagsOfPlan(plan);
  const fields = keysToWrite(plan, keys).flatMap((key) => fieldAt(plan, key) ?? []);
  const names = [...tags.map(([name]) => name), ...fields.map(({ name }) => name)];
  if (!keepsKeyOrder(names) || keys.length > MOST_KEYS || earlier.length >= MOST_PRINTERS) return viaData;

  const tried = [...earlier, JSON.stringify(keys)];
  const printOther = lazyWriter(
    config,
    (other) => generatePrinter(plan, config, other, viaData, tried),
    (print) => (next.print = print),
  );
  const next: { print: Printer } = {
    print(value, ancestors, depth) {
      // The printer for these keys has passed the value on for another reason, such as a stray key.
      if (tried.includes(JSON.stringify(Object.keys(value)))) return viaData(value, ancestors, depth);
      return printOther(value, ancestors, depth);
    },
  };

  const source = new Source();
  const passOn = `return ${source.bind(next)}.print(value, ancestors, depth);`;
  const mayHaveStrays = keys.some((key) => fieldAt(plan, key) && mayBeStray(plan, key));
  const printer = source.compile<Printer>(`return function print(value, ancestors, depth) {
    if (depth >= ${SHALLOW}) return ${source.bind(viaData)}(value, ancestors, depth);
    let count = 0;
    for (const key in value) {
      if (key !== ${source.bind(keys)}[count++] || !Object.prototype.hasOwnProperty.call(value, key)) ${passOn}
    }
    if (count !== ${keys.length}${mayHaveStrays ? ` || ${source.bind(strayKeysOf)}(value)` : ''}) ${passOn}
    let text = ${literal(JSON.stringify(Object.fromEntries(tags)).slice(0, -1))}, needsComma = ${tags.length > 0};
    let v, part, entry;
    ${fields.map((field) => printFieldCode(field, config, source)).join('\n')}
    return text + '}';
  }`);
  return printer ?? viaData;
}

/** Whether an object would list these keys once each, in this order. It lists an index before its other keys. */
function keepsKeyOrder(names: readonly string[]): boolean {
  return new Set(names).size === names.length && !names.some((name) => /^\d+$/.test(name));
}

/** Statements that add one field to `text`. */
function printFieldCode(field: OutputField, config: EncodeConfig, source: Source): string {
  const { key, name, shape, exposed } = field;
  /** Each concatenation costs time, so the comma, the name and the value's opening quote or bracket are one literal. */
  function append(opening: string, rest = ''): string {
    const start = `${JSON.stringify(name)}:${opening}`;
    return `text = text + (needsComma ? ${literal(`,${start}`)} : ${literal(start)})${rest}; needsComma = true;`;
  }
  const appendPart = `if (part !== undefined) { ${append('', ' + part')} }`;
  if (!isDirect(field)) {
    const data = `${source.bind(writeField)}(${source.bind(field)}, value, ${source.bind(config)}, ancestors, depth)`;
    return `part = JSON.stringify(${data}); ${appendPart}`;
  }
  const quoted = (test: string, toText: unknown): string =>
    `if (${test}) { ${append('"', ` + ${source.bind(toText)}(v) + '"'`)} } else`;
  const isDate = shape.is === 'scalar' && shape.scalar === dateScalar;
  return `v = value[${literal(key)}];
    ${exposed ? `if (typeof v === 'function') v = v.call(value);` : ''}
    ${unconvertedTypes(shape).includes('string') ? quoted(`typeof v === 'string'`, escapeText) : ''}
    ${isDate ? quoted(`v?.constructor === ${source.bind(Date)}`, dateScalar.encode) : ''}
    if (Array.isArray(v)${shape.is === 'scalar' ? ` && !${source.bind(shape.scalar)}.is(v)` : ''}) {
      ${append('[')}
      for (let at = 0, isFirst = true; at < v.length; at++) {
        const member = v[at];
        part = ${printValueCode('member', 'element' in shape ? shape.element : shape, 'depth + 2', config, source)};
        if (part === undefined && member instanceof ${source.bind(Secret)}) continue;
        text = (isFirst ? text : text + ',') + (part ?? 'null');
        isFirst = false;
      }
      text += ']';
    } else if (v !== undefined) {
      part = ${printValueCode('v', shape, 'depth + 1', config, source)};
      ${appendPart}
    }`;
}

/** An expression for the text of a variable, or for `undefined`. */
function printValueCode(variable: string, shape: Shape, depth: string, config: EncodeConfig, source: Source): string {
  const quoted = (text: string): string => `'"' + ${source.bind(escapeText)}(${text}) + '"'`;
  const primitives: Record<string, string> = {
    string: quoted(variable),
    number: `${source.bind(printNumber)}(${variable})`,
    boolean: `(${variable} ? 'true' : 'false')`,
  };
  const choices = unconvertedTypes(shape).map((type) => `typeof ${variable} === '${type}' ? ${primitives[type]}`);
  choices.push(`${variable} === null ? 'null'`);
  const declared = declaredSlot(variable, shape, config, source);
  if (declared) choices.push(`${declared.test} ? ${declared.slot}.print(${variable}, ancestors, ${depth})`);
  if (shape.is === 'scalar' && shape.scalar.encode) {
    const data = `(entry = ${source.bind(shape.scalar.encode)}(${variable}))`;
    const printed = `(typeof ${data} === 'string' ? ${quoted('entry')} : JSON.stringify(entry))`;
    choices.push(`${source.bind(shape.scalar.is)}(${variable}) ? ${printed}`);
  }
  const data = `${source.bind(writeValue)}(${variable}, ${source.bind(shape)}, ${source.bind(config)}, ancestors, ${depth})`;
  return [...choices, `JSON.stringify(${data})`].join(' : ');
}

/** A string as JSON spells it, without the quotes. */
function escapeText(text: string): string {
  return NEEDS_ESCAPE.test(text) ? JSON.stringify(text).slice(1, -1) : text;
}

function printNumber(value: number): string {
  return Number.isFinite(value) ? `${value}` : 'null';
}
