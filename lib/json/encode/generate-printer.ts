import { dateScalar, type OutputField, type OutputPlan, Secret, type Shape } from '../../model/index.js';
import { SHALLOW } from '../../codec-runtime/index.js';
import { type Data, literal, Source } from '../../support/index.js';
import { rowCode } from './generate-row-printer.js';
import { escapeText, printNumber } from './json-text.js';
import { checkKeys, declaredSlot, hasOrdinaryNames, MOST_KEYS, typesThatStay } from './snippets.js';
import { fieldAt, isDirect, keysToWrite, tagsOfPlan, writeField } from './write-field.js';
import { writeValue } from './write-value.js';
import type { Printer, Style } from './writing.js';

/** For how many different lists of keys one class gets a printer. Optional fields that are not defined make several. */
const MOST_PRINTERS = 8;

// Each piece that is joined to a text costs time. So what closes one value is joined along with the next one's name,
// and the variable `owed` says which of these that is.
const CLOSINGS = ['', '"', ']', '}]', '"}]'];

/** A statement that notes what is owed. At first, 0 stands for the object's opening. */
function owe(closing: string): string {
  return `owed = ${CLOSINGS.indexOf(closing) + 1};`;
}

/**
 * Generates the printer of a class's fields, for values with the sample's own keys. Other keys get a printer of their
 * own when they turn up. Each gives the text that `viaData` gives, which also takes whatever they cannot.
 *
 * @param made - The lists of keys that have been tried before this printer is reached.
 */
export function generatePrinter(
  plan: OutputPlan,
  style: Style,
  sample: Data,
  viaData: Printer,
  made: readonly string[] = [],
): Printer {
  const keys = Object.keys(sample);
  const tags = tagsOfPlan(plan);
  const fields = keysToWrite(plan, keys).flatMap((key) => fieldAt(plan, key) ?? []);
  const names = [...tags.map(([name]) => name), ...fields.map(({ name }) => name)];
  if (!hasOrdinaryNames(names) || keys.length > MOST_KEYS || made.length >= MOST_PRINTERS) return viaData;

  const tried = [...made, JSON.stringify(keys)];
  const next: { print: Printer } = {
    print(value, ancestors, depth) {
      // The printer for these keys has refused the value for another reason.
      if (tried.includes(JSON.stringify(Object.keys(value)))) return viaData(value, ancestors, depth);
      return (next.print = generatePrinter(plan, style, value, viaData, tried))(value, ancestors, depth);
    },
  };

  const source = new Source();
  const opening = JSON.stringify(Object.fromEntries(tags)).slice(0, -1);
  const tables: string[] = [];
  /** An expression for what is owed, followed by some text. */
  function settled(text: string, separator: string): string {
    const first = opening + (tags.length > 0 ? separator : '');
    const choices = [first, ...CLOSINGS.map((closing) => closing + separator)].map((start) => literal(start + text));
    return `starts${tables.push(`const starts${tables.length + 1} = [${choices.join()}];`)}[owed]`;
  }
  const members = fields.map((field) =>
    memberCode(field, sample, (sign) => settled(`${JSON.stringify(field.name)}:${sign}`, ','), style, source),
  );
  const end = settled('}', '');
  const printer = source.compile<Printer>(`${tables.join('\n')} return function print(value, ancestors, depth) {
    if (depth >= ${SHALLOW}) return ${source.bind(viaData)}(value, ancestors, depth);
    ${checkKeys(plan, keys, `return ${source.bind(next)}.print(value, ancestors, depth)`, source)}
    let text = '', owed = 0, v, part, entry;
    ${members.join('\n')}
    return text + ${end};
  }`);
  return printer ?? viaData;
}

