import { type AnyHandle, Kind, type Of, seal, Variant } from 'sealed-kinds';
import { IsVariant, KindColumn, KindStore, TransitionRecord } from 'sealed-kinds/typeorm';
import { Not, type Repository } from 'typeorm';
import { hasType } from '../has-type';

@Kind()
abstract class Order {
  abstract readonly type: string;
}
@Variant(Order, { transitions: () => ({ pay: Paid }) })
class Draft extends Order {
  readonly type = 'draft';
  async pay(_cents: number): Promise<Paid> {
    return new Paid();
  }
}
@Variant(Order)
class Paid extends Order {
  readonly type = 'paid';
  readonly at = new Date();
}
const Orders = seal(Order, { draft: Draft, paid: Paid });

class OrderMove extends TransitionRecord {}
class Billing {
  @KindColumn(() => Orders) state!: Order;
}
class OrderRow {
  id!: number;
  billing!: Billing;
  notes!: unknown;
  @KindColumn(() => Orders, { history: () => OrderMove }) state!: Of<typeof Orders>;
  @KindColumn(() => Orders, { update: false }) locked!: Order;
  @KindColumn(() => Orders) readonly wide: Order = new Draft();
  @KindColumn(() => Orders, { nullable: true }) previous?: Order | null;
  @KindColumn(() => Orders, { as: 'array' }) list!: readonly Order[];
  @KindColumn(() => Orders, { as: 'record', nullable: true }) byName!: Record<string, Of<typeof Orders>> | null;
}

export class Mistakes {
  // @ts-expect-error a row may hold a Draft too
  @KindColumn(() => Orders) narrow!: Paid;
  // @ts-expect-error a nullable column loads null
  @KindColumn(() => Orders, { nullable: true }) notNull!: Order;
  // @ts-expect-error a string cannot be stored
  @KindColumn(() => Orders) loose!: Order | string;
  // @ts-expect-error the class in place of the handle
  @KindColumn(() => Order) unsealed!: Order;
  // @ts-expect-error a list needs `as`
  @KindColumn(() => Orders) list!: Order[];
  // @ts-expect-error the column holds a list
  @KindColumn(() => Orders, { as: 'array' }) one!: Order;
  // @ts-expect-error a history extends TransitionRecord
  @KindColumn(() => Orders, { history: () => Billing }) recorded!: Order;
}

declare const rows: Repository<OrderRow>;
declare const row: OrderRow;
void rows.findBy({ state: IsVariant(Orders, Paid), wide: Not(IsVariant(Orders, Draft, Paid)) });
void rows.findBy({ billing: { state: IsVariant(Orders, Paid) }, previous: IsVariant(Orders, Paid) });
void rows.save({ state: new Draft() });
void rows.update(1, { state: new Paid() });
// @ts-expect-error not a variant of Order
IsVariant(Orders, Billing);
// @ts-expect-error a tag in place of a class
IsVariant(Orders, 'paid');

const store = new KindStore(Orders, rows, 'state');
new KindStore(Orders, rows, 'previous');
new KindStore(Orders, rows, 'list');
new KindStore(Orders, rows, 'byName');
new KindStore(Orders, rows, 'billing.state');
// @ts-expect-error that property holds no Order
new KindStore(Orders, rows, 'id');

hasType<Promise<Paid>>()(store.send(1, 'pay', 500));
hasType<Promise<Paid>>()(store.within(rows.manager).send(row, 'pay', 500));
hasType<Promise<TransitionRecord[]>>()(store.history({ id: 1 }));
// @ts-expect-error no state has this event
void store.send(1, 'ship');
// @ts-expect-error wrong argument
void store.send(1, 'pay', 'a lot');
// @ts-expect-error no id
void store.send(undefined, 'pay', 500);

function entityFor<S extends AnyHandle>(kind: S) {
  class Row {
    @KindColumn(() => kind) state!: Of<S>;
  }
  return Row;
}
