import { Buffer } from 'node:buffer';
import { type AnyClass, isData, isSame } from '../../support/index.js';
import { bigintScalar, numberScalar } from './primitives.js';
import type { ScalarType } from './scalar-type.js';

type TypedArray = ArrayLike<number | bigint> & Iterable<number | bigint>;
type TypedArrayClass = AnyClass<unknown> & { from(elements: readonly unknown[]): TypedArray };
/** The least and the greatest element of an array of integers, or else what its elements are. */
type Elements = readonly [number, number] | 'float' | 'bigint';

const BYTE = [0, 255] as const;

const listed: Record<string, Elements> = {
  Int8Array: [-128, 127],
  Uint8Array: BYTE,
  Uint8ClampedArray: BYTE,
  Int16Array: [-32768, 32767],
  Uint16Array: [0, 65535],
  Int32Array: [-(2 ** 31), 2 ** 31 - 1],
  Uint32Array: [0, 2 ** 32 - 1],
  Float16Array: 'float',
  Float32Array: 'float',
  Float64Array: 'float',
  BigInt64Array: 'bigint',
  BigUint64Array: 'bigint',
};

const isTypedArray = (value: unknown): value is TypedArray => ArrayBuffer.isView(value) && 'length' in value;
const isList = (value: unknown): value is TypedArray => Array.isArray(value) || isTypedArray(value);
const isByPosition = (json: object): boolean => Object.keys(json).every((key, at) => key === String(at));

function typedArrayScalar(name: string, type: TypedArrayClass, elements: Elements): ScalarType<TypedArray> {
  const element: ScalarType = elements === 'bigint' ? bigintScalar : numberScalar;
  const marker = `$${name}`;
  const zero = elements === 'bigint' ? 0n : 0;

  /** The array, and the positions at which an element is missing, wrapped around or overflowed. Floats may round. */
  function fill(given: readonly unknown[]): { array: TypedArray; faulty: number[] } {
    const array = type.from(given.map((member) => member ?? zero));
    const fits = (member: unknown, kept: unknown): boolean =>
      elements === 'float'
        ? member !== undefined && Number.isFinite(member) === Number.isFinite(kept)
        : member === kept;
    const faulty: number[] = [];
    for (let at = 0; at < given.length; at++) if (!fits(given[at], array[at])) faulty.push(at);
    return { array, faulty };
  }
  function build(given: readonly unknown[]): TypedArray | undefined {
    const { array, faulty } = fill(given);
    return faulty.length === 0 ? array : undefined;
  }
  function restoreElement(stored: unknown): unknown {
    if (!isData(stored)) return element.is(stored) ? stored : undefined;
    return Object.keys(stored).length === 1 ? element.restore(stored[element.marker as string]) : undefined;
  }

  return {
    type,
    is: (value) => isTypedArray(value) && Reflect.get(value, Symbol.toStringTag) === name,
    code: 'isArray',
    expected: 'an array',
    decode: (input) => (isList(input) ? build(Array.from(input, element.decode)) : undefined),
    explain(input, run) {
      const faulty = isList(input) ? fill(Array.from(input, element.decode)).faulty : [];
      for (const at of faulty.slice(0, run.maxIssues))
        run.refuse('isNumber', `must be a number that a ${name} can hold`, at);
    },
    encode: (array) => Array.from(array, (member) => element.encode?.(member)),
    schema: {
      type: 'array',
      items:
        typeof elements === 'string' ? element.schema : { type: 'integer', minimum: elements[0], maximum: elements[1] },
    },
    marker,
    store: (array) => ({ [marker]: Array.from(array, element.store) }),
    restore: (list) => (Array.isArray(list) ? build(list.map(restoreElement)) : undefined),
    fromPlainRow(json) {
      const list = isData(json) && (json.type === 'Buffer' ? json.data : isByPosition(json) && Object.values(json));
      return Array.isArray(list) ? build(list.map(element.decode)) : undefined;
    },
    equals(a, b) {
      for (let at = 0; at < a.length; at++) if (!isSame(a[at], b[at])) return false;
      return a.length === b.length;
    },
    // A Buffer's own `slice` shares its memory.
    clone: (array) => Uint8Array.prototype.slice.call(array),
  };
}

const bytes = typedArrayScalar('Buffer', Buffer as unknown as TypedArrayClass, BYTE);

/** Buffers, which input may give as text, and which are stored in base64. */
export const bufferScalar: ScalarType<TypedArray> = {
  ...bytes,
  is: Buffer.isBuffer,
  decode: (input) => (typeof input === 'string' ? Buffer.from(input) : bytes.decode(input)),
  store: (buffer) => ({ $Buffer: (buffer as Buffer).toString('base64') }),
  restore(text) {
    const buffer = typeof text === 'string' ? Buffer.from(text, 'base64') : undefined;
    return buffer?.toString('base64') === text ? buffer : undefined;
  },
};

/** The typed arrays that this engine has. */
export const typedArrayScalars = Object.entries(listed).flatMap(([name, elements]): ScalarType[] => {
  const type = Reflect.get(globalThis, name) as TypedArrayClass | undefined;
  return type ? [typedArrayScalar(name, type, elements)] : [];
});
