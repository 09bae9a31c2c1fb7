// Each `says:` comment pins words of the error on the line below it.
import { Case, columns, contract, Holds, Kind, MatchGroups, type Of, product, seal, stay, Variant } from 'sealed-kinds';
import { z } from 'zod';
import { Cancelled, Draft, Order, Orders, Paid } from '../../support/orders';
import { Card, Cash, type Payment, Payments, Route, Visa } from '../payments';

declare const order: Of<typeof Orders>;

// says: but required in type 'MissingArms<"cancelled">'
Orders.match(order, { draft: () => 0, paid: (paid) => paid.cents });
// says: cancelled, paid
Orders.match(order, { draft: () => 0 });
// says: NoSuchTag<"payed">
Orders.match(order, { payed: () => 0, _: () => 1 });
// says: Property 'paid' is missing
Orders.matcher({ draft: () => 0, cancelled: () => 1 });

const open = Orders.matchFirst(order).when(['draft', 'cancelled'], () => 0);
// says: Type 'NoArmFor<"paid">' has no call signatures
open.when('paid', { cents: 0 }, () => 1).exhaustive();

// says: no arm for draft with paid
product(Orders, Orders).match([order, order], { draft: { draft: () => 0, cancelled: () => 0 }, _: () => 1 });

@Variant(Order)
class Loose extends Order {
  type = 'loose';
}
// says: the tag field must be a constant: readonly type = 'loose'
seal(Order, { loose: Loose });
// says: the key 'payed' differs from this variant's tag, 'paid'
seal(Order, { payed: Paid });
// says: the tag _ is reserved for the default arm
seal(Order, { _: Paid });

// says: Property 'type' is missing in type 'Stranger' but required in type 'Order'
@Variant(Order)
class Stranger {}

// says: the event refund needs a public method refund() that returns
@Variant(Order, { transitions: () => ({ refund: Cancelled }) })
class Shipped extends Order {
  readonly type = 'shipped';
}

// says: Argument of type '"pay"' is not assignable to parameter of type '"cancel"'
Orders.send(new Paid(1), 'pay', 1);

// says: Argument of type '"refund"' is not assignable to parameter of type '"cancel"'
Orders.send(new Paid(1), 'refund');
// says: Argument of type '"cancel"' is not assignable to parameter of type '"(this state has no events)"'
Orders.send(new Cancelled(''), 'cancel', 'again');
// says: Argument of type '"deposit"' is not assignable to parameter of type '"refund"'
Payments.send(new Visa(), 'deposit');
// says: Argument of type '"refund"' is not assignable to parameter of type '"deposit"'
Payments.send(new Cash(), 'refund', 1);
// says: Expected 3 arguments, but got 2
Orders.send(order, 'pay');
// says: Argument of type 'string' is not assignable to parameter of type 'number'
Orders.send(order, 'pay', 'a lot');

// says: Argument of type 'Cash' is not assignable to parameter of type 'OwnVariant<Cash, Order,
Orders.encode(new Cash());
// says: is missing in type 'Cash' but required in type 'NotAVariantOf<Order>'
Orders.match(new Cash(), { _: () => 0 });
// says: is missing in type 'Cash' but required in type 'NotAVariantOf<Order>'
Orders.send(new Cash(), 'cancel', '');
// says: is missing in type 'typeof Route' but required in type 'NotAGroupingOf<Order>'
Orders.groupOf(Route, order);
// says: 'variants of another kind': Cash
@MatchGroups(Orders)
class Mixed {
  static readonly all = [Draft, Paid, Cancelled, Cash];
}
// says: Property 'amex' is missing
Payments.match(Payments.expect(new Visa() as Payment, Card), { visa: () => 0 });

// says: 'a final state cannot have the events': "refund"
@Variant(Order, { final: true, transitions: () => ({ refund: Cash }) })
class Restless extends Visa {}
// says: 'refnud' does not exist in type
@Variant(Order, { guards: { refnud: () => true } })
class Unguarded extends Visa {}
// says: Type '"refund"' is not assignable to type '"(this state has no event that takes no arguments)"'
@Variant(Order, { timeout: { event: 'refund', after: 1 } })
class Hasty extends Visa {}
// says: Type '"refund"' is not assignable to type '"(this state has no event that takes no arguments)"'
@Variant(Order, { timeout: [{ event: 'refund', after: 1 }] })
class Hastier extends Visa {}
// says: the method refund() must return
@Variant(Order, { transitions: () => ({ refund: stay }) })
class Wandering extends Visa {}
// says: Target signature provides too few arguments
@Variant(Order, { guards: { refund: (_visa: Visa, cents: number) => cents > 0 } })
class Curious extends Visa {}

// says: 'variants in no group': Cancelled
@MatchGroups(Orders)
class Half {
  static readonly open = [Draft, Paid];
}

class Forgetful {
  @Case(Draft, Paid) open(_order: Draft | Paid) {}
}
// says: 'variants that no public method takes': Cancelled
Orders.dispatch(new Forgetful(), order);
// says: a @Matcher needs a public method that takes
Orders.dispatch({}, order);

@Kind()
abstract class Exchange {
  declare readonly [contract]?: { quote(): number };
}
class Settings {
  url = '';
}
// says: Property 'quote' is missing in type 'Settings'
@Variant(Exchange, { concrete: Settings })
class Broken extends Exchange {}
// says: the config option needs a public field config
@Variant(Exchange, { config: Settings })
class Bare extends Exchange {
  readonly region = 'eu';
}

// says: Property 'cancelled' is missing
seal(Exchange, { draft: Broken, paid: Bare }, { mirrors: Orders });
// says: the mirrored kind has no such tag
seal(Exchange, { draft: Bare, paid: Bare, cancelled: Bare, extra: Bare }, { mirrors: Orders });

// says: no variant has such a field
columns(Orders, { tag: 'status', fields: { cent: 'paid_cents' } });
// says: the kind has no such tag
columns(Orders, { tag: 'status', values: { draft: 0, paid: 1, cancelled: 2, payed: 3 } });
// says: Property 'cancelled' is missing
columns(Orders, { tag: 'status', values: { draft: 0, paid: 1 } });

export class Lookup {
  // says: "the field's type must take the schema's output": string | number
  @Holds(() => z.union([z.string(), z.int()])) id!: string;
}
