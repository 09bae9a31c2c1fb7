import type { DecodeResult } from './codec-runtime/index.js';
import type { Container } from './concrete/index.js';
import type { Codec, DecodeOptions, EncodeOptions, JsonSchemaOptions, ParseOptions } from './json/index.js';
import type { AnyVariants, Contract, Of, TagOf } from './registry/index.js';
import type { AnyClass, Class, Instance } from './support/index.js';

/** A value of the handle `S`, typed as one of its variants or as its kind. */
type Value<S extends AnyHandle> = Of<S> | Instance<S['kind']>;

/**
 * The handle of any kind, for code that is generic over it. With `S extends AnyHandle`, the values that the handle
 * takes and gives are `Of<S>`. It has the methods that need to know no variant.
 *
 * @example `function load<S extends AnyHandle>(kind: S, row: unknown): Of<S> { return kind.fromStored(row); }`
 */
export interface AnyHandle {
  /** The abstract class that was sealed. */
  readonly kind: AnyClass;
  /** The variant classes, by tag. */
  readonly variants: AnyVariants;
  /** The tags, in the order of `seal`. */
  readonly tags: readonly TagOf<this>[];
  /** Makes the handle a Standard Schema and a Standard JSON Schema. */
  readonly '~standard': Codec<Of<this>, this['variants']>['~standard'];
  /** Whether a value is a variant of this kind. */
  is(value: unknown): value is Of<this>;
  /** The tag of a value's variant. */
  tagOf(value: Value<this>): TagOf<this>;
  /** The tag that a `fallback` value came in with; for any other value, its own. */
  rawTagOf(value: Value<this>): string;
  /** Whether two values are the same variant with the same data, at any depth. */
  equals(a: Value<this>, b: Value<this>): boolean;
  /** A deep copy of the same class. */
  clone<V extends Value<this>>(value: V): V;
  /** The value and every value of this kind below it. */
  walk(value: Value<this>): IterableIterator<Of<this>>;
  /** Builds and validates a variant from plain data. Throws a `DecodeError`. */
  decode(input: unknown, options?: DecodeOptions | number): Of<this>;
  /** Like `decode`, but returns the issues of a bad input. */
  safeDecode(input: unknown, options?: DecodeOptions | number): DecodeResult<Of<this>>;
  /** Like `decode`, and runs async validators too. */
  decodeAsync(input: unknown, options?: DecodeOptions | number): Promise<Of<this>>;
  /** Like `safeDecode`, and runs async validators too. */
  safeDecodeAsync(input: unknown, options?: DecodeOptions | number): Promise<DecodeResult<Of<this>>>;
  /** Decodes JSON text, or the bytes of a file. */
  parse(json: string | Uint8Array, options?: ParseOptions | number): Of<this>;
  /** Applies a JSON Merge Patch and gives a new value, validated as a whole. */
  patch(value: Value<this>, patch: unknown, options?: DecodeOptions): Of<this>;
  /** Like `patch`, and runs async validators too. */
  patchAsync(value: Value<this>, patch: unknown, options?: DecodeOptions): Promise<Of<this>>;
  /** Gives plain data for a response or a file. */
  encode(value: Value<this>, options?: EncodeOptions | number): Record<string, unknown>;
  /** Gives the text of `JSON.stringify(encode(value))`. */
  stringify(value: Value<this>, options?: EncodeOptions | number): string;
  /** Describes the kind's JSON. */
  jsonSchema(options?: JsonSchemaOptions): Record<string, unknown>;
  /** Gives JSON for a column or a job, with every field. */
  // eslint-disable-next-line @typescript-eslint/no-explicit-any -- Only `any` fits each client's own type for JSON.
  toStored(value: Value<this>): Record<string, any>;
  /** Restores what `toStored` gave. */
  fromStored(stored: unknown, options?: { validate?: boolean }): Of<this>;
  /** The class that a value's variant names as its `concrete`. */
  concreteOf(value: Value<this>): Class<Contract<Of<this>>>;
  /** The concrete of a value. */
  resolve(value: Value<this>, container?: Container): Contract<Of<this>>;
  /** Like `resolve`, and awaits the `@SetUp()` methods of what it builds. */
  resolveAsync(value: Value<this>, container?: Container): Promise<Contract<Of<this>>>;
  /** Disposes of what `resolve` built for this value. */
  release(value: Value<this>, container?: Container): Promise<void>;
  /** Checks that every variant could be resolved. */
  checkConcretes(container?: Container, options?: { buildShared?: boolean }): void;
  /** Whether `send` would take this event now. */
  can(state: Value<this>, event: string): boolean;
  /** The events that `send` would take now. */
  allowed(state: Value<this>): string[];
  /** Sends an event, which is checked only at run time. The result is a promise where the event's method is async. */
  send(state: Value<this>, event: string, ...args: unknown[]): Of<this> | Promise<Of<this>>;
  /** `allowed`, `can` and `send` for one caller, whose context the guards get. */
  given(context: unknown): Pick<this, 'allowed' | 'can' | 'send'>;
  /** The graph as the source of a Mermaid state diagram. */
  toMermaid(): string;
}
