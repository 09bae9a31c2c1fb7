import { judgingNumbers, losesDigits } from '../../model/index.js';
import { DecodeError } from '../../support/index.js';
import { largeIntegerIn } from './large-integers.js';
import { replaceNumbers } from './replace-numbers.js';

// A double keeps any fifteen digits, unless its exponent is extreme. Searching for exponents is far slower, so it is done
// only when a scalar gets a number that is near zero or infinite.
const LONG = new RegExp('[\\d.]'.repeat(16), 'g');
const LONG_OR_EXTREME = new RegExp(`${LONG.source}|[eE][+-]?\\d\\d\\d`, 'g');
const LEAST_NORMAL = 2 ** -1022;

/** Decodes JSON text. `data` is what `JSON.parse` gave for it. */
type DecodeText = (text: string, data: unknown) => unknown;

/** The result of a decode in which no scalar refused a number as rounded. */
interface CountedDecode {
  readonly value?: unknown;
  readonly error?: DecodeError;
  /** How often scalars got each number that may be the result of rounding. */
  readonly counts: ReadonlyMap<number, number> | undefined;
}

/** Decodes so that no scalar takes a rounded number. The text is searched only once a number reaches a scalar. */
export function decodeWithoutRounding(decode: DecodeText, text: string, data: unknown): unknown {
  let long: ReadonlySet<number> | undefined;
  let extreme: ReadonlySet<number> | undefined;
  const isSuspect = (value: number): boolean =>
    Number.isFinite(value) && Math.abs(value) >= LEAST_NORMAL
      ? (long ??= roundedNumbersIn(text, LONG)).has(value)
      : (extreme ??= roundedNumbersIn(text, LONG_OR_EXTREME)).has(value);
  const first = readCounting(() => decode(text, data), isSuspect);
  if (first.counts) {
    // 0.1 and 0.10000000000000001 parse to one number. To learn which spelling the scalars got, change the long ones
    // and decode again: if the count stays the same, they got only the short one.
    const met = first.counts;
    const moved = replaceRounded(text, LONG_OR_EXTREME, (value, number) =>
      met.has(value) ? neighbourOf(value) : number,
    );
    const { counts } = readCounting(() => decode(moved, JSON.parse(moved)), isSuspect);
    const isRounded = (value: number): boolean =>
      isSuspect(value) && !(met.has(value) && met.get(value) === counts?.get(value));
    if ([...met.keys()].some(isRounded)) return judgingNumbers(isRounded, () => decode(text, JSON.parse(text)));
  }
  if (first.error) throw first.error;
  return first.value;
}

function readCounting(read: () => unknown, isSuspect: (value: number) => boolean): CountedDecode {
  let counts: Map<number, number> | undefined;
  const count = (value: number): false => {
    if (isSuspect(value)) (counts ??= new Map()).set(value, (counts.get(value) ?? 0) + 1);
    return false;
  };
  try {
    return { value: judgingNumbers(count, read), counts };
  } catch (error) {
    if (error instanceof DecodeError) return { error, counts };
    throw error;
  }
}

function roundedNumbersIn(text: string, hint: RegExp): Set<number> {
  const found = new Set<number>();
  replaceRounded(text, hint, (value) => (found.add(value), ''));
  return found;
}

/** A large integer is not among these, since it becomes a bigint. */
function replaceRounded(text: string, hint: RegExp, replace: (value: number, number: string) => string): string {
  const isRounded = (number: string): boolean => losesDigits(number) && largeIntegerIn(number) === undefined;
  return replaceNumbers(text, hint, isRounded, (number) => replace(Number(number), number)) ?? text;
}

/** The text of another number, near enough to be read the same way. */
function neighbourOf(value: number): string {
  const near = value * (1 - 2 ** -40);
  return (near === value ? 1.23456789e-200 : near).toExponential();
}
