import type { StandardJSONSchemaV1, StandardSchemaV1 } from '@standard-schema/spec';
import type { DecodeResult } from '../codec-runtime/index.js';
import type { Shape } from '../model/index.js';
import type { Decoder } from './decode/decoder.js';
import { callOptionsOf } from './options.js';
import type { Schema } from './schema/dialect.js';
import { COMPONENTS, componentsOf, jsonSchemaOf } from './schema/document.js';

/** What makes a handle a Standard Schema and a Standard JSON Schema. */
export type Standard<V> = StandardSchemaV1.Props<unknown, V> & StandardJSONSchemaV1.Props<unknown, V>;

/** Makes a handle's `~standard`. Its `libraryOptions` are those of `decode` and of `jsonSchema`. */
export function createStandard(shape: Shape, validate: Decoder['validate']): Standard<unknown> {
  const converter =
    (side: 'input' | 'output') =>
    ({ target, libraryOptions }: StandardJSONSchemaV1.Options): Schema => {
      const options = callOptionsOf({ ...libraryOptions, target, side });
      if (target !== 'openapi-3.0') return jsonSchemaOf(shape, options);
      // Nest's Swagger module moves `$defs` into the components of one document, and leaves a mapping as it is.
      const { schema, schemas } = componentsOf(shape, options);
      return JSON.parse(JSON.stringify({ ...schema, $defs: schemas }, referToDefs)) as Schema;
    };
  return Object.freeze({
    version: 1,
    vendor: 'sealed-kinds',
    validate(input: unknown, options?: StandardSchemaV1.Options) {
      const result = validate(input, options?.libraryOptions);
      return 'ok' in result ? standardise(result) : result.then(standardise);
    },
    jsonSchema: { input: converter('input'), output: converter('output') },
  });
}

function referToDefs(key: string, value: unknown): unknown {
  const isReference = key === '$ref' && typeof value === 'string';
  return isReference ? value.replace(COMPONENTS, '#/$defs/') : value;
}

function standardise(result: DecodeResult<unknown>): StandardSchemaV1.Result<unknown> {
  return result.ok ? { value: result.value } : { issues: result.issues };
}
