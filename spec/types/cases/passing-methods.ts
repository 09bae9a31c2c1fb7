// A handle's methods are generic, and must still pass wherever a plain function of the kind is expected.
import { type Of, product } from 'sealed-kinds';
import { Draft, type Order, Orders, Paid } from '../../support/orders';
import { hasType } from '../has-type';

declare const order: Order;
declare const pair: [Order, Order];
declare const anything: any;

interface Converter<T> {
  decode(input: unknown): T;
  encode(value: T): object;
  toStored: (value: T) => unknown;
}
const byKind: Converter<Order> = Orders;
const byVariants: Converter<Of<typeof Orders>> = Orders;
const fake: Pick<typeof Orders, 'encode' | 'tagOf'> = { encode: ({ type }) => ({ type }), tagOf: () => 'paid' };
const same: (a: Order, b: Order) => boolean = Orders.equals;

let rank = Orders.matcher({ _: () => 1 });
if (anything) rank = (other: Order) => other.type.length;
hasType<number[]>()([order].map(rank));
hasType<Promise<Record<string, unknown>>>()(Promise.resolve(order).then(Orders.encode));
Orders.tagOf.call(undefined, order);

declare const event: Parameters<typeof Orders.send>[1];
hasType<'pay' | 'cancel'>()(event);
Orders.send<Order, 'pay'>(order, 'pay', 1);
Orders.with<Paid>(new Paid(1), { cents: 2 });
Orders.with(new Paid(1), anything);
product(Orders, Orders).match(pair, { _: (first) => first.type });

function byClass<C extends typeof Draft | typeof Paid>(variant: C, ...others: C[]): Order | undefined {
  return Orders.is(order, ...others) ? Orders.expect(order, variant) : Orders.as(order, variant);
}
