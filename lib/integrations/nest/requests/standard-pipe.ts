import type { ArgumentMetadata } from '@nestjs/common';
import type { StandardSchemaV1 } from '@standard-schema/spec';
import { isPending, issuesOf, settle } from '../../../codec-runtime/index.js';
import { validateBuilt } from '../../../json/index.js';
import { shapeOfSubject } from '../../../model/index.js';
import { isObject } from '../../../support/index.js';
import { patchStandardClass, withStandard } from '../standard-schemas.js';
import { isHandle, type Subject, subjectOfSchema } from '../subject.js';
import type { ArgumentReader } from './compiled-dtos.js';
import { inputs } from './shared-state.js';

type Validate = StandardSchemaV1.Props['validate'];
type Metadata = ArgumentMetadata & { readonly schema?: StandardSchemaV1 };

/** Makes `StandardSchemaValidationPipe` coerce a query for a handle, and not decode what another pipe has decoded. */
export function patchStandardPipe(): void {
  patchStandardClass<ArgumentReader>(
    'StandardSchemaValidationPipe',
    'transform',
    (transform) =>
      function (this: unknown, value, metadata: Metadata) {
        const { schema, type } = metadata;
        if (!schema || !subjectOfSchema(schema)) return transform.call(this, value, metadata);
        const validate = pipeValidatorOf(schema, type === 'query' || type === 'param');
        const swapped: Metadata = { ...metadata, schema: withStandard(schema, { ...schema['~standard'], validate }) };
        return transform.call(this, value, swapped);
      },
  );
}

function pipeValidatorOf(schema: StandardSchemaV1, isText: boolean): Validate {
  return async (given, options) => {
    const own = options?.libraryOptions;
    const isDecoded = inputs.has(given as object);
    if (isDecoded && !own && isHandle(schema)) return checkDecoded(given, schema);
    const input = isDecoded ? inputs.get(given as object) : given;
    const result = await schema['~standard'].validate(input, { libraryOptions: { coerce: isText, ...own } });
    if (!result.issues) inputs.set(result.value as object, input);
    return result;
  };
}

/** The earlier pipe may have skipped validators, as under `skipMissingProperties`. */
async function checkDecoded(value: unknown, subject: Subject): Promise<StandardSchemaV1.Result<unknown>> {
  const run = validateBuilt(value, shapeOfSubject(subject), 'request');
  if (isPending(run)) await settle(run);
  return run.count > 0 ? { issues: issuesOf(run) } : { value };
}

/** Reads an argument that has a `schema`. Where that is a codec, its DTO is transformed once among all the pipes. */
export async function sharingInput(value: unknown, metadata: Metadata, read: ArgumentReader): Promise<unknown> {
  if (typeof subjectOfSchema(metadata.schema) !== 'function') return read(value, metadata);
  const isDecoded = inputs.has(value as object);
  const input = isDecoded ? inputs.get(value as object) : value;
  const result = await read(input, metadata);
  if (isDecoded) return value;
  if (isObject(result)) inputs.set(result, input);
  return result;
}
