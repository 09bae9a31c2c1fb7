import type { ExecutionContext } from '@nestjs/common';
import type { StandardSchemaV1 } from '@standard-schema/spec';
import { encodeDeclared } from '../../../json/index.js';
import { type KindShape, type Shape, shapeOfSubject } from '../../../model/index.js';
import { shared } from '../../../support/index.js';
import { patchStandardClass, withStandard } from '../standard-schemas.js';
import { subjectOfSchema } from '../subject.js';
import { outputOptionsOf } from './stock-serializer.js';

interface Options {
  readonly schema?: StandardSchemaV1;
}

type OptionsReader = (this: { readonly defaultOptions?: Options }, context: ExecutionContext) => Options | undefined;

const shapes = shared('nest serializer schemas', () => new WeakMap<ExecutionContext, Shape>());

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
        const shape = shapeOfSubject(subject);
        shapes.set(context, shape);
        const validate: StandardSchemaV1.Props['validate'] = (response) => ({
          value: encodeDeclared(response, shape, outputOptionsOf(context)),
        });
        return { ...options, schema: withStandard(schema, { ...schema['~standard'], validate }) };
      },
  );
}

/** The kind that is the schema of a call's serializer, if any is. */
export function serializedKind(context: ExecutionContext): KindShape | undefined {
  const shape = shapes.get(context);
  return shape?.is === 'kind' ? shape : undefined;
}
