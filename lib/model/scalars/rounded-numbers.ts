import { DecodeError, isPlainObject } from '../../support/index.js';
import type { ScalarType } from './scalar-type.js';

// `JSON.parse` rounds long numbers, and a reader sees only the result. So `parse` installs a function that knows the
// text, and scalars such as `Decimal` ask it about each number.

/** Says whether a number stands for text with other digits. */
type NumberJudge = (value: number) => boolean;

/** The message of the issue for such a number, without its subject. */
export const WOULD_BE_ROUNDED =
  'has more digits than a number can hold, and would be rounded. Write at most 15, or a string if the field takes one';

let judge: NumberJudge | undefined;

/** Whether the number that a text spells prints with other digits. `9.90` and `1e3` do not. */
export function losesDigits(text: string): boolean {
  const printed = String(Number(text));
  return printed !== text && significantDigits(printed) !== significantDigits(text);
}

function significantDigits(text: string): string | undefined {
  const [mantissa = ''] = text.split(/e/i, 1);
  return /[1-9](?:\d*[1-9])?/.exec(mantissa.replace('.', ''))?.[0];
}

/** Runs a synchronous reading, in which scalars refuse the numbers that a judge calls rounded. */
export function judgingNumbers<T>(isRounded: NumberJudge, read: () => T): T {
  const outer = judge;
  judge = isRounded;
  try {
    return read();
  } finally {
    judge = outer;
  }
}

/** Whether a scalar's input is or holds a number that `parse` has rounded. The judge is shown every one. */
export function holdsRoundedNumber(input: unknown): boolean {
  if (judge === undefined) return false;
  if (typeof input !== 'object') return typeof input === 'number' && judge(input);
  let isRounded = false;
  // A set's iterator also visits what is added on the way.
  const holders = new Set<unknown>([input]);
  for (const holder of holders) {
    for (const member of Array.isArray(holder) || isPlainObject(holder) ? Object.values(holder) : []) {
      if (typeof member === 'object') holders.add(member);
      else if (typeof member === 'number' && judge(member)) isRounded = true;
    }
  }
  return isRounded;
}

/**
 * A transform that runs first and refuses a rounded number, from which the user's transforms could still build a value.
 */
export function refusingRounded({ code }: ScalarType, label: string): (value: unknown) => unknown {
  return (value) => {
    if (!holdsRoundedNumber(value)) return value;
    const message = `${label} ${WOULD_BE_ROUNDED}`;
    throw new DecodeError('DECODE_INVALID', message, [{ path: [], code, message }]);
  };
}
