import type { Fault } from '../registry/faults.js';
import type { KindTable } from '../registry/table.js';
import type { Instances } from '../registry/types.js';
import { quote } from '../registry/wording.js';
import { createDecoder } from './decode/decoder.js';
import type { DecodeResult } from './decode/outcome.js';
import { createEncoder } from './encode/encode.js';
import { parseJson } from './json-text.js';
import {
  checkOptions,
  type DecodeOptions,
  type EncodeOptions,
  type JsonSchemaOptions,
  type ParseOptions,
} from './options.js';
import type { Shape } from './plan/shape.js';
import { jsonSchemaOf } from './schema/document.js';
import { createStandard, type Standard } from './standard.js';
import { fromStored } from './stored/from-stored.js';
import { toStored } from './stored/to-stored.js';

/** The part of a handle that reads and writes JSON. A number in place of options is the index that `map` passes. */
export interface Codec<K, M> {
  /** Builds and validates a variant from plain data, which it never changes. Throws a `DecodeError`. */
  decode(input: unknown, options?: DecodeOptions | number): Instances<M>;
  /** Like `decode`, but returns the issues of a bad input. */
  safeDecode(input: unknown, options?: DecodeOptions | number): DecodeResult<Instances<M>>;
  /** Like `decode`, and runs async validators too. */
  decodeAsync(input: unknown, options?: DecodeOptions | number): Promise<Instances<M>>;
  /** Like `safeDecode`, and runs async validators too. */
  safeDecodeAsync(input: unknown, options?: DecodeOptions | number): Promise<DecodeResult<Instances<M>>>;
  /** Decodes JSON text, or the bytes of a file in UTF-8, or in UTF-16 with a byte-order mark. */
  parse(json: string | Uint8Array, options?: ParseOptions | number): Instances<M>;
  /** Gives plain data for a response or a file, with every tag and without `@Exclude` fields. */
  encode(value: K, options?: EncodeOptions | number): Record<string, unknown>;
  /** Gives JSON for a column or a job, with every field. Throws an `EncodeError` where it could not come back. */
  toStored(value: K): Record<string, unknown>;
  /** Restores what `toStored` gave, in this or an earlier release. No validator runs. */
  fromStored(stored: unknown): Instances<M>;
  /** Describes the kind's JSON, with a named definition for each kind, variant and class. */
  jsonSchema(options?: JsonSchemaOptions): Record<string, unknown>;
  /** Makes the handle a Standard Schema and a Standard JSON Schema. */
  readonly '~standard': Standard<Instances<M>>;
}

/** Checks what the layout demands of a kind. */
export function* codecFaults({ layout, discriminator }: KindTable): Iterable<Fault> {
  if (typeof layout === 'object' && layout?.content === discriminator) {
    const message = `The layout puts both the tag and the content under ${quote(discriminator)}. Rename one of them.`;
    yield { code: 'OPTION_INVALID', message };
  }
}

/** Makes the members of {@link Codec}. Classes are planned on first use, when all that they name has loaded. */
export function createCodec(table: KindTable): Record<keyof Codec<object, object>, unknown> {
  const shape: Shape = { is: 'kind', table };
  const { validate, ...decoder } = createDecoder(shape, table.name);
  return {
    ...decoder,
    parse: (json: unknown, options?: ParseOptions) =>
      decoder.decode(parseJson(json, table.name, checkOptions(options).maxBytes), options),
    encode: createEncoder(table),
    toStored: (value: unknown) => toStored(table, value),
    fromStored: (stored: unknown) => fromStored(table, stored),
    jsonSchema: (options?: JsonSchemaOptions) => jsonSchemaOf(shape, checkOptions(options)),
    '~standard': createStandard(shape, validate),
  };
}
