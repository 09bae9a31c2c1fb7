import { Transform, Type } from 'class-transformer';
import { IsString, Max, ValidateBy, ValidateNested } from 'class-validator';
import { codec, Holds, Kind, seal, Variant } from 'sealed-kinds';
import * as v from 'valibot';
import { z } from 'zod';
import { faults } from '../support';
import { cents, described, schemaOf } from './support';

it.each([
  ['zod', z.string().refine(async (name) => name !== 'taken', 'Taken')],
  [
    'Valibot',
    v.pipeAsync(
      v.string(),
      v.checkAsync(async (name) => name !== 'taken', 'Taken'),
    ),
  ],
])('awaits a schema of %s', async (_, schema) => {
  const { Holders } = described(schema);
  expect(await Holders.decodeAsync({ v: 'free' })).toEqual({ v: 'free' });
  expect(await Holders['~standard'].validate({ v: 'taken' })).toMatchObject({
    issues: [{ path: ['v'], message: 'Taken' }],
  });
  expect(faults(await Holders.safeDecodeAsync({}))).toEqual(['v:isDefined']);
});

it('gives no promise where no schema did', () => {
  expect(described(z.int()).Holders['~standard'].validate({ v: 1 })).toEqual({ value: { v: 1 } });
});

it('shows validators, setters and `create` only the output, and runs each of them once', async () => {
  const { schema, calls } = cents(true);
  const seen: unknown[] = [];
  const noting = ValidateBy({ name: 'noting', validator: { validate: async (it: unknown) => seen.push(it) > 0 } });
  class Tip {
    @Holds(() => schema) set cents(value: number) {
      seen.push(value);
    }
  }
  @Kind()
  abstract class Payment {}
  @Variant(Payment, { create: ({ cents }) => (seen.push(-cents), Object.freeze(new Paid(cents))) })
  class Paid extends Payment {
    @noting @Max(500) @Holds(() => schema) readonly cents: number;
    constructor(cents: number) {
      super();
      this.cents = cents;
    }
  }
  const Payments = seal(Payment, { paid: Paid });
  expect(await Payments.decodeAsync({ type: 'paid', cents: 5 })).toEqual({ cents: 500 });
  await codec(Tip).decodeAsync({ cents: 1 });
  expect([seen, calls]).toEqual([
    [500, -500, 100],
    [5, 1],
  ]);
  expect(faults(await Payments.safeDecodeAsync({ type: 'paid', cents: 6 }))).toEqual(['cents:max']);
});

it('starts the schemas of many values together, and fills a set with their outputs', async () => {
  const { schema, calls } = cents(true);
  const numbers = Array.from({ length: 300 }, (_, at) => at % 200);
  const decoding = described(schema, { as: 'set' }).Holders.decodeAsync({ v: numbers });
  expect(calls).toEqual(numbers);
  expect((await decoding).v).toEqual(new Set(numbers.map((n) => n * 100)));
  expect(calls).toHaveLength(300);
});

it('lets the answers choose among untagged variants', async () => {
  const { schema, calls } = cents(true);
  @Kind({ layout: 'untagged' })
  abstract class Price {}
  @Variant(Price)
  class Fixed extends Price {
    @Holds(() => schema) amount!: number;
  }
  @Variant(Price)
  class Open extends Price {
    @IsString() amount!: string;
  }
  const Prices = seal(Price, { fixed: Fixed, open: Open });
  const { Holders } = described(Prices, { as: 'array' });
  const { v: prices } = await Holders.decodeAsync({ v: [{ amount: 'ask' }, { amount: 1 }, { amount: 'ask' }] });
  expect(prices.map(Prices.encode)).toEqual([{ amount: 'ask' }, { amount: 100 }, { amount: 'ask' }]);
  expect(prices.map((price: object) => price.constructor)).toEqual([Open, Fixed, Open]);
  expect(calls).toHaveLength(3);
});

it('works inside what a @Transform parses, and says so where a transform never gives the same value', async () => {
  const { schema, calls } = cents(true);
  const { Holder } = described(schema);
  class Outer {
    @Transform(({ value }) => JSON.parse(value)) @ValidateNested() @Type(() => Holder) inner!: object;
  }
  expect(await codec(Outer).decodeAsync({ inner: '{"v":1}' })).toEqual({ inner: { v: 100 } });
  expect(calls).toEqual([1]);
  let count = 0;
  const { Holders } = described(
    schema,
    {},
    Transform(() => count++),
  );
  await expect(Holders.decodeAsync({ v: 1 })).rejects.toThrow('gives it another value each time');
});

it('fails the call where a schema rejects, unless the input is bad anyway', async () => {
  const outage = new Error('The database is down');
  class Signup {
    @Holds(() => schemaOf(() => Promise.reject(outage))) name!: string;
    @IsString() note!: string;
  }
  await expect(codec(Signup).safeDecodeAsync({ name: 'a', note: '' })).rejects.toBe(outage);
  expect(faults(await codec(Signup).safeDecodeAsync({ name: 'a' }))).toContain('note:isString');
});

it('is an error in a sync call, which leaves no rejection unhandled', () => {
  const then = jest.fn();
  const { Holders, make, Things } = described(schemaOf(() => ({ then })));
  const error = expect.objectContaining({ code: 'VALIDATOR_IS_ASYNC', message: expect.stringMatching(/\.v .*Async/) });
  expect(() => Holders.safeDecode({ v: 1 })).toThrow(error);
  expect(() => Things.patch(make({ v: 1 }), { v: 2 })).toThrow(error);
  // Node would end the process over this one.
  expect(() => described(schemaOf(() => Promise.reject(new Error('late')))).read(1)).toThrow(error);
});

it('keeps calls apart that overlap, or that run inside one another', async () => {
  const inner = described(z.int(), {}, Max(1));
  const nested = schemaOf(async (value) => ({ value: inner.faultsOf(value) }));
  const { Holders } = described(nested, { as: 'array' });
  const both = await Promise.all([Holders.decodeAsync({ v: [1, 2] }), Holders.decodeAsync({ v: [2, 1] })]);
  expect(both).toEqual([{ v: [[], ['v:max']] }, { v: [['v:max'], []] }]);
});
