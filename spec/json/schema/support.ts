import type Ajv from 'ajv';
import Ajv2020 from 'ajv/dist/2020';
import addFormats from 'ajv-formats';

export const layouts = ['internal', { content: 'data' }, 'external', 'untagged'] as const;

export function compile(schema: object, ajv: Ajv = new Ajv2020({ strict: false, validateSchema: false })) {
  return addFormats(ajv).compile(schema);
}

/** The schemas that a handle gives Nest's Swagger module as a Standard JSON Schema, as they stand in a document. */
export function openApiSchemasOf(kind: any, side: 'input' | 'output') {
  const text = JSON.stringify(kind['~standard'].jsonSchema[side]({ target: 'openapi-3.0' }));
  const { $ref, $defs } = JSON.parse(text.replaceAll('#/$defs/', '#/components/schemas/'));
  return { name: $ref.split('/').at(-1), schemas: $defs };
}

/** Expects the schema in each dialect to take exactly those inputs that `decode` takes: some of them, but not all. */
export function expectAgreement(kind: any, inputs: readonly unknown[], options = {}) {
  const decoded = inputs.filter((input) => kind.safeDecode(input, options).ok);
  expect(decoded.length).toBeGreaterThan(0);
  expect(decoded.length).toBeLessThan(inputs.length);
  for (const target of ['draft-2020-12', 'openapi-3.0']) {
    const schemaOn = (side: string) => {
      // Ajv knows no OpenAPI document, but follows a reference into any keyword.
      return compile(kind.jsonSchema({ ...options, target, side }));
    };
    const [takes, gives] = [schemaOn('input'), schemaOn('output')];
    expect(inputs.filter((input) => takes(input))).toEqual(decoded);
    expect(decoded.map((input) => kind.encode(kind.decode(input, options))).filter((sent) => !gives(sent))).toEqual([]);
  }
}
