import { sql } from 'drizzle-orm';
import type { NodePgDatabase } from 'drizzle-orm/node-postgres';
import type { PostgresJsDatabase } from 'drizzle-orm/postgres-js';
import type { Kysely } from 'kysely';
import type { Client, Pool, PoolClient } from 'pg';
import { Kind, seal, Variant } from 'sealed-kinds';
import { fromDrizzle, fromKysely, fromPg, fromPrisma, type SqlHistoryRecord, SqlStore } from 'sealed-kinds/postgres';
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
}
const Orders = seal(Order, { draft: Draft, paid: Paid });

declare const pool: Pool;
declare const client: Client;
declare const pooled: PoolClient;
declare const kysely: Kysely<{ orders: { id: number } }>;
declare const onPg: NodePgDatabase;
declare const onPostgresJs: PostgresJsDatabase;

const orders = new SqlStore(Orders, fromPg(pool), { table: 'orders', id: 'id', column: 'state' });

hasType<Promise<Paid>>()(orders.send(1, 'pay', 500));
hasType<Promise<Paid>>()(orders.as({ actor: 'ann' }).within(fromPg(pooled)).send({ id: 1n }, 'pay', 500));
hasType<Promise<SqlHistoryRecord[]>>()(orders.within(fromPg(client)).history('a'));

// Each adapter takes its client and that client's transaction, with no cast.
void kysely.transaction().execute((tx) => orders.within(fromKysely(tx)).send(1, 'pay', 500));
void onPg.transaction((tx) => orders.within(fromDrizzle(tx, sql)).send(1, 'pay', 500));
void onPostgresJs.transaction((tx) => orders.within(fromDrizzle(tx, sql)).send(1, 'pay', 500));
fromKysely(kysely, { poolSize: 20 });
fromDrizzle(onPg, sql);

// @ts-expect-error No state has this event.
void orders.send(1, 'ship');
// @ts-expect-error The event needs its argument.
void orders.send(1, 'pay');
// @ts-expect-error A client needs its adapter.
new SqlStore(Orders, pool, { table: 'orders', column: 'state' });
// @ts-expect-error The column must be named.
new SqlStore(Orders, fromPg(pool), { table: 'orders' });
// @ts-expect-error Kysely is not pg.
fromPg(kysely);
// @ts-expect-error A pool of pg is not Prisma.
fromPrisma(pool);
// @ts-expect-error Drizzle's adapter needs `sql`.
fromDrizzle(onPg);
