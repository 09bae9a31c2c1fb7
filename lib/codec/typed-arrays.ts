import { Buffer } from 'node:buffer';

/** Any typed array. */
export type TypedArray = ArrayLike<number | bigint> & Iterable<number | bigint>;

/** One class of typed arrays. */
export interface TypedArrayType {
  readonly name: string;
  readonly element: 'integer' | 'float' | 'bigint';
  /** The least and the greatest element, for integers. */
  readonly range?: readonly [number, number];
  from(elements: readonly unknown[]): TypedArray;
}

const listed: [name: string, element: TypedArrayType['element'], range?: [number, number]][] = [
  ['Int8Array', 'integer', [-128, 127]],
  ['Uint8Array', 'integer', [0, 255]],
  ['Uint8ClampedArray', 'integer', [0, 255]],
  ['Buffer', 'integer', [0, 255]],
  ['Int16Array', 'integer', [-32768, 32767]],
  ['Uint16Array', 'integer', [0, 65535]],
  ['Int32Array', 'integer', [-(2 ** 31), 2 ** 31 - 1]],
  ['Uint32Array', 'integer', [0, 2 ** 32 - 1]],
  ['Float16Array', 'float'],
  ['Float32Array', 'float'],
  ['Float64Array', 'float'],
  ['BigInt64Array', 'bigint'],
  ['BigUint64Array', 'bigint'],
];

const classes = globalThis as unknown as Record<string, Pick<TypedArrayType, 'from'>>;

/** The typed arrays that this engine has, by their standard names. */
export const typedArrayTypes: ReadonlyMap<string, TypedArrayType> = new Map(
  listed.flatMap(([name, element, range]) => {
    const builtIn = classes[name];
    return builtIn ? [[name, { name, element, range, from: (elements) => builtIn.from(elements) }]] : [];
  }),
);

/** The type that a class stands for, where it is a typed array. */
export function typedArrayTypeOfClass(target: unknown): TypedArrayType | undefined {
  return [...typedArrayTypes.values()].find(({ name }) => classes[name] === target);
}

/** The type of a value, where it is a typed array of any realm. */
export function typedArrayTypeOf(value: unknown): TypedArrayType | undefined {
  if (!ArrayBuffer.isView(value)) return undefined;
  return typedArrayTypes.get(Buffer.isBuffer(value) ? 'Buffer' : (value as Uint8Array)[Symbol.toStringTag]);
}

/** Whether an element went into a typed array without wrapping or overflowing. Floats may be rounded. */
export function survived(type: TypedArrayType, given: unknown, kept: unknown): boolean {
  return type.element === 'float' ? Number.isFinite(given) === Number.isFinite(kept) : given === kept;
}
