import { type DecodeResult } from '../codec-runtime/index.js';
import type { Shape } from '../model/index.js';
import type { KindTable, VariantOf } from '../registry/index.js';
import { createDecoder } from './decode/decoder.js';
import { createEncoding, type Encoding } from './encode/handle.js';
import { callOptionsOf, type DecodeOptions, type JsonSchemaOptions, type ParseOptions } from './options.js';
import { createPatcher, type Patching } from './patch/index.js';
import { jsonSchemaOf } from './schema/document.js';
import { createStandard, type Standard } from './standard.js';
import { createParser } from './text/index.js';

/** The part of a handle that reads plain data. A number in place of options is the index that `map` passes. */
export interface Decoding<M, K = unknown> {
  /**
   * Builds and validates a variant from plain data, which it never changes. Throws a `DecodeError`. A validator that
   * throws counts as failed. A class's decorators are read on its first use, so later ones are ignored.
   *
   * Time is linear in the input if your validators and transforms are. `@ArrayUnique` is quadratic, so limit the size
   * of its array. A `@Transform` is given a `value` that is built already: decoding that again repeats the work at each
   * level.
   *
   * Input that cannot be built is handed unchanged to the transforms around it: the nearest four, and the outermost. If
   * nested transforms would have the input read more than 32 times over, the call ends with a `maxDepth` issue.
   */
  decode(input: unknown, options?: DecodeOptions | number): VariantOf<K, M>;
  /** Like `decode`, but returns the issues of a bad input. */
  safeDecode(input: unknown, options?: DecodeOptions | number): DecodeResult<VariantOf<K, M>>;
  /**
   * Like `decode`, and runs async validators and schemas too. If a validator rejects, the call rejects with its error,
   * unless the input has other issues. With an async schema the input is read twice, so transforms run twice.
   */
  decodeAsync(input: unknown, options?: DecodeOptions | number): Promise<VariantOf<K, M>>;
  /** Like `safeDecode`, and runs async validators too. */
  safeDecodeAsync(input: unknown, options?: DecodeOptions | number): Promise<DecodeResult<VariantOf<K, M>>>;
}

/** The part of a handle that reads and writes JSON. A number in place of options is the index that `map` passes. */
export interface Codec<K, M> extends Decoding<M, K>, Encoding<K, M>, Patching<K, M> {
  /**
   * Decodes JSON text, or the bytes of a file in UTF-8, or in UTF-16 with a byte-order mark.
   *
   * An integer beyond 2^53 is never rounded. A field with `@Type(() => String)` or `@Type(() => BigInt)` gets its
   * digits, a number field refuses it, and a `@Transform` or a field without a type gets a `bigint`. One that prints
   * back the same, such as `10000000000000000`, stays a number.
   */
  parse(json: string | Uint8Array, options?: ParseOptions | number): VariantOf<K, M>;
  /**
   * Describes the kind's JSON, with a named definition for each kind, variant and class. A definition that differs from
   * its input ends in `Output` or `Patch`, and a second class of one name gets a number. To learn the defaults, it
   * builds each class that has no `create`.
   *
   * `@IsUrl` gives a `format` only with `require_protocol`, and `@IsIP` only with a version. `uniqueItems` compares
   * objects by content, while `@ArrayUnique` compares them by identity. A field without a validator is `readOnly`.
   *
   * These validators become keywords:
   * - `type`: `IsString`, `IsInt`, `IsNumber`, `IsBoolean`, `IsArray`, `IsObject`, `IsDate`.
   * - `required`, and whether `null` fits: `IsOptional`, `IsDefined`, a default.
   * - `enum`, `const`, `not`: `IsEnum`, `IsIn`, `IsNotIn`, `Equals`, `NotEquals`, `IsEmpty`, `IsNotEmpty`,
   *   `IsBooleanString`.
   * - Bounds and `multipleOf`: `Min`, `Max`, `IsPositive`, `IsNegative`, `IsDivisibleBy`, `maxDecimalPlaces`.
   * - Lengths and `pattern`: `MinLength`, `MaxLength`, `Length`, `Matches`, `Contains`, `NotContains`,
   *   `IsNumberString`.
   * - `format`: `IsEmail`, `IsUUID`, `IsUrl`, `IsIP`, `IsDateString`, `IsISO8601`, `IsRFC3339`.
   * - Sizes, `uniqueItems` and `items`: the `Array…` validators, `IsNotEmptyObject`, the option `each`.
   *
   * `@Equals` on a hidden field is left out, since it would show the value. A Standard Schema whose library offers no
   * JSON Schema accepts anything; for Valibot, wrap it in `toStandardJsonSchema`.
   */
  jsonSchema(options?: JsonSchemaOptions): Record<string, unknown>;
  /**
   * Makes the handle a Standard Schema and a Standard JSON Schema. `validate` returns a promise only if an async
   * validator ran. For `openapi-3.0` the definitions are under `$defs`, where Nest's Swagger module collects them.
   *
   * On Nest 12, `@SerializeOptions({ schema: Orders })` needs `KindModule.forRoot()` or `KindInterceptor`. Without
   * them, Nest decodes the response as if it were input.
   */
  readonly '~standard': Standard<VariantOf<K, M>>;
}

/** Makes the members of {@link Codec}. Classes are planned on first use, when all that they name has loaded. */
export function createCodec(table: KindTable): Record<keyof Codec<object, object>, unknown> {
  return jsonMethodsOf({ is: 'kind', table }, table.name, createEncoding(table));
}

/** The JSON methods that a kind's handle and a class's codec share. */
export function jsonMethodsOf<E extends object>(
  shape: Shape,
  name: string,
  encoding: E,
): Record<keyof E | Exclude<keyof Codec<object, object>, keyof Encoding<object>>, unknown> {
  const { validate, ...decoder } = createDecoder(shape, name);
  return {
    ...decoder,
    parse: createParser(decoder.decode, name),
    ...encoding,
    ...createPatcher(shape, name),
    jsonSchema: (options?: JsonSchemaOptions) => jsonSchemaOf(shape, callOptionsOf(options)),
    '~standard': createStandard(shape, validate),
  };
}
