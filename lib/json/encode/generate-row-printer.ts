import type { Shape } from '../../model/index.js';
import { type Data, isData, literal, type Source } from '../../support/index.js';
import { escapeText, printNumber } from './json-text.js';
import { checkKeys, hasOrdinaryNames, MOST_KEYS, typesThatStay } from './snippets.js';
import { planOfClass } from './write-class.js';
import { fieldAt, isDirect, keysToWrite } from './write-field.js';
import type { Style } from './writing.js';

/** How to print a list's element inside its holder's printer, so that the text between two values is one piece. */
export interface RowCode {
  /** Statements that read the variable `member`, and run `break row` unless it is like the sample. */
  readonly reads: string;
  /** The text before its first value, and after its last. */
  readonly opening: string;
  readonly closing: string;
  /** Terms for all that is between those, to be joined with `+`. */
  readonly terms: string;
}

/** The code for elements like a sample, where that is of the declared class and holds only primitives. */
export function rowCode(sample: unknown, shape: Shape, style: Style, source: Source): RowCode | undefined {
  if (shape.is !== 'class' || !isData(sample) || sample.constructor !== shape.target) return undefined;
  const plan = planOfClass(shape.target, style);
  const keys = Object.keys(sample);
  if (!plan || keys.length > MOST_KEYS || keysToWrite(plan, keys).length > keys.length) return undefined;
  const all = keys.flatMap((key) => fieldAt(plan, key) ?? []);
  const typeAt = (key: string): string => typeof (sample as Data)[key];
  const fields = all.filter(({ key }) => typeAt(key) !== 'undefined');
  const isFlat = all.every(isDirect) && fields.every(({ key, shape }) => typesThatStay(shape).includes(typeAt(key)));
  if (!isFlat || fields.length === 0 || !hasOrdinaryNames(fields.map(({ name }) => name))) return undefined;

  const quotes = fields.map(({ key }) => (typeAt(key) === 'string' ? '"' : ''));
  const starts = fields.map(({ name }, at) => `${JSON.stringify(name)}:${quotes[at]}`);
  const printers: Data = { string: escapeText, number: printNumber, boolean: String };
  const terms = fields.flatMap((field, at) => [
    ...(at > 0 ? [literal(`${quotes[at - 1]},${starts[at]}`)] : []),
    `${source.bind(printers[typeAt(field.key)])}(v${all.indexOf(field)})`,
  ]);
  const reads = all.map(
    ({ key }, at) => `const v${at} = value[${literal(key)}]; if (typeof v${at} !== '${typeAt(key)}') break row;`,
  );
  return {
    reads: `if (member?.constructor !== ${source.bind(shape.target)}) break row;
      const value = member;
      ${checkKeys(plan, keys, 'break row', source)}
      ${reads.join('\n')}`,
    opening: `{${starts[0]}`,
    closing: `${quotes.at(-1)}}`,
    terms: terms.join(' + '),
  };
}
