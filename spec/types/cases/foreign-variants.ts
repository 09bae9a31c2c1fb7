import { Case, type Class, Kind, Matcher, MatchGroups, type Of, product, seal, Variant } from 'sealed-kinds';
import { Cancelled, Draft, type Order, Orders, Paid } from '../../support/orders';
import { Card, Cards, Cash, Disc, Figure, Figures, Payments, Route, Visa, Wire } from '../payments';

declare const order: Of<typeof Orders>;
declare const cash: Cash;
declare const payment: Of<typeof Payments>;

@MatchGroups(Orders)
class Phase {
  static readonly open = [Draft, Paid];
  static readonly closed = [Cancelled];
}
@Matcher(Orders)
class Mailer {
  @Case(Draft, Paid, Cancelled) any(_order: Order) {}
}
const Pairs = product(Orders, Orders);

// Each method that takes a value refuses one whose tag is another kind's.
Orders.is(cash);
Orders.is(cash, Paid);
// @ts-expect-error another kind's
Orders.tagOf(cash);
// @ts-expect-error another kind's
Orders.rawTagOf(payment);
// @ts-expect-error another kind's
Orders.as(cash, Paid);
// @ts-expect-error another kind's
Orders.expect(cash, Paid);
// @ts-expect-error another kind's
Orders.match(cash, { _: () => 0 });
// @ts-expect-error another kind's
Orders.matcher({ _: () => 0 })(cash);
// @ts-expect-error another kind's
Orders.total({ draft: () => 0, paid: () => 0, cancelled: () => 0 })(cash);
// @ts-expect-error another kind's
Orders.matchFirst(cash);
// @ts-expect-error another kind's
Orders.matchFirst(order).whenEqual(cash, () => 0);
// @ts-expect-error another kind's
Orders.matchGroup(Phase, cash, { _: () => 0 });
// @ts-expect-error another kind's
Orders.groupOf(Phase, cash);
// @ts-expect-error another kind's
Orders.dispatch(new Mailer(), cash);
// @ts-expect-error another kind's
Orders.equals(order, cash);
// @ts-expect-error another kind's
Orders.equals(cash, order);
// @ts-expect-error another kind's
Orders.clone(cash);
// @ts-expect-error another kind's
Orders.with(cash, { change: 1 });
// @ts-expect-error another kind's
Orders.walk(cash);
// @ts-expect-error another kind's
Orders.walk(cash, Payments);
// @ts-expect-error another kind's
Orders.fold(cash, { _: () => 0 });
// @ts-expect-error another kind's
Orders.encode(cash);
// @ts-expect-error another kind's
Orders.stringify(cash);
// @ts-expect-error another kind's
Orders.patch(cash, {});
// @ts-expect-error another kind's
Orders.toStored(cash);
// @ts-expect-error another kind's
Orders.concreteOf(cash);
// @ts-expect-error another kind's
Orders.resolve(cash);
// @ts-expect-error another kind's
Orders.resolveAsync(cash);
// @ts-expect-error another kind's
Orders.release(cash);
// @ts-expect-error another kind's
Orders.can(cash, 'pay');
// @ts-expect-error another kind's
Orders.allowed(cash);
// @ts-expect-error another kind's
Orders.send(cash, 'cancel', '');
// @ts-expect-error another kind's
[cash].map(Orders.tagOf);
// @ts-expect-error another kind's
Pairs.match([order, cash], { _: () => 0 });
// @ts-expect-error another kind's
Pairs.resolve([cash, order]);
// @ts-expect-error another kind's
Pairs.build(Object, [cash, order]);
// @ts-expect-error a parameter that is bounded by a foreign variant
const bounded = <T extends Cash>(value: T) => Orders.encode(value);

// A shape shows it too: under a tag that both kinds have, and where there is no tag field.
declare const invoice: { readonly type: 'paid'; readonly invoiceNumber: string };
// @ts-expect-error another kind's
Orders.encode(invoice);
// @ts-expect-error another kind's
Figures.encode(cash);
// @ts-expect-error another kind's
Figures.match(new Date(), { _: () => 0 });

