// The types that word a refusal must leave alone whatever is right.
import { type Class, product, type Sealed, Variant } from 'sealed-kinds';
import { type Cancelled, type Draft, Order, Orders, Paid } from '../../support/orders';
import { hasType } from '../has-type';
import { type Payment, Payments, Route } from '../payments';

declare const order: Order;
declare const payment: Payment;
declare function identity<T>(value: T): T;
declare function listed<T, R>(arm: (value: T) => R): (value: T) => R[];

// Arms that generic functions make are typed by their place.
hasType<Draft | Paid | Cancelled>()(Orders.match(order, { draft: identity, paid: identity, cancelled: identity }));
hasType<number[] | null>()(Orders.match(order, { paid: listed((paid) => paid.cents), _: () => null }));
hasType<number[] | null>()(Orders.matcher({ paid: listed((paid) => paid.cents), _: () => null })(order));
hasType<string[] | null>()(Payments.matchGroup(Route, payment, { card: listed((c) => c.last4), other: () => null }));
hasType<number[] | null>()(
  product(Orders, Payments).match([order, payment], { paid: listed((paid) => paid.cents), _: () => null }),
);
hasType<Draft | number>()(
  Orders.match(order, Object.freeze({ draft: (draft) => draft, paid: (paid) => paid.cents, cancelled: () => 0 })),
);

function anyKind<K extends object, M extends object, D extends string>(kind: Sealed<K, M, D>, value: K): void {
  hasType<number>()(kind.fold<number>(value, { _: () => 1 }));
  const inferred = kind.fold(value, { _: () => 1 });
  hasType<number>()(inferred);
}
function anyDraft<T extends Draft>(draft: T): void {
  // @ts-expect-error a value that is typed by a parameter needs every arm
  Orders.match(draft, { draft: (value) => value });
}

// A decorator that is kept, or called by hand, judges the class that it is given later.
class Settings {
  url = '';
}
const configured = Variant(Order, { config: Settings });
@configured
class Configured extends Order {
  readonly type = 'configured';
  readonly config!: Settings;
}
Variant(Order, { config: Settings })(Configured);
Variant(Order, { config: Settings }) satisfies ClassDecorator;
// @ts-expect-error it has no config
configured(Paid);

function classFactory<C extends Settings, Next extends Paid>(config: Class<C>, next: Next): void {
  @Variant(Order, { config, transitions: () => ({ pay: Paid }) })
  class Made extends Order {
    readonly type = 'made';
    readonly config!: C;
    pay(): Next {
      return next;
    }
  }
}
