// Uses the code of docs/recipes.md, beside which it is compiled. Its arguments are a recipe and a database's address.
import { deepStrictEqual, ok } from 'node:assert';
import { NestFactory } from '@nestjs/core';
import { PrismaPg } from '@prisma/adapter-pg';
import { eq, sql } from 'drizzle-orm';
import { drizzle as onPg, type NodePgDatabase } from 'drizzle-orm/node-postgres';
import { drizzle as onPostgresJs, type PostgresJsDatabase } from 'drizzle-orm/postgres-js';
import { mongo } from 'mongoose';
import postgres from 'postgres';
import { make, type Of } from 'sealed-kinds';
import { fromDrizzle, fromPrisma, SqlStore } from 'sealed-kinds/postgres';
import { TestJobs } from 'sealed-kinds/testing';
import { CommandsModule } from './commands';
import { orders } from './drizzle-schema';
import { PrismaClient } from './generated';
import { OrderModel } from './mongoose-model';
import { Draft, Orders, Paid } from './orders';
import { orderStates } from './prisma-extension';

const [, , recipe = '', url = ''] = process.argv;
const paid = make(Paid, { cents: 5, at: new Date(0) });
const column = { table: 'orders', column: 'state', jobs: new TestJobs(), effects: [] };

function expectPaid(states: Of<typeof Orders>[]) {
  deepStrictEqual(states[0], paid);
  ok(states[1] instanceof Paid && states[1].cents === 7 && states[1].at instanceof Date);
}

async function useDrizzle(db: NodePgDatabase | PostgresJsDatabase) {
  await db.insert(orders).values([1, 2].map((id) => ({ id, state: new Draft() })));
  await db.update(orders).set({ state: paid }).where(eq(orders.id, 1));
  await new SqlStore(Orders, fromDrizzle(db, sql), column).send(2, 'pay', 7);
  const rows = await db
    .select()
    .from(orders)
    .where(sql`${orders.state} ->> 'type' = 'paid'`)
    .orderBy(orders.id);
  expectPaid(rows.map(({ state }) => state));
}

const recipes: Record<string, () => Promise<void>> = {
  'Drizzle on pg': () => useDrizzle(onPg(url)),
  // Among the newest peers, Drizzle's types see the postgres.js that Prisma brings.
  'Drizzle on postgres.js': () => useDrizzle(onPostgresJs({ client: postgres(url) as any })),

  async Prisma() {
    const prisma = new PrismaClient({ adapter: new PrismaPg({ connectionString: url }) }).$extends(orderStates);
    await prisma.order.create({ data: { id: 1, state: Orders.toStored(paid) } });
    const store = new SqlStore(Orders, fromPrisma(prisma), column);
    await prisma.$transaction(async (tx) => {
      await tx.order.create({ data: { id: 2, state: Orders.toStored(new Draft()) } });
      await store.within(fromPrisma(tx)).send(2, 'pay', 7);
    });
    expectPaid((await prisma.order.findMany({ orderBy: { id: 'asc' } })).map(({ state }) => state));
  },

  // What Mongoose would send to a server goes through BSON, and back as a server's answer would.
  async Mongoose() {
    const saveAndLoad = async (document: InstanceType<typeof OrderModel>) => {
      await document.validate();
      return OrderModel.hydrate(mongo.BSON.deserialize(mongo.BSON.serialize(document)));
    };
    const moved = await saveAndLoad(new OrderModel({ state: new Draft() }));
    moved.state = Orders.expect(moved.state, Draft).pay(7);
    deepStrictEqual(moved.getChanges(), { $set: { state: Orders.toStored(moved.state) } });
    expectPaid([(await saveAndLoad(new OrderModel({ state: paid }))).state, (await saveAndLoad(moved)).state]);
  },

  async '@nestjs/cqrs'() {
    const app = await NestFactory.create(CommandsModule, { logger: false });
    await app.listen(0, '127.0.0.1');
    const post = async (command: object) => {
      const request = {
        method: 'POST',
        headers: { 'content-type': 'application/json' },
        body: JSON.stringify(command),
      };
      const response = await fetch(`${await app.getUrl()}/commands`, request);
      return response.ok ? response.json() : response.status;
    };
    const commands = [{ type: 'pay', cents: 5 }, { type: 'cancel', reason: 'late' }, { type: 'pay' }];
    deepStrictEqual(await Promise.all(commands.map(post)), [{ paid: 5 }, { cancelled: 'late' }, 400]);
  },
};

void recipes[recipe]!().then(() => process.stdout.write('done', () => process.exit()));
