import { fits } from '../../lib/match/patterns';
import { expectFault } from '../support/errors';
import { Add, Call, call, type Expr, Exprs, Num } from '../support/expressions';
import { declareKind } from '../support/kinds';
import { Cancelled, Draft, type Order, Orders, Paid } from '../support/orders';

const label = (order: Order) =>
  Orders.matchFirst(order)
    .when('paid', { cents: 0 }, () => 'free')
    .whenEqual(new Paid(42), () => 'the answer')
    .when(
      'paid',
      (paid) => paid.cents > 10,
      (paid) => `large ${paid.cents}`,
    )
    .when(['draft', 'paid'], (open) => open.type)
    .when('cancelled', (cancelled) => cancelled.reason)
    .exhaustive();

it('lets the first arm that fits win', () => {
  const orders = [new Paid(0), new Paid(42), new Paid(50), new Paid(5), new Draft(), new Cancelled('late')];
  expect(orders.map(label)).toEqual(['free', 'the answer', 'large 50', 'paid', 'draft', 'late']);
});

it('runs no guard of another variant or after a fit, and no arm before the end', () => {
  const [guard, arm, later] = [jest.fn(() => true), jest.fn(() => 'first'), jest.fn()];
  const list = Orders.matchFirst<Order>(new Paid(1))
    .when('draft', guard, later)
    .when('paid', {}, arm)
    .when('paid', guard, later)
    .whenEqual(new Paid(1), later);
  expect(arm).not.toHaveBeenCalled();
  expect(list.otherwise(later)).toBe('first');
  expect([guard, arm, later].map(({ mock }) => mock.calls.length)).toEqual([0, 1, 0]);
});

it('runs a guard only on what fits its pattern', () => {
  const order = (expr: Expr) =>
    Exprs.matchFirst(expr)
      .when(
        'add',
        { left: Num, right: Num },
        ({ left, right }) => left.value.toFixed() < right.value.toFixed(),
        () => 'rising',
      )
      .otherwise(() => 'other');
  const [one, two] = [new Num(1), new Num(2)];
  expect([new Add(one, two), new Add(two, one), new Add(new Call(), one)].map(order)).toEqual([
    'rising',
    'other',
    'other',
  ]);
});

it('can be continued in two ways', () => {
  const start = Orders.matchFirst<Order>(new Draft()).when('paid', () => 'paid');
  expect(start.when('draft', () => 'draft').otherwise(() => 'rest')).toBe('draft');
  expect(start.otherwise((rest) => rest)).toEqual(new Draft());
});

it('keeps two variants of one shape apart', () => {
  const { classes, seal } = declareKind({ red: {}, green: {} });
  const list = seal()
    .matchFirst(new classes.green())
    .when('red', () => 'red')
    .whenEqual(new classes.red(), () => 'red');
  expect(list.when('green', () => 'green').exhaustive()).toBe('green');
});

it.each([
  [new Add(new Num(1), new Num(2)), { left: { type: 'num', value: 1 } }, true],
  [new Add(new Num(1), new Num(2)), { left: { value: 1 }, right: { value: 1 } }, false],
  [new Add(new Num(1), new Num(2)), { left: Num }, true],
  [new Add(new Num(1), new Num(2)), { left: Call }, false],
  [new Add(new Num(1), new Num(2)), { right: new Num(2) }, true],
  [new Add(new Num(1), new Num(2)), { right: new Num(3) }, false],
  [call({ args: [new Num(1), new Call()] }), { args: [Num, Call] }, true],
  [call({ args: [new Num(1), new Call()] }), { args: [Num, Num] }, false],
  [call({ args: [new Num(1), new Call()] }), { args: [Num] }, false],
  [new Call(), { receiver: null }, true],
  [new Call(), { receiver: undefined }, false],
  [new Call(), { receiver: {} }, false],
  [new Call(), { receiver: Num }, false],
  [{ text: 'a' }, { text: ['a'] }, false],
  [{ at: new Date(5) }, { at: new Date(5) }, true],
  [{ at: new Date(5) }, { at: new Date(6) }, false],
  [{ target: Num }, { target: Num }, true],
  [new Num(NaN), { value: NaN }, true],
  [new Num(-0), { value: 0 }, true],
  [new Num(0), { value: '0' }, false],
])('reads patterns (%#)', (value, pattern, expected) => {
  expect(fits(value, pattern)).toBe(expected);
});

it('explains mistakes that no compiler saw', () => {
  const list: any = Orders.matchFirst(new Paid(1));
  expectFault(
    () => list.when('draft', () => 0).exhaustive(),
    'ARM_MISSING',
    'matchFirst on Order',
    '"paid"',
    'otherwise()',
  );
  expectFault(() => list.when(['paid', 'darft'], () => 0), 'ARM_UNKNOWN', 'Did you mean "draft"?');
  expectFault(() => list.when(Paid, () => 0), 'ARM_INVALID', 'the class Paid. Give it a tag');
  expectFault(() => list.when('draft', { cents: 1 }), 'ARM_INVALID', 'an arm is a plain object');
  expectFault(() => list.otherwise(0), 'ARM_INVALID', 'an arm is a number');
  expectFault(() => list.whenEqual({ cents: 1 }, () => 0), 'VALUE_PLAIN_OBJECT', 'whenEqual');
});

it('refuses an async guard, whose promise would always pass', () => {
  const guard: any = async () => false;
  expectFault(
    () => Orders.matchFirst(new Paid(1)).when('paid', guard, () => 1),
    'ARM_INVALID',
    'a guard gave a promise',
  );
});

it('calls an arm once, and takes its falsy result', () => {
  const arm = jest.fn(() => 0);
  expect(
    Orders.matchFirst(new Paid(1))
      .when('paid', arm)
      .otherwise(() => 1),
  ).toBe(0);
  expect(arm).toHaveBeenCalledTimes(1);
});

it('takes a tag that is written as a number', () => {
  const status = declareKind({ 200: {}, 404: {} });
  const arms = status.seal().matchFirst(new status.classes[404]());
  expect(
    arms
      .when(200, () => 'ok')
      .when(404, () => 'missing')
      .exhaustive(),
  ).toBe('missing');
});
