import { instanceToInstance, instanceToPlain, plainToInstance, Transform } from 'class-transformer';
import { IsOptional, Max, validate, validateSync } from 'class-validator';
import { Holds, OneOf } from 'sealed-kinds';
import { z } from 'zod';
import { cents, described } from './support';

const messagesOf = async (value: object) =>
  (await validate(value)).flatMap(({ constraints = {} }) => Object.values(constraints));

it('converts once, through any number of conversions and validations', async () => {
  const { schema, calls } = cents();
  const { Holder, Holders } = described(schema, {}, Max(500));
  const first = plainToInstance(Holder, { v: 5 });
  for (const value of [first, plainToInstance(Holder, first), instanceToInstance(first), Holders.decode(first)]) {
    expect([validateSync(value), await messagesOf(value), instanceToPlain(value)]).toEqual([[], [], { v: 500 }]);
  }
  expect(calls).toEqual([5]);
});

it('leaves bad input for `validate` to explain, each time', async () => {
  const { Holder } = described(z.object({ at: z.tuple([z.string().transform(Number)]), n: z.int('No integer') }));
  const value = plainToInstance(Holder, { v: { at: ['1'], n: 'x' } });
  for (const _ of [1, 2]) expect(await messagesOf(value)).toEqual(['v.n is not valid: No integer']);
  expect(await messagesOf(plainToInstance(Holder, value))).toHaveLength(1);
});

it('checks a value that was assigned by hand, and leaves it as it is', async () => {
  const { Holder } = described(cents().schema);
  const value = plainToInstance(Holder, { v: 5 });
  expect(await messagesOf(Object.assign(value, { v: 'x' }))).toEqual(['v is not valid: No number']);
  expect([await messagesOf(Object.assign(value, { v: 7 })), value.v]).toEqual([[], 7]);
});

it('asks the schema about a missing key and null', async () => {
  const outcome = async ({ Holder }: ReturnType<typeof described>, input: object) => {
    const value = plainToInstance(Holder, input);
    return [...(await messagesOf(value)), value.v];
  };
  expect(await outcome(described(z.int()), {})).toEqual(['v is required', undefined]);
  expect(await outcome(described(z.int()), { v: null })).toEqual(['v should not be null', null]);
  expect(await outcome(described(z.int().default(5)), {})).toEqual([5]);
  expect(await outcome(described(z.int().nullish()), { v: null })).toEqual([null]);
  expect(await outcome(described(z.coerce.number(), {}, IsOptional()), { v: null })).toEqual([null]);
});

it('runs the schema after a @Transform, whichever decorator comes first', async () => {
  const { schema, calls } = cents();
  class Prices {
    @Transform(({ value }) => Number(value)) @Holds(() => schema) a!: number;
    @Holds(() => schema) @Transform(({ value }) => Number(value)) b!: number;
  }
  const value = plainToInstance(Prices, { a: '1', b: '2' });
  expect([await messagesOf(value), { ...value }, calls]).toEqual([[], { a: 100, b: 200 }, [1, 2]]);
});

it('finishes an async schema in `validate`, inside a held kind too', async () => {
  const { schema, calls } = cents(true);
  const { Things } = described(schema);
  class Order {
    @Holds(() => schema) tip!: number;
    @OneOf(() => Things, { as: 'array' }) things!: any[];
  }
  const order = plainToInstance(Order, { tip: 1, things: [{ type: 'it', v: 2 }] });
  for (const _ of [1, 2]) expect(await messagesOf(order)).toEqual([]);
  expect([order.tip, order.things.map(Things.encode), calls]).toEqual([100, [{ type: 'it', v: 200 }], [1, 2]]);
  expect(await messagesOf(plainToInstance(Order, { tip: 'x', things: [{ type: 'it', v: 'x' }] }))).toEqual([
    'tip is not valid: No number',
    'things.0.v is not valid: No number',
  ]);
});

it('writes an output as JSON', () => {
  const { Holder } = described(z.array(z.coerce.bigint()).transform((all) => ({ all: new Set(all) })));
  expect(instanceToPlain(plainToInstance(Holder, { v: ['1'] }))).toEqual({ v: { all: ['1'] } });
});
