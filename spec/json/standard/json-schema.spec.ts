import { toStandardJsonSchema } from '@valibot/to-json-schema';
import Ajv from 'ajv';
import Ajv2020 from 'ajv/dist/2020';
import { Max } from 'class-validator';
import { codec, Holds } from 'sealed-kinds';
import * as v from 'valibot';
import { z } from 'zod';
import { described, schemaOf } from './support';

const targets = ['draft-2020-12', 'draft-07', 'openapi-3.0'] as const;
const options = { strict: false, validateFormats: false };
const [latest, older] = [new Ajv2020(options), new Ajv(options)];

function fitting(subject: any, target: string, side: string, inputs: readonly unknown[]) {
  const schema = subject.jsonSchema({ target, side });
  const fits = (target === 'draft-2020-12' ? latest : older).compile(schema);
  return inputs.filter((input) => fits(input));
}
const fieldOf = ({ Holders }: ReturnType<typeof described>, per = {}) =>
  Object.values<any>(Holders.jsonSchema(per).$defs as object)[0].properties.v;
const inField = (values: unknown[]) => values.map((value) => ({ v: value }));

const Tree = z.object({
  n: z.int(),
  get kids() {
    return z.array(Tree).optional();
  },
});
const values = inField([
  ...[undefined, null, 'a', 'c', 1, 1.5, true, ['a', 1], ['a', 1, 2], {}, { n: 1 }, { n: null }],
  ...[[{ n: 2 }], [{ n: 'x' }], [{ n: 2, kids: [{}] }]].map((kids) => ({ n: 1, kids })),
]);

describe.each(targets)('for %s', (target) => {
  it.each(
    Object.entries({
      'a union': described(z.union([z.string(), z.int()])),
      'a nullable union': described(z.union([z.string(), z.int()]).nullable()),
      'a nullable enum': described(z.enum(['a', 'b']).nullish()),
      'a tuple': described(z.tuple([z.string(), z.int()])),
      'a default': described(z.int().default(1)),
      'options beside it': described(z.int(), { optional: true, nullable: true }),
      'a validator beside it': described(z.number(), {}, Max(1)),
      'a collection of it': described(z.int().nullable(), { as: 'record' }),
      'a recursive schema': described(Tree.nullable()),
      'one that refers to its root': described(Tree),
      'a conversion': described(z.string().transform((text) => new Set(text))),
      "Valibot's": described(toStandardJsonSchema(v.nullish(v.union([v.picklist(['a']), v.number()])))),
    }),
  )('agrees with decode and encode on %s', (_, { Holders }) => {
    const decoded = values.filter((input) => Holders.safeDecode(input).ok);
    expect(decoded).not.toEqual([]);
    expect(fitting(Holders, target, 'input', values)).toEqual(decoded);
    const encoded = decoded.map((input) => Holders.encode(Holders.decode(input)));
    expect(fitting(Holders, target, 'output', encoded)).toEqual(encoded);
  });

  it('keeps apart definitions of the same name', () => {
    const named = (schema: z.ZodType) => z.array(schema.meta({ id: `It/em ${target}` }));
    class Pair {
      @Holds(() => named(z.string())) a!: unknown;
      @Holds(() => named(z.int())) b!: unknown;
    }
    const inputs = [
      { a: ['x'], b: [1] },
      { a: ['x'], b: ['x'] },
      { a: [1], b: [1] },
    ];
    expect(fitting(codec(Pair), target, 'input', inputs)).toEqual([inputs[0]]);
    expect(JSON.stringify(codec(Pair).jsonSchema({ target })).match(/"\$schema"/g) ?? []).toHaveLength(
      target === 'openapi-3.0' ? 0 : 1,
    );
  });

  it('describes a patch as any part of an object, with whole lists', () => {
    const { Holders } = described(z.strictObject({ a: z.int(), tree: Tree }));
    const good = inField([{}, { a: 1 }, { tree: { kids: null } }, { tree: { kids: [{ n: 1 }] } }, { other: null }]);
    const bad = inField([null, { a: 'x' }, { tree: { n: 'x' } }, { tree: { kids: [{}] } }, { other: 1 }]);
    expect(fitting(Holders, target, 'patch', [...good, ...bad])).toEqual(good);
  });

  it('translates a schema that is offered for one draft only', () => {
    const input = ({ target: wanted }: { target: string }) => {
      if (wanted !== 'draft-07') throw new Error('Unsupported');
      return { type: ['array', 'null'], items: [{ const: 'a' }, { type: 'integer' }], additionalItems: false };
    };
    const { Holders } = described(schemaOf((value) => ({ value }), { jsonSchema: { input, output: input } }));
    expect(fitting(Holders, target, 'input', inField([['a', 1], null, ['a', 1, 2], ['b', 1]]))).toEqual(
      inField([['a', 1], null]),
    );
  });
});

it('describes each side by itself, and says nothing of what it is not told', () => {
  const length = described(
    z
      .string()
      .transform((text) => text.length)
      .pipe(z.number()),
    {},
    Max(5),
  );
  expect([fieldOf(length), fieldOf(length, { side: 'output' })]).toEqual([{ type: 'string' }, { type: 'number' }]);
  expect(fieldOf(described(v.string()))).toEqual({});
  expect(fieldOf(described(toStandardJsonSchema(v.date())))).toEqual({});
  expect(fieldOf(described(z.object({ at: z.date(), n: z.number() }))).properties).toEqual({
    at: {},
    n: { type: 'number' },
  });
});
