import { Buffer } from 'node:buffer';
import { types } from 'node:util';
import type { ScalarShape } from '../plan/shape.js';
import { survived, type TypedArray, type TypedArrayType, typedArrayTypeOf } from '../typed-arrays.js';
import { readPlain } from './read-plain.js';
import type { Reader } from './scope.js';

/** The spelling of a bigint. Its length is bounded, since parsing takes more than linear time. */
export const BIGINT_TEXT = /^-?\d{1,4096}$/;
const NUMBER_TEXT = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;
const DATE_TEXT = /^((?:\d{4}|[+-]\d{6})-\d\d-(\d\d))(T\d\d:\d\d(:\d\d(\.\d+)?)?(Z|[+-]\d\d:\d\d)?)?$/;
const BOOLEAN_TEXTS = new Map(Object.entries({ true: true, false: false, 1: true, 0: false }));

interface Scalar {
  readonly code: string;
  readonly expected: string;
  /** Each gives `undefined` where the input will not do. */
  exact(input: unknown): unknown;
  text?(input: string): unknown;
  cast?(input: unknown): unknown;
}

const scalars: Record<ScalarShape['of'], Scalar> = {
  string: {
    code: 'isString',
    expected: 'a string',
    exact: (input) => (typeof input === 'string' ? input : undefined),
    cast: String,
  },
  number: {
    code: 'isNumber',
    expected: 'a number',
    exact: (input) => (Number.isFinite(input) ? input : undefined),
    text: parseNumber,
    cast: Number,
  },
  boolean: {
    code: 'isBoolean',
    expected: 'true or false',
    exact: (input) => (typeof input === 'boolean' ? input : undefined),
    text: (input) => BOOLEAN_TEXTS.get(input.toLowerCase()),
    cast: Boolean,
  },
  bigint: { code: 'isBigInt', expected: 'a whole number, written as a string if it is large', exact: parseBigInt },
  date: { code: 'isDate', expected: 'a valid date', exact: parseDate, cast: (input) => new Date(input as string) },
};

/** Makes the reader of a string, number, boolean, bigint or date. */
export function scalarReader({ of, reading }: ScalarShape): Reader {
  const { code, expected, exact, text, cast = exact } = scalars[of];
  const message = `must be ${expected}`;
  if (reading === 'exact' || reading === 'text') {
    const parse = (reading === 'text' && text) || exact;
    return (input, run) =>
      (typeof input === 'string' ? parse(input) : exact(input)) ?? run.mismatch(input, code, message);
  }
  return function read(input, run, depth): unknown {
    if (input === null || input === undefined) return input;
    if (Array.isArray(input)) {
      run.enter(depth);
      return input.map((element) => (run.full ? element : read(element, run, depth + 1)));
    }
    const value = attempt(cast, input);
    const isInvalid = value === undefined || (of === 'date' && Number.isNaN((value as Date).getTime()));
    if (!isInvalid) return value;
    return reading === 'raw' ? (value ?? readPlain(input, run, depth)) : run.mismatch(input, code, message);
  };
}

/** Makes the reader of a typed array, which refuses an element that would wrap around or overflow. */
export function typedArrayReader(type: TypedArrayType): Reader {
  const { exact } = type.element === 'bigint' ? scalars.bigint : scalars.number;
  const zero = type.element === 'bigint' ? 0n : 0;
  return (input, run, depth) => {
    if (type.name === 'Buffer' && typeof input === 'string') return Buffer.from(input);
    if (!Array.isArray(input) && !typedArrayTypeOf(input)) return run.mismatch(input, 'isArray', 'must be an array');
    run.enter(depth);
    const elements = Array.from(input as TypedArray, exact);
    const array = type.from(elements.map((element) => element ?? zero));
    for (let at = 0; at < elements.length && !run.full; at++) {
      if (survived(type, elements[at], array[at])) continue;
      run.refuse('isNumber', `must be a number that a ${type.name} can hold`, at);
    }
    return array;
  };
}

// An object with its own `toString` or `valueOf` key makes a cast throw.
function attempt(cast: (input: unknown) => unknown, input: unknown): unknown {
  try {
    return cast(input);
  } catch {
    return undefined;
  }
}

function parseNumber(input: string): number | undefined {
  const value = NUMBER_TEXT.test(input) ? Number(input) : NaN;
  const losesDigits = /^[+-]?\d+$/.test(input) && !Number.isSafeInteger(value);
  return Number.isFinite(value) && !losesDigits ? value : undefined;
}

function parseBigInt(input: unknown): bigint | undefined {
  const fits = typeof input === 'string' ? BIGINT_TEXT.test(input) : Number.isSafeInteger(input);
  return fits || typeof input === 'bigint' ? BigInt(input as string) : undefined;
}

function parseDate(input: unknown): Date | undefined {
  const parts = typeof input === 'string' ? DATE_TEXT.exec(input) : null;
  // The engine reads 30 February as a day in March.
  const exists = parts && new Date(`${parts[1]}T00:00Z`).getUTCDate() === Number(parts[2]);
  const date = exists || types.isDate(input) ? new Date(input as string) : undefined;
  return date && !Number.isNaN(date.getTime()) ? date : undefined;
}
