import { Kind, seal, Variant } from 'sealed-kinds';
import { expectFault, thrownBy } from '../support/errors';
import { Cancelled, Draft, Order, Orders, Paid } from '../support/orders';
import { Paper } from '../support/trading';
import { Active, Charging, Live, Lives, Subscription, Subscriptions } from '../transition/subscriptions';

const paid = new Paid(5);
class Rogue extends Order {
  readonly type = 'paid';
}

it('says whether a value is a variant, or one of some', () => {
  expect([Orders.is(paid), Orders.is(paid, Paid), Orders.is(paid, Draft, Paid)]).toEqual([true, true, true]);
  expect(Orders.is(paid, Draft, Cancelled)).toBe(false);
});

it.each([null, undefined, 'paid', { ...paid }, new Rogue(), new Paper(), Paid])('says no to %p', (value) => {
  expect([Orders.is(value), Orders.is(value, Paid)]).toEqual([false, false]);
});

it('downcasts with as and expect', () => {
  expect([Orders.as(paid, Paid), Orders.expect(paid, Paid)]).toEqual([paid, paid]);
  expect([Orders.as(paid, Draft), Orders.as(null, Draft), Orders.as(undefined, Draft)]).toEqual([
    undefined,
    undefined,
    undefined,
  ]);
  expectFault(() => Orders.expect(paid, Draft), 'VALUE_WRONG_VARIANT', 'Order to be Draft, but it is Paid');
});

it('tests for a subclass of a variant exactly', () => {
  class Refundable extends Paid {}
  expect([Orders.is(new Refundable(1), Refundable), Orders.is(paid, Refundable)]).toEqual([true, false]);
});

it('tells a variant from another that extends it', () => {
  @Kind()
  abstract class Pet {}
  @Variant(Pet)
  class Dog extends Pet {}
  @Variant(Pet)
  class Puppy extends Dog {}
  const Pets = seal(Pet, { dog: Dog, puppy: Puppy });
  expect([Pets.tagOf(new Puppy()), Pets.is(new Puppy(), Dog)]).toEqual(['puppy', false]);
});

it('takes an inner kind’s class for all its variants', () => {
  const [active, charging] = [new Active(), new Charging()] as Subscription[];
  expect([active, charging].map((state) => Subscriptions.is(state, Live))).toEqual([true, false]);
  expect([Subscriptions.is(charging, Live, Charging), Lives.is(active, Live)]).toEqual([true, true]);
  expect([Subscriptions.as(active, Live), Subscriptions.as(charging, Live)]).toEqual([active, undefined]);
  expect(Subscriptions.expect(active, Live)).toBe(active);
  expectFault(() => Subscriptions.expect(charging, Live), 'VALUE_WRONG_VARIANT', 'to be Live, but it is Charging');
});

it('counts no undeclared subclass of an inner kind, and knows no inner kind of another kind', () => {
  class Stray extends Live {
    readonly type = 'active';
  }
  expect(Subscriptions.is(new Stray(), Live)).toBe(false);
  expectFault(() => Orders.is(paid, Live as any), 'CLASS_NOT_A_VARIANT');
  expectFault(() => Orders.is(paid, Rogue as any), 'CLASS_NOT_A_VARIANT');
  expectFault(() => Orders.is(paid, Object as any), 'CLASS_NOT_A_VARIANT');
});

it('refuses a question about a class of no variant', () => {
  expectFault(() => Orders.is(paid, Paper as any), 'CLASS_NOT_A_VARIANT', 'is was asked about the class Paper');
  expectFault(() => Orders.is(paid, Paid, Paper as any), 'CLASS_NOT_A_VARIANT');
  expectFault(() => Orders.as(paid, 'paid' as any), 'CLASS_NOT_A_VARIANT', 'a string');
});

it('gives its own tag as the raw tag of an ordinary variant', () => {
  expect(Orders.rawTagOf(paid)).toBe('paid');
});

const operations: Record<string, (value: any) => unknown> = {
  tagOf: Orders.tagOf,
  rawTagOf: Orders.rawTagOf,
  as: (value) => Orders.as(value, Paid),
  expect: (value) => Orders.expect(value, Paid),
  match: (value) => Orders.match(value, { _: () => 0 }),
  matcher: Orders.matcher({ _: () => 0 }),
  matchFirst: Orders.matchFirst,
  equals: (value) => Orders.equals(paid, value),
  clone: Orders.clone,
  with: (value) => Orders.with(value, {}),
  walk: Orders.walk,
  fold: (value) => Orders.fold(value, { _: () => 0 }),
  can: (value) => Orders.can(value, 'pay'),
  send: (value) => Orders.send(value, 'cancel', ''),
  encode: Orders.encode,
  toStored: Orders.toStored,
  resolve: Orders.resolve,
  concreteOf: Orders.concreteOf,
};

it.each(Object.entries(operations))('%s refuses a plain object and an undeclared subclass', (name, operation) => {
  expectFault(
    () => operation({ type: 'paid', cents: 5 }),
    'VALUE_PLAIN_OBJECT',
    `${name} needs a variant of Order`,
    'decode()',
  );
  expectFault(() => operation(new Rogue()), 'VALUE_UNDECLARED_VARIANT', 'Rogue', 'Add @Variant(Order)');
});

it.each([
  [Paid, 'the class Paid. Pass an instance: new Paid().'],
  [Promise.resolve(paid), 'an instance of Promise. Await it first.'],
  [new Paper(), "an instance of Paper. That is a variant of Exchange: use that kind's handle."],
  [new Date(), 'an instance of Date.'],
  [null, 'null.'],
  ['hunter2', 'a string.'],
])('guesses why %p was passed', (value, ending) => {
  const { code, message } = thrownBy(() => Orders.tagOf(value as any));
  expect([code, message]).toEqual(['VALUE_NOT_A_VARIANT', `tagOf needs a variant of Order but was given ${ending}`]);
});
