import type { Pool, PoolClient } from 'pg';
import { AfterMove, Effects, type EventOf, type Move, type MoveDetails, type Of, OnMove } from 'sealed-kinds';
import { fromPg, SqlStore } from 'sealed-kinds/postgres';
import { KindStore } from 'sealed-kinds/typeorm';
import type { EntityManager, Repository } from 'typeorm';
import { type Caller, type Order, Orders, Paid } from '../../transition/market';
import { Subscriptions } from '../../transition/subscriptions';
import { hasType } from '../has-type';

declare const pool: Pool;
declare const caller: Caller;
declare const details: MoveDetails;
declare const event: EventOf<typeof Orders> & 'ship';
declare const rows: Repository<{ id: number; tenantId: string; owner: { id: number; name: string }; state: Order }>;

const orders = new SqlStore(Orders, fromPg(pool), {
  table: 'orders',
  column: 'state',
  prepare: (client: PoolClient, context) => {
    hasType<Caller | undefined>()(context);
    return client.query('SELECT 1');
  },
});
hasType<Promise<Of<typeof Orders>>>()(orders.where({ tenant_id: 7 }).stateOf(1, { lock: true }));
void orders.as({ context: caller }).send(1, event);
// @ts-expect-error The context has a declared type.
orders.as({ context: { role: 'admin' } });
// A kind that declares no context takes any details.
new SqlStore(Subscriptions, fromPg(pool), { table: 'subscriptions', column: 'state' }).as(details);

const entities = new KindStore(Orders, rows, 'state', {
  prepare: (manager, context) => {
    hasType<EntityManager>()(manager);
    hasType<Caller | undefined>()(context);
  },
});
void entities.where({ tenantId: 'north', owner: { id: 1 } }).stateOf(1);
// @ts-expect-error It takes the entity's properties.
entities.where({ tenant_id: 'north' });
// @ts-expect-error And values of their types.
entities.where({ tenantId: 7 });

@Effects(Orders)
export class Publisher {
  @AfterMove({ to: Paid, ordered: true })
  publish(move: Move<Order, Paid>): void {
    hasType<Caller | undefined>()(move.context);
    hasType<boolean | undefined>()(move.isLastAttempt);
  }

  // @ts-expect-error Inside a move there is nothing to put in order.
  @OnMove({ ordered: true })
  book(): void {}
}
