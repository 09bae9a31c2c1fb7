/// <reference lib="es2024.string" />
import { isSame } from '../../support/index.js';
import type { ScalarType } from './scalar-type.js';

/** The spelling of a bigint. Its length is bounded, since parsing takes more than linear time. */
const BIGINT_TEXT = /^-?\d{1,4096}$/;
const NUMBER_TEXT = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;
const BOOLEAN_TEXTS = new Map(Object.entries({ true: true, false: false, 1: true, 0: false }));
const SPECIAL_NUMBERS: readonly unknown[] = ['NaN', 'Infinity', '-Infinity', '-0'];

/** Whether PostgreSQL's jsonb takes a string. */
export function isStorable(text: string): boolean {
  return text.indexOf('\0') < 0 && text.isWellFormed();
}

/** The string that a JSON string literal stands for. */
export function unquote(literal: unknown): string | undefined {
  try {
    return typeof literal === 'string' && literal.startsWith('"') ? (JSON.parse(literal) as string) : undefined;
  } catch {
    return undefined;
  }
}

const itself = <T>(value: T): T => value;

/** Strings. */
export const stringScalar: ScalarType<string> = {
  type: String,
  primitive: 'string',
  is: (value) => typeof value === 'string',
  code: 'isString',
  expected: 'a string',
  decode: (input) => (typeof input === 'string' ? input : undefined),
  cast: String,
  keepsDigits: true,
  encode: itself,
  schema: { type: 'string' },
  marker: '$string',
  store: (text) => (isStorable(text) ? text : { $string: JSON.stringify(text) }),
  restore: unquote,
  equals: isSame,
  clone: itself,
};

/** Numbers. */
export const numberScalar: ScalarType<number> = {
  type: Number,
  primitive: 'number',
  is: (value) => typeof value === 'number',
  code: 'isNumber',
  expected: 'a number',
  decode: (input) => (Number.isFinite(input) ? (input as number) : undefined),
  fromText(text) {
    const value = NUMBER_TEXT.test(text) ? Number(text) : NaN;
    const losesDigits = /^[+-]?\d+$/.test(text) && !Number.isSafeInteger(value);
    return Number.isFinite(value) && !losesDigits ? value : undefined;
  },
  // `parse` hands over an integer beyond 2^53 as a bigint, so that it is not rounded.
  cast: (input) => (typeof input === 'bigint' && !Number.isSafeInteger(Number(input)) ? undefined : Number(input)),
  encode: itself,
  schema: { type: 'number' },
  marker: '$number',
  store(value) {
    if (Object.is(value, -0)) return { $number: '-0' };
    return Number.isFinite(value) ? value : { $number: String(value) };
  },
  restore: (text) => (SPECIAL_NUMBERS.includes(text) ? Number(text) : undefined),
  equals: isSame,
  clone: itself,
};

const decodeBoolean = (input: unknown): boolean | undefined => (typeof input === 'boolean' ? input : undefined);

/** Booleans. */
export const booleanScalar: ScalarType<boolean> = {
  type: Boolean,
  primitive: 'boolean',
  is: (value) => typeof value === 'boolean',
  code: 'isBoolean',
  expected: 'true or false',
  decode: decodeBoolean,
  fromText: (text) => BOOLEAN_TEXTS.get(text.toLowerCase()),
  cast: Boolean,
  encode: itself,
  schema: { type: 'boolean' },
  store: itself,
  restore: decodeBoolean,
  equals: isSame,
  clone: itself,
};

/** Bigints, which JSON holds as text. */
export const bigintScalar: ScalarType<bigint> = {
  type: BigInt,
  primitive: 'bigint',
  is: (value) => typeof value === 'bigint',
  code: 'isBigInt',
  expected: 'a whole number, written as a string if it is large',
  decode(input) {
    const fits = typeof input === 'string' ? BIGINT_TEXT.test(input) : Number.isSafeInteger(input);
    return fits || typeof input === 'bigint' ? BigInt(input as string) : undefined;
  },
  keepsDigits: true,
  encode: String,
  schema: {
    anyOf: [
      { type: 'string', pattern: BIGINT_TEXT.source },
      { type: 'integer', minimum: Number.MIN_SAFE_INTEGER, maximum: Number.MAX_SAFE_INTEGER },
    ],
  },
  marker: '$bigint',
  store: (value) => ({ $bigint: String(value) }),
  restore: (text) => (typeof text === 'string' && /^-?\d+$/.test(text) ? BigInt(text) : undefined),
  equals: isSame,
  clone: itself,
};
