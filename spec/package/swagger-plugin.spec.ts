import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { buildAndRun } from './nest-cli';

const folder = join(__dirname, 'swagger-plugin');
const sources = Object.fromEntries(readdirSync(folder).map((name) => [name, readFileSync(join(folder, name), 'utf8')]));
const ref = (name: string) => ({ $ref: `#/components/schemas/${name}` });

describe.each([
  ['ES modules', 'module', {}],
  ['CommonJS whose classes assign their fields', 'commonjs', { target: 'es2021' }],
] as const)("built with Swagger's CLI plugin, as %s", (_name, type, compilerOptions) => {
  let printed: any;
  let schemas: any;

  beforeAll(async () => {
    const options = { introspectComments: true, esmCompatible: type === 'module' };
    const plugins = [{ name: '@nestjs/swagger', options }];
    const { ok, output } = await buildAndRun({ type, plugins, sources, compilerOptions });
    // A warning of Swagger's would come first.
    if (!ok || !output.startsWith('{')) throw new Error(output);
    printed = JSON.parse(output);
    schemas = printed.document.components.schemas;
  });

  it('starts, and decodes a Secret', () => {
    expect(printed.answer).toBe('4');
  });

  it('lists each class once, and the same in every document', () => {
    expect(Object.keys(schemas).sort()).toEqual(['Account', 'Address', 'Bill', 'Login', 'Open', 'Paid']);
    expect(printed.again).toEqual(printed.document);
  });

  it('keeps the comments, on variants, their kind, nested classes and held fields', () => {
    expect(schemas).toMatchObject({
      Paid: {
        properties: {
          customer: { description: 'Who owes it.' },
          cents: { type: 'integer', minimum: 1, description: 'The amount.', example: 250 },
        },
      },
      Open: {
        properties: { to: { description: 'Where to send it.' }, token: { description: 'Opens the payment page.' } },
      },
      Address: { properties: { town: { description: 'Where it goes.' } } },
      Account: {
        properties: {
          password: { type: 'string', description: 'At least twelve characters.' },
          current: { oneOf: [ref('Bill')], description: 'The bill of this month.' },
          earlier: { type: 'array', items: ref('Bill'), description: 'Those before it.' },
        },
      },
    });
  });

  it('takes the types of fields that have no validator', () => {
    const channel = { type: 'string', enum: ['post', 'mail'] };
    expect(schemas.Paid.properties).toMatchObject({
      receipt: { type: 'string', description: "The receipt's number.", readOnly: true },
      notes: { type: 'array', items: { type: 'string' } },
      channel,
      channels: { type: 'array', items: channel },
      paidAt: { type: 'string', format: 'date-time', nullable: true },
    });
  });

  it('shows no hidden field, and no example of a secret', () => {
    expect(JSON.stringify(printed.document)).not.toMatch(/"cost"|_example/);
  });

  it('describes the routes by their kinds', () => {
    const { get, post } = printed.document.paths['/bills'];
    expect([post.requestBody, post.responses[201], get.responses[200]]).toMatchObject(
      [ref('Bill'), ref('Bill'), { items: ref('Bill') }].map((schema) => ({
        content: { 'application/json': { schema } },
      })),
    );
    expect(get.parameters.map(({ name }: any) => name).sort()).toEqual(['cents', 'customer', 'to', 'token', 'type']);
  });
});
