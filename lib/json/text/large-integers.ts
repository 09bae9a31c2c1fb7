import { type Data, isObject, writeOwnKey } from '../../support/index.js';
import { replaceNumbers } from './replace-numbers.js';

// 2^53 has sixteen digits, so every integer of fewer is safe.
const FEWEST_DIGITS = 16;
// Making a bigint takes more than linear time, so a longer integer stays text.
const MOST_DIGITS = 4096;
const NUMBER = /^(-?)(\d+)(?:\.(\d+))?(?:[eE]\+?(\d+))?$/;
// Sixteen digits that follow neither a point nor a quote, or sixteen before an exponent. V8 scans faster for `\d\d…`
// written out than for `\d{16}`.
const LONG_NUMBER = new RegExp(`[^\\d."]${'\\d'.repeat(FEWEST_DIGITS)}|${'[\\d.]'.repeat(FEWEST_DIGITS)}[eE]`, 'g');

/** An integer beyond 2^53 in parsed data. */
export interface LargeInteger {
  readonly holder: Data;
  readonly key: string;
  readonly digits: string;
  /** Whether a number would print as other digits. */
  readonly isRounded: boolean;
}

/**
 * Finds the integers beyond 2^53 that `JSON.parse` met in a text.
 *
 * @param root - Has the parsed data under `data`, so that a number at the top can be replaced too.
 */
export function findLargeIntegers(text: string, root: { data: unknown }): LargeInteger[] {
  const quoted = quoteLargeIntegers(text);
  if (quoted === undefined) return [];
  const found: LargeInteger[] = [];
  // The text is parsed again with those integers in quotes. The two results differ only at them.
  const pending: [Data, Data][] = [[root, { data: JSON.parse(quoted) }]];
  for (let pair = pending.pop(); pair; pair = pending.pop()) {
    const [holder, twin] = pair;
    for (const key of Object.keys(holder)) {
      const [value, digits] = [holder[key], twin[key]];
      if (isObject(value)) pending.push([value as Data, digits as Data]);
      else if (value !== digits)
        found.push({ holder, key, digits: digits as string, isRounded: `${value}` !== digits });
    }
  }
  return found;
}

/** Puts all the digits of an integer in the place of its number. */
export function restoreDigits({ holder, key, digits }: LargeInteger): void {
  writeOwnKey(holder, key, digits.length <= MOST_DIGITS ? BigInt(digits) : digits);
}

/** The text with each large integer in quotes, or nothing where it has none. */
function quoteLargeIntegers(text: string): string | undefined {
  const isLarge = (number: string): boolean => largeIntegerIn(number) !== undefined;
  return replaceNumbers(text, LONG_NUMBER, isLarge, (number) => `"${largeIntegerIn(number)}"`);
}

/** The digits of a number that spells out an integer beyond 2^53. One such as `6.02e23` leaves digits out, and is a float. */
export function largeIntegerIn(number: string): string | undefined {
  const [, sign, whole, fraction = '', exponent = '0'] = NUMBER.exec(number) ?? [];
  const shift = Number(exponent);
  if (whole === undefined || shift > fraction.length || /[1-9]/.test(fraction.slice(shift))) return undefined;
  const value = Number(number);
  const isHowItPrints = shift > 0 && `${value}` === number;
  if (Number.isSafeInteger(value) || isHowItPrints) return undefined;
  return sign + (whole + fraction.slice(0, shift)).replace(/^0+/, '');
}
