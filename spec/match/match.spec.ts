import { MatchError } from 'sealed-kinds';
import { match, P } from 'ts-pattern';
import { expectFault, thrownBy } from '../support/errors';
import { declareKind } from '../support/kinds';
import { Cancelled, Draft, Order, Orders, Paid } from '../support/orders';
import { node } from '../support/processes';
import { Paper } from '../support/trading';

const arms = { draft: () => 'new', paid: (paid: Paid) => paid.cents, cancelled: (order: Cancelled) => order.reason };
const values = [new Draft(), new Paid(5), new Cancelled('late')];

describe.each([
  ['match', (kind: any, table: any) => (value: unknown) => kind.match(value, table)],
  ['matcher', (kind: any, table: any) => kind.matcher(table)],
  ['total', (kind: any, table: any) => kind.total(table)],
])('%s', (_name, build) => {
  it('calls the arm of the variant with the value', () => {
    expect(values.map(build(Orders, arms))).toEqual(['new', 5, 'late']);
  });

  it('gives the rest to _', () => {
    expect(values.map(build(Orders, { paid: () => 0, _: (rest: Order) => rest }))).toEqual([values[0], 0, values[2]]);
  });

  it('passes an arm the value alone', () => {
    expect(values.map(build(Orders, { _: (...args: unknown[]) => args.length }))).toEqual([1, 1, 1]);
  });

  it('returns the promise of an async arm', async () => {
    await expect(build(Orders, { _: async () => 7 })(new Draft())).resolves.toBe(7);
  });

  it('counts a subclass as its variant', () => {
    expect(build(Orders, arms)(new (class extends Paid {})(3))).toBe(3);
  });

  it('goes by the class, whatever the tag field holds', () => {
    expect(build(Orders, arms)(Object.assign(new Paid(3), { type: 'draft' }))).toBe(3);
  });

  it('names a missing arm', () => {
    expectFault(
      () => build(Orders, { draft: arms.draft })(new Paid(1)),
      'ARM_MISSING',
      'on Order has no arm for "paid"',
    );
  });

  it('names an arm that is no function', () => {
    expectFault(
      () => build(Orders, { ...arms, paid: 5 })(new Paid(1)),
      'ARM_INVALID',
      '"paid" is a number',
      'paid: () =>',
    );
    expectFault(() => build(Orders, undefined)(new Paid(1)), 'ARM_INVALID', 'needs an object of arms');
    expectFault(() => build(Orders, null)(new Paid(1)), 'ARM_INVALID', 'given null');
  });

  it('refuses what is not a variant', () => {
    for (const value of [null, undefined, 1, { type: 'paid' }, new Paper()]) {
      expect(thrownBy(() => build(Orders, { _: () => 0 })(value))).toBeInstanceOf(MatchError);
    }
  });

  it.each(['constructor', '__proto__', 'toString', 'invoice.paid', '', '0', '"); throw 1; ("'])(
    'takes the tag %j',
    (tag) => {
      const shape = declareKind({ [tag]: {}, other: {} });
      const Shapes = shape.seal();
      const value = new shape.classes[tag]();
      expect(Shapes.tagOf(value)).toBe(tag);
      expect(build(Shapes, { [tag]: () => 'own', other: () => 'other' })(value)).toBe('own');
      expect(build(Shapes, { _: () => 'rest' })(value)).toBe('rest');
      expectFault(() => build(Shapes, { other: () => 'other' })(value), 'ARM_MISSING');
    },
  );

  it('finds each of many variants', () => {
    const tags = Array.from({ length: 200 }, (_, index) => `v${index}`);
    const shape = declareKind(Object.fromEntries(tags.map((tag) => [tag, {}])));
    const find = build(shape.seal(), Object.fromEntries(tags.map((tag) => [tag, () => tag])));
    expect(tags.map((tag) => find(new shape.classes[tag]()))).toEqual(tags);
  });
});

describe('a prebuilt matcher', () => {
  it('checks its arms when it is built', () => {
    expectFault(() => Orders.matcher({ draft: () => 0 } as any), 'ARM_MISSING', '"paid", "cancelled"');
    expectFault(() => Orders.matcher({ payed: () => 0, _: () => 1 } as any), 'ARM_UNKNOWN', 'Did you mean "paid"?');
    expectFault(() => Orders.matcher({ ...arms, unheardOf: () => 0 } as any), 'ARM_UNKNOWN', 'The cases are "draft"');
  });

  it('keeps the arms that it was built with', () => {
    const table = { ...arms };
    const describeOrder = Orders.matcher(table);
    table.draft = () => 'changed';
    expect(describeOrder(new Draft())).toBe('new');
  });
});

it('works with ts-pattern, for patterns beyond ours', () => {
  const describeOrder = (order: Draft | Paid | Cancelled) =>
    match(order)
      .with({ type: 'paid', cents: P.number.gt(100) }, () => 'large')
      .with(P.instanceOf(Paid), (paid) => paid.cents)
      .with({ type: 'cancelled', reason: P.string.startsWith('la').select() }, (reason) => reason)
      .with({ type: P.union('draft', 'cancelled') }, () => 'other')
      .exhaustive();
  expect([...values, new Paid(500)].map(describeOrder)).toEqual(['other', 5, 'late', 'large']);
});

it('matches where code generation is forbidden', async () => {
  const script = `const { Kind, Variant, seal } = require('sealed-kinds');
    class Light {} class Red extends Light {} class Green extends Light {}
    Kind()(Light); Variant(Light)(Red); Variant(Light)(Green);
    const Lights = seal(Light, { red: Red, green: Green });
    const name = Lights.matcher({ red: () => 'stop', _: (rest) => rest.constructor.name });
    console.log(name(new Red()), name(new Green()), Lights.match(new Red(), { _: () => 'any' }));`;
  expect(await node(['--disallow-code-generation-from-strings', '-e', script])).toEqual({
    ok: true,
    output: 'stop Green any\n',
  });
});
