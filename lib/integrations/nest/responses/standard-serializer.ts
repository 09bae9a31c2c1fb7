import type { ExecutionContext } from '@nestjs/common';
import type { StandardSchemaV1 } from '@standard-schema/spec';
import { issuesOf } from '../../../codec-runtime/index.js';
import { encodeConfigOf, encodeWithConfig, onlyDeclared, readResponse } from '../../../json/index.js';
import { type OutputOptions, type Shape, shapeOfSubject } from '../../../model/index.js';
import { ENTRY, findEntry } from '../../../registry/index.js';
import { hasToJson, isInstance, isObject, shared } from '../../../support/index.js';
import { patchStandardClass, withStandard } from '../standard-schemas.js';
import { subjectOfSchema } from '../subject.js';
import { encodeVariantsIn } from './encode-variants.js';
import { outputOptionsOf } from './stock-serializer.js';

interface SerializerOptions {
  readonly schema?: StandardSchemaV1;
}

type OptionsReader = (
  this: { readonly defaultOptions?: SerializerOptions },
  context: ExecutionContext,
) => SerializerOptions | undefined;

/** A call whose serializer has a handle or a codec as its schema. */
interface SerializerCall {
  readonly shape: Shape;
  /** The data that its instances were encoded to. Other plain data has yet to be checked and masked. */
  readonly encoded: WeakSet<object>;
}

const calls = shared('nest serializer schemas', () => new WeakMap<ExecutionContext, SerializerCall>());

/** Makes `StandardSchemaSerializerInterceptor` encode with a handle or a codec, whose `validate` would decode. */
export function patchStandardSerializer(): void {
  patchStandardClass<OptionsReader>(
    'StandardSchemaSerializerInterceptor',
    'getContextOptions',
    (getContextOptions) =>
      function (context) {
        const options = getContextOptions.call(this, context);
        const schema = options?.schema ?? this.defaultOptions?.schema;
        const subject = subjectOfSchema(schema);
        if (!schema || !subject) return options;
        const call = calls.get(context) ?? { shape: shapeOfSubject(subject), encoded: new WeakSet() };
        calls.set(context, call);
        const validate: StandardSchemaV1.Props['validate'] = (response, own) => serialize(response, call, context, own);
        return { ...options, schema: withStandard(schema, { ...schema['~standard'], validate }) };
      },
  );
}

/** Encodes the instances that a call's serializer is for, before another interceptor sees their hidden fields. */
export function encodeForSerializer(result: unknown, context: ExecutionContext): unknown {
  const call = calls.get(context);
  if (!call) return result;
  const encode = (member: unknown): unknown => encodeInstance(member, call, context);
  return Array.isArray(result) ? result.map(encode) : encode(result);
}

async function serialize(
  response: unknown,
  call: SerializerCall,
  context: ExecutionContext,
  options: StandardSchemaV1.Options | undefined,
): Promise<StandardSchemaV1.Result<unknown>> {
  const given = encodeInstance(response, call, context);
  if (given !== response || call.encoded.has(given as object)) return { value: given };
  const { value, run } = await readResponse(response, call.shape, options?.libraryOptions ?? {});
  return run.count > 0 ? { issues: issuesOf(run) } : { value: encodeInstance(value, call, context) };
}

function encodeInstance(value: unknown, { shape, encoded }: SerializerCall, context: ExecutionContext): unknown {
  const isOwn =
    shape.is === 'kind' ? findEntry(shape.table, value) : shape.is === 'class' && isInstance(value, shape.target);
  if (!isOwn) return value;
  const data = encodeDeclared(value as object, shape, outputOptionsOf(context));
  if (isObject(data)) encoded.add(data);
  return data;
}

/** Encodes an instance without any key that its class does not declare. */
function encodeDeclared(instance: object, shape: Shape, options: OutputOptions | undefined): unknown {
  const config = encodeConfigOf(options);
  // A DTO's `toJSON` may be what hides a field.
  const data =
    hasToJson(instance) && !(ENTRY in instance)
      ? encodeVariantsIn(instance.toJSON(), { options, isSent: true })
      : encodeWithConfig(instance, shape, config);
  return onlyDeclared(data, shape, config);
}
