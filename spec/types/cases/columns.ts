import type { Pool } from 'pg';
import { columns, Kind, type Of, seal, Variant } from 'sealed-kinds';
import { fromPg, SqlStore } from 'sealed-kinds/postgres';
import { KindStore, TransitionRecord } from 'sealed-kinds/typeorm';
import type { Repository } from 'typeorm';
import { hasType } from '../has-type';

@Kind()
abstract class Order {
  abstract readonly type: string;
  readonly owner!: string;
}
@Variant(Order, { transitions: () => ({ pay: Paid }) })
class Draft extends Order {
  readonly type = 'draft';
  pay(_cents: number): Paid {
    return new Paid();
  }
}
@Variant(Order)
class Paid extends Order {
  readonly type = 'paid';
  readonly cents!: number;
  readonly note?: string;
}
const Orders = seal(Order, { draft: Draft, paid: Paid });

@Kind()
abstract class Parcel {}
@Variant(Parcel)
class Sent extends Parcel {
  readonly type = 'sent';
}
const Parcels = seal(Parcel, { sent: Sent });

const fields = { owner: 'owner_id', cents: 'paid_cents', note: 'note' } as const;
const OrderColumns = columns(Orders, {
  tag: 'status',
  values: { draft: 'DRAFT', paid: ['PAID', 2] },
  fields,
  clear: ['note'],
});
const ByTag = columns(Orders, {
  tag: 'status',
  rest: 'data',
  jsonText: ['data'],
  sqlNames: { data: 'd' },
  sqlValues: { paid: 'p' },
});

declare const order: Order;
hasType<Draft | Paid>()(OrderColumns.fromRow({}));
hasType<Of<typeof Orders>[]>()([{ id: 1 }].map(OrderColumns.fromRow));
hasType<('DRAFT' | 'PAID' | 2)[]>()(OrderColumns.valuesOf(Draft, Order));
hasType<'draft' | 'paid'>()(ByTag.toRow(order).status);
hasType<string>()(ByTag.constraint());
[order, new Draft()].map(OrderColumns.toRow);

// A column is sure to be there where every possible variant writes it.
OrderColumns.toRow(order) satisfies { owner_id: string; note: string | null; paid_cents?: number };
OrderColumns.toRow(new Paid()) satisfies { paid_cents: number };
ByTag.toRow(order) satisfies { data: object };
// @ts-expect-error a draft writes no amount
OrderColumns.toRow(order) satisfies { paid_cents: number };
// @ts-expect-error the client's enum lacks a status
OrderColumns.toRow(order) satisfies { status: 'DRAFT' };
// @ts-expect-error not a mapped column
OrderColumns.toRow(order).cents;
// @ts-expect-error another kind's variant
OrderColumns.toRow(new Sent());
// @ts-expect-error the row may be missing
OrderColumns.fromRow(null);
// @ts-expect-error a tag in place of a class
OrderColumns.valuesOf('paid');

// @ts-expect-error a misspelt field
columns(Orders, { tag: 'status', fields: { cents: 'c', ownr: 'o' } });
// @ts-expect-error a method
columns(Orders, { tag: 'status', fields: { pay: 'p' } });
// @ts-expect-error the tag field
columns(Orders, { tag: 'status', fields: { type: 't' } });
// @ts-expect-error a misspelt tag
columns(Orders, { tag: 'status', values: { draft: 0, paid: 1, payed: 2 } });
// @ts-expect-error a missing tag
columns(Orders, { tag: 'status', values: { draft: 0 } });
// @ts-expect-error no status
columns(Orders, { tag: 'status', values: { draft: true, paid: false } });
// @ts-expect-error a column in place of its field
columns(Orders, { tag: 'status', fields, clear: ['paid_cents'] });
// @ts-expect-error a field without a column
columns(Orders, { tag: 'status', rest: 'data', clear: ['cents'] });
// @ts-expect-error a field in place of its column
columns(Orders, { tag: 'status', fields, sqlNames: { cents: 'c' } });
// @ts-expect-error likewise
columns(Orders, { tag: 'status', fields, jsonText: ['cents'] });
// @ts-expect-error a misspelt option
columns(Orders, { tag: 'status', feilds: fields });

declare const pool: Pool;
hasType<Promise<Paid>>()(
  new SqlStore(Orders, fromPg(pool), { table: 'orders', columns: OrderColumns }).send(1, 'pay', 5),
);
// @ts-expect-error another kind's mapping
new SqlStore(Parcels, fromPg(pool), { table: 'orders', columns: OrderColumns });
// @ts-expect-error one or the other
new SqlStore(Orders, fromPg(pool), { table: 'orders', columns: OrderColumns, column: 'state' });

class OrderMove extends TransitionRecord {}
declare const rows: Repository<{ id: number; status: string; data: object }>;
hasType<Promise<Paid>>()(new KindStore(Orders, rows, ByTag, { history: () => OrderMove }).send(1, 'pay', 5));
// @ts-expect-error the entity has no such properties
new KindStore(Orders, rows, OrderColumns);
// @ts-expect-error another kind's mapping
new KindStore(Parcels, rows, ByTag);