// @ts-expect-error a foreign variant in a group
@MatchGroups(Orders)
class Mixed {
  static readonly open = [Draft, Paid, Cash];
  static readonly closed = [Cancelled];
}
// @ts-expect-error a variant of the outer kind in a group of the inner one
@MatchGroups(Cards)
class TooWide {
  static readonly all = [Card, Cash];
}
@MatchGroups(Cards)
class Networks {
  static readonly all = [Card];
}
// @ts-expect-error another kind's grouping
Orders.groupOf(Route, order);
// @ts-expect-error the same
Orders.matchGroup(Route, order, { _: () => 0 });
// @ts-expect-error the inner kind's grouping leaves variants out
Payments.groupOf(Networks, payment);
// @ts-expect-error the outer kind's has too many
Cards.groupOf(Route, new Visa());

// Whatever may be a variant when it runs is let through.
class Refundable extends Paid {
  readonly until = new Date();
}
interface Audited extends Order {
  readonly auditor: string;
}
declare const mayBe: {
  kind: Order;
  branded: Order & { readonly brand: 1 };
  tagged: Order & { readonly type: 'paid'; readonly brand: 1 };
  audited: Audited;
  frozen: Readonly<Paid>;
  picked: Pick<Paid, 'type'>;
  either: Paid | Cash;
  anything: any;
  nothing: never;
  unknown: unknown;
  figure: Figure;
  placed: Figure & { readonly x: number };
};
Orders.encode(new Refundable(1));
Orders.encode(mayBe.kind);
Orders.encode(mayBe.branded);
Orders.encode(mayBe.tagged);
Orders.encode(mayBe.audited);
Orders.encode(mayBe.frozen);
Orders.encode(mayBe.picked);
Orders.encode(mayBe.either);
Orders.encode(mayBe.anything);
Orders.encode(mayBe.nothing);
Orders.as(mayBe.unknown, Paid);
Orders.as(undefined, Paid);
Orders.as(order as Order | null, Paid);
Figures.encode(mayBe.figure);
Figures.encode(mayBe.placed);
Figures.encode(new Disc());
Cards.encode(payment as Visa);
Payments.equals(new Cash(), new Wire());
[order].map(Orders.encode);
[mayBe.kind].map(Orders.tagOf);
const tagOf: (order: Order) => string = Orders.tagOf;
const first: Parameters<typeof Orders.encode>[0] = mayBe.kind;
const anyGrouping = (grouping: Class) => Orders.groupOf(grouping, order);
const oneGrouping = <G extends typeof Phase>(grouping: G) => Orders.groupOf(grouping, order);

@Kind()
abstract class Token {
  protected readonly brand = 1;
}
@Variant(Token)
class Word extends Token {
  text = '';
}
interface Located extends Token {
  readonly line: number;
}
declare const located: Located;
seal(Token, { word: Word }).encode(located);

// An interface or a class that extends the kind may name what only a subclass of a variant has.
interface Placed extends Figure {
  readonly x: number;
}
abstract class Layered extends Figure {
  layer = 0;
}
interface AuditedPaid extends Order {
  readonly type: 'paid';
  readonly auditor: string;
}
declare const extended: { placed: Placed; frozen: Readonly<Placed>; layered: Layered; paid: AuditedPaid };
Figures.tagOf(extended.placed);
Figures.clone(extended.frozen);
Figures.match(extended.layered, { _: () => 0 });
product(Figures, Orders).match([extended.placed, extended.paid], { _: () => 0 });
Orders.toStored(extended.paid);
// @ts-expect-error not awaited
Figures.encode(Promise.resolve(new Disc()));
// @ts-expect-error many of them
Figures.encode([new Disc()]);
// @ts-expect-error many of them, by name
Figures.encode(new Map([['a', new Disc()]]));
// @ts-expect-error many of them, once each
Figures.encode(new Set([new Disc()]));
// @ts-expect-error the class, not a value
Figures.encode(Disc);
// @ts-expect-error not called
Figures.match(() => new Disc(), { _: () => 0 });
// @ts-expect-error may be absent
Orders.encode(order as Order | undefined);
// @ts-expect-error a parameter that may be anything
const unbounded = <T>(value: T) => Orders.encode(value);
