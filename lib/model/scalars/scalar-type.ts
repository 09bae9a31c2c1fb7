import type { DecodeRun } from '../../codec-runtime/index.js';
import type { AnyClass } from '../../support/index.js';

/** All that the package knows about one type of single value. Every feature asks this, and names no such type itself. */
// eslint-disable-next-line @typescript-eslint/no-explicit-any -- One table holds the scalars of every type.
export interface ScalarType<T = any> {
  /** The class that stands for it in a decorator: `String`, `Date`, `Decimal`. */
  readonly type: AnyClass<unknown>;
  /** Its `typeof`, where it is a primitive. */
  readonly primitive?: 'string' | 'number' | 'boolean' | 'bigint';
  /** Whether a value is of this type. */
  is(value: unknown): boolean;

  /** The code of the issue for an input that will not do. */
  readonly code: string;
  /** What the input must be, to follow "must be". */
  readonly expected: string;
  /** Reads the wire form, or copies a value of this type. `undefined` refuses the input. Only a user's may throw. */
  decode(input: unknown): T | undefined;
  /** Whether it can hold more digits than a number, and so must not be made from one that was rounded. */
  readonly keepsDigits?: boolean;
  /** Reads the spelling that a query string has, where that differs from the wire form. */
  fromText?(text: string): T | undefined;
  /** Converts anything, as class-transformer's `@Type` does. It may throw, refuse, or give an invalid value. */
  cast?(input: unknown): T | undefined;
  /** Whether a value that `cast` gave means something. Default: always. */
  isValid?(value: T): boolean;
  /** Reports the faulty parts of an input that `decode` refused, where it has parts. */
  explain?(input: unknown, run: DecodeRun): void;
  /** Gives the wire form, or throws an `EncodeAbort`. Absent for a secret, which never goes out. */
  readonly encode: ((value: T) => unknown) | undefined;
  /** The JSON Schema of the wire form. */
  readonly schema: Readonly<Record<string, unknown>>;

  /** The key of its stored form, `{ "$date": content }`. Without one, only a field's declaration can bring it back. */
  readonly marker?: string;
  /** Whether a user's `store` gives the stored form, so that the schema says nothing of it. */
  readonly hasOwnStoredForm?: boolean;
  /** Gives the whole stored form, or throws an `EncodeAbort`. Without a marker that is plain data, still to be escaped. */
  store(value: T): unknown;
  /** Reads what stands under the marker, or else the whole stored form. `undefined` refuses it. A user's may throw. */
  restore(content: unknown): T | undefined;
  /** Reads what SQL or `JSON.stringify` may have put in a row, beyond what `decode` takes. */
  fromPlainRow?(json: unknown): T | undefined;

  /** Whether two values of this type hold the same. */
  equals(a: T, b: T): boolean;
  /** A value that shares nothing changeable with this one. */
  clone(value: T): T;
}
