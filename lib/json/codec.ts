import type { DecodeResult } from '../codec-runtime/index.js';
import { scalarOfClass } from '../model/index.js';
import { kindRecords } from '../registry/index.js';
import { type AnyClass, DefinitionError, describe, lineage, nameOf, perClass } from '../support/index.js';
import { createClassEncoding, type Encoding } from './encode/handle.js';
import { jsonMethodsOf } from './handle.js';
import type { DecodeOptions, JsonSchemaOptions, ParseOptions } from './options.js';
import type { Standard } from './standard.js';

/** The JSON methods of a handle, for an ordinary class. A number in place of options is the index that `map` passes. */
export interface DtoCodec<T> extends Encoding<T> {
  /** Builds and validates an instance from plain data, which it never changes. Throws a `DecodeError`. */
  decode(input: unknown, options?: DecodeOptions | number): T;
  /** Like `decode`, but returns the issues of a bad input. */
  safeDecode(input: unknown, options?: DecodeOptions | number): DecodeResult<T>;
  /** Like `decode`, and runs async validators too. */
  decodeAsync(input: unknown, options?: DecodeOptions | number): Promise<T>;
  /** Like `safeDecode`, and runs async validators too. */
  safeDecodeAsync(input: unknown, options?: DecodeOptions | number): Promise<DecodeResult<T>>;
  /** Decodes JSON text, or the bytes of a file in UTF-8, or in UTF-16 with a byte-order mark. */
  parse(json: string | Uint8Array, options?: ParseOptions | number): T;
  /**
   * Applies a JSON Merge Patch (RFC 7396) and gives a new instance, validated as a whole. Throws a `DecodeError`. The
   * value may be of another class, such as an entity. The result is then a copy of it in which only the DTO's fields
   * have changed, and it must pass the validators of both classes.
   */
  patch(value: T, patch: unknown, options?: DecodeOptions): T;
  /** Like `patch`, and runs async validators too. */
  patchAsync(value: T, patch: unknown, options?: DecodeOptions): Promise<T>;
  /** Describes the class's JSON, with a named definition for each class and kind in it. */
  jsonSchema(options?: JsonSchemaOptions): Record<string, unknown>;
  /**
   * Makes the codec a Standard Schema and a Standard JSON Schema.
   *
   * As the `schema` of Nest's `@Body`, a codec needs `StandardSchemaValidationPipe`.
   */
  readonly '~standard': Standard<T>;
}

/**
 * Gives an ordinary class the JSON methods of a handle. Unknown keys are stripped, unless a call says otherwise.
 *
 * @example `const address = codec(Address).decode(input);`
 */
export function codec<T extends object>(dto: new (...parameters: never[]) => T): DtoCodec<T> {
  if (typeof dto !== 'function' || !dto.prototype || scalarOfClass(dto)) {
    const code = dto === undefined ? 'IMPORT_CYCLE' : 'OPTION_INVALID';
    throw new DefinitionError(
      code,
      `codec was given ${describe(dto)}. Give it a class with fields, once its file has loaded.`,
    );
  }
  const kind = lineage(dto).find((owner) => kindRecords.has(owner));
  if (kind) {
    const message = `codec was given ${nameOf(dto)}, which belongs to the kind ${nameOf(kind)}. Use the handle that seal returned: it has the same methods.`;
    throw new DefinitionError('OPTION_INVALID', message);
  }
  return codecOf(dto) as DtoCodec<T>;
}

// Every copy of the package reads this.
const DTO = Symbol.for('sealed-kinds.codec');

/** The class of something that {@link codec} returned. */
export function dtoOfCodec(candidate: unknown): AnyClass | undefined {
  return (candidate as { [DTO]?: AnyClass } | null | undefined)?.[DTO];
}

const codecOf = perClass((target: AnyClass): Record<keyof DtoCodec<object>, unknown> =>
  Object.freeze({
    [DTO]: target,
    ...jsonMethodsOf({ is: 'class', target }, nameOf(target), createClassEncoding(target)),
  }),
);