/** Statements that add one field to `text`. `start` gives all that comes before its value, up to an opening sign. */
function memberCode(
  field: OutputField,
  sample: Data,
  start: (sign: string) => string,
  style: Style,
  source: Source,
): string {
  const { key, shape, exposed } = field;
  const add = `if (part !== undefined) { text = text + ${start('')} + part; ${owe('')} }`;
  if (!isDirect(field)) {
    const data = `${source.bind(writeField)}(${source.bind(field)}, value, ${source.bind(style)}, ancestors, depth)`;
    return `part = JSON.stringify(${data}); ${add}`;
  }
  const quoted = (test: string, content: string): string =>
    `if (${test}) { text = text + ${start('"')} + ${content}; ${owe('"')} } else`;
  const isDate = shape.is === 'scalar' && shape.scalar === dateScalar;
  const element = 'element' in shape ? shape.element : shape;
  const first: unknown = Object.getOwnPropertyDescriptor(sample, key)?.value?.[0];
  const row = element.is === 'class' ? rowCode(first, element, style, source) : undefined;
  // The elements that are like the first one are printed here, up to one that is not.
  const rows =
    row &&
    `for (; at < v.length; at++) {
      const member = v[at];
      row: {
        ${row.reads}
        text = text + (at === 0 ? ${start(`[${row.opening}`)} : ${literal(`${row.closing},${row.opening}`)}) + ${row.terms};
        continue;
      }
      break;
    }
    if (at > 0 && at === v.length) { ${owe(`${row.closing}]`)} break list; }
    if (at > 0) text += ${literal(row.closing)}; else`;
  return `v = value[${literal(key)}];
    ${exposed ? `if (typeof v === 'function') v = v.call(value);` : ''}
    ${typesThatStay(shape).includes('string') ? quoted(`typeof v === 'string'`, `${source.bind(escapeText)}(v)`) : ''}
    ${isDate ? quoted(`v?.constructor === ${source.bind(Date)}`, `${source.bind(dateScalar.encode)}(v)`) : ''}
    if (Array.isArray(v)${shape.is === 'scalar' ? ` && !${source.bind(shape.scalar)}.is(v)` : ''}) list: {
      let at = 0;
      ${rows ?? ''} text += ${start('[')};
      ${owe(']')}
      for (let isFirst = at === 0; at < v.length; at++) {
        const member = v[at];
        part = ${valueCode('member', element, 'depth + 2', style, source)};
        if (part === undefined && member instanceof ${source.bind(Secret)}) continue;
        text = (isFirst ? text : text + ',') + (part ?? 'null');
        isFirst = false;
      }
    } else if (v !== undefined) {
      part = ${valueCode('v', shape, 'depth + 1', style, source)};
      ${add}
    }`;
}

/** An expression for the text of a variable, or for `undefined`. */
function valueCode(variable: string, shape: Shape, depth: string, style: Style, source: Source): string {
  const quoted = (text: string): string => `'"' + ${source.bind(escapeText)}(${text}) + '"'`;
  const primitives: Record<string, string> = {
    string: quoted(variable),
    number: `${source.bind(printNumber)}(${variable})`,
    boolean: `(${variable} ? 'true' : 'false')`,
  };
  const choices = typesThatStay(shape).map((type) => `typeof ${variable} === '${type}' ? ${primitives[type]}`);
  choices.push(`${variable} === null ? 'null'`);
  const declared = declaredSlot(variable, shape, style, source);
  if (declared) choices.push(`${declared.test} ? ${declared.slot}.print(${variable}, ancestors, ${depth})`);
  if (shape.is === 'scalar' && shape.scalar.encode) {
    const data = `(entry = ${source.bind(shape.scalar.encode)}(${variable}))`;
    const printed = `(typeof ${data} === 'string' ? ${quoted('entry')} : JSON.stringify(entry))`;
    choices.push(`${source.bind(shape.scalar.is)}(${variable}) ? ${printed}`);
  }
  const data = `${source.bind(writeValue)}(${variable}, ${source.bind(shape)}, ${source.bind(style)}, ancestors, ${depth})`;
  return [...choices, `JSON.stringify(${data})`].join(' : ');
}
