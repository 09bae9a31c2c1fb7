import { type AnyHandle, Kind, type Of, product, seal, type Sealed, type TagOf, Variant } from 'sealed-kinds';
import { Results } from '../../../samples/type-level/results';
import { Exprs } from '../../support/expressions';
import { type Cancelled, Draft, type Order, Orders, type Paid } from '../../support/orders';
import { Exchanges, type Market, Paper } from '../../support/trading';
import { hasType } from '../has-type';
import {
  type Card,
  Cash,
  type Disc,
  type Figure,
  Figures,
  type Payment,
  Payments,
  Route,
  type Square,
} from '../payments';

@Kind()
abstract class View {
  abstract readonly type: string;
}
@Variant(View, { create: () => Hidden.instance })
class Hidden extends View {
  static readonly instance = new Hidden();
  readonly type = 'draft';
  private constructor() {
    super();
  }
}
@Variant(View)
class Receipt extends View {
  readonly type = 'paid';
}
@Variant(View)
class Notice extends View {
  readonly type = 'cancelled';
}
const Views = seal(View, { draft: Hidden, paid: Receipt, cancelled: Notice }, { mirrors: Orders });

class Repository<S extends AnyHandle> {
  private readonly rows = new Map<TagOf<S>, unknown>();
  constructor(private readonly kind: S) {}
  save(value: Of<S>): void {
    this.rows.set(this.kind.tagOf(value), this.kind.toStored(this.kind.clone(value)));
  }
  load(tag: TagOf<S>): Of<S> {
    return this.kind.fromStored(this.rows.get(tag));
  }
  all(): Of<S>[] {
    return this.kind.tags.map((tag) => this.load(tag));
  }
  accept(input: unknown): Of<S> | undefined {
    if (this.kind.is(input)) return input;
    const result = this.kind.safeDecode(input);
    return result.ok ? result.value : undefined;
  }
  async move(state: Of<S>, event: string): Promise<object> {
    const next: Of<S> = this.kind.can(state, event) ? await this.kind.send(state, event) : state;
    return this.kind.encode(next);
  }
  concrete(value: Of<S>) {
    return this.kind.resolve(value);
  }
  pair() {
    return product(this.kind, Orders);
  }
  broken(): Of<S> {
    // @ts-expect-error a string is no value of the kind
    this.kind.encode('draft');
    // @ts-expect-error nor is what another kind decodes
    return Orders.decode({});
  }
}
hasType<Of<typeof Orders>>()(new Repository(Orders).load('paid'));
hasType<Hidden | Receipt | Notice>()(new Repository(Views).load('draft'));
hasType<Market>()(new Repository(Exchanges).concrete(new Paper()));
new Repository(Figures);
new Repository(Results);
new Repository(Exprs);
// @ts-expect-error a value of another kind
new Repository(Orders).save(new Cash());
// @ts-expect-error a kind's class is no handle
new Repository(View);

const handles: AnyHandle[] = [Orders, Views, Figures, Results, Exprs, Exchanges, Payments];
handles.map((handle) => handle.encode(handle.decode({})));

// It has every method but those that name variants, groups or fields.
type Specific = 'as' | 'expect' | 'with' | 'from' | 'fold' | 'counterpart' | 'replaceConcrete';
type Matching = 'match' | 'matcher' | 'total' | 'matchFirst' | 'matchGroup' | 'groupOf' | 'dispatch';
declare const missing: Exclude<keyof typeof Orders, keyof AnyHandle>;
hasType<Specific | Matching>()(missing);

// A helper may take the handle's own type parameters too.
class Shelf<K, M, D extends string> {
  constructor(private readonly handle: Sealed<K, M, D>) {}
  normalise(input: unknown): object {
    return this.handle.encode(this.handle.decode(input));
  }
  load(stored: unknown): K {
    return this.handle.fromStored(stored);
  }
  read(text: string): K {
    return this.handle.parse(text);
  }
  label(value: unknown): string {
    return this.handle.is(value) ? this.handle.tagOf(value) : 'none';
  }
  keep<V extends K>(value: V, other: K): V {
    this.handle.toStored(other);
    this.handle.resolve(value);
    return this.handle.equals(value, other) && this.handle.can(other, 'go') ? value : this.handle.clone(value);
  }
}
hasType<Order>()(new Shelf(Orders).load({}));
hasType<View>()(new Shelf(Views).load({}));
hasType<Figure>()(new Shelf(Figures).load({}));

// A value whose type is a type parameter.
function anyOrder<T extends Order>(order: T, either: T | Draft): void {
  Orders.encode(either);
  const copy: T = Orders.clone(order);
  hasType<Paid | Cancelled>()(Orders.send(order, 'pay', 5));
  hasType<Cancelled>()(Orders.send(order, 'cancel', 'late'));
  hasType<number>()(Orders.match(order, { draft: () => 0, paid: (paid) => paid.cents, cancelled: () => 2 }));
  hasType<number>()(Orders.match(order, { paid: (paid) => paid.cents, _: () => 0 }));
  hasType<string>()(Orders.match(order, { paid: () => '', _: (rest): string => rest.type }));
  hasType<string>()(
    Orders.matchFirst(order)
      .when('paid', (): string => '')
      .otherwise((rest): string => rest.type),
  );
  hasType<number>()(product(Orders, Orders).match([order, order], { paid: { _: () => 1 }, _: () => 0 }));
  // @ts-expect-error no state has this event
  Orders.send(order, 'refund');
  // @ts-expect-error a wrong argument
  Orders.send(order, 'pay', 'a lot');
  // @ts-expect-error a missing argument
  Orders.send(order, 'pay');
}
function paidOrder<T extends Paid, U extends Draft | Paid>(paid: T, open: U): void {
  hasType<Cancelled>()(Orders.send(paid, 'cancel', ''));
  hasType<Paid | Cancelled>()(Orders.send(open, 'pay', 1));
  Orders.with(paid, { cents: 1 }) satisfies T;
  // @ts-expect-error a paid order cannot be paid
  Orders.send(paid, 'pay', 1);
  // @ts-expect-error a field of the wrong type
  Orders.with(paid, { cents: '1' });
  // @ts-expect-error the tag is not a field to change
  Orders.with(paid, { type: 'paid' });
  // @ts-expect-error not every open order has cents
  Orders.with(open, { cents: 1 });
}
function anyPayment<T extends Payment, C extends Card>(payment: T, card: C): void {
  Payments.with(payment, { note: '' }) satisfies T;
  Payments.with(payment, {}) satisfies T;
  Payments.with(card, { note: '', last4: '' }) satisfies C;
  hasType<Cash>()(Payments.send(card, 'refund', 1));
  hasType<number>()(Payments.matchGroup(Route, payment, { card: () => 1, other: () => 2 }));
  // @ts-expect-error no such field
  Payments.with(payment, { nose: '' });
  // @ts-expect-error no card has this event
  Payments.send(card, 'deposit');
}
function update<T extends Payment>(payment: T, changes: Partial<T>): T {
  return Payments.with(payment, changes);
}
function untagged<T extends Figure, D extends Disc>(figure: T, disc: D): void {
  hasType<Disc>()(Figures.send(figure, 'round'));
  hasType<Square>()(Figures.send(disc, 'square', 1));
  // @ts-expect-error a disc is round already
  Figures.send(disc, 'round');
}
