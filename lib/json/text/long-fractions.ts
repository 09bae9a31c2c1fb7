import { judgingNumbers, losesDigits } from '../../model/index.js';
import { DecodeError } from '../../support/index.js';
import { largeIntegerIn } from './large-integers.js';
import { replaceNumbers } from './replace-numbers.js';

// A number keeps any fifteen digits, unless its exponent is extreme.
const MAY_BE_ROUNDED = new RegExp(`${'[\\d.]'.repeat(16)}|[\\d][eE][+-]?\\d\\d\\d`, 'g');

/** Decodes JSON text. `data` is what `JSON.parse` gave for it. */
type DecodeText = (text: string, data: unknown) => unknown;

/** A reading in which scalars took every number. */
interface Reading {
  readonly value?: unknown;
  readonly error?: DecodeError;
  /** How often each number that some text was rounded to reached a scalar. */
  readonly counts: ReadonlyMap<number, number>;
}

/** Decodes so that no scalar takes a rounded number. The text is searched only once a number reaches a scalar. */
export function decodeWithoutRounding(decode: DecodeText, text: string, data: unknown): unknown {
  let found: ReadonlySet<number> | undefined;
  const isSuspect = (value: number): boolean => (found ??= roundedNumbersIn(text)).has(value);
  const first = readCounting(() => decode(text, data), isSuspect);
  if (first.counts.size > 0) {
    // The same number may stand elsewhere with its own digits, as 0.1 beside 0.10000000000000001. Then it reaches the
    // scalars as often when the long spellings are moved aside.
    const moved = replaceRounded(text, (value, number) => (first.counts.has(value) ? neighbourOf(value) : number));
    const { counts } = readCounting(() => decode(moved, JSON.parse(moved)), isSuspect);
    const exact = new Set([...first.counts].filter(([value, count]) => counts.get(value) === count).map(([it]) => it));
    const isRounded = (value: number): boolean => isSuspect(value) && !exact.has(value);
    if (exact.size < first.counts.size) return judgingNumbers(isRounded, () => decode(text, JSON.parse(text)));
  }
  if (first.error) throw first.error;
  return first.value;
}

function readCounting(read: () => unknown, isSuspect: (value: number) => boolean): Reading {
  const counts = new Map<number, number>();
  const count = (value: number): false => {
    if (isSuspect(value)) counts.set(value, (counts.get(value) ?? 0) + 1);
    return false;
  };
  try {
    return { value: judgingNumbers(count, read), counts };
  } catch (error) {
    if (error instanceof DecodeError) return { error, counts };
    throw error;
  }
}

function roundedNumbersIn(text: string): Set<number> {
  const found = new Set<number>();
  replaceRounded(text, (value) => (found.add(value), ''));
  return found;
}

/** A large integer is not among these, since it becomes a bigint. */
function replaceRounded(text: string, replace: (value: number, number: string) => string): string {
  const isRounded = (number: string): boolean => losesDigits(number) && largeIntegerIn(number) === undefined;
  return replaceNumbers(text, MAY_BE_ROUNDED, isRounded, (number) => replace(Number(number), number)) ?? text;
}

/** The text of another number, near enough to be read the same way. */
function neighbourOf(value: number): string {
  const near = value * (1 - 2 ** -40);
  return (near === value ? 1.23456789e-200 : near).toExponential();
}
