import { setTimeout } from 'node:timers/promises';
import { Body, Controller, type INestApplication, Post, ValidationPipe } from '@nestjs/common';
import { Test } from '@nestjs/testing';
import { Client } from 'pg';
import { fromPg, SqlStore } from 'sealed-kinds/postgres';
import { CreateMovesTable } from 'sealed-kinds/typeorm';
import request from 'supertest';
import { DataSource } from 'typeorm';
import { transpileModule } from 'typescript';
import { blocksOf, programOf } from '../support/pages';
import { userOptions } from '../support/processes';
import { TestDatabase } from './support/services';

const PAGE = 'docs/adopting.md';
const modules: Record<string, any> = {};

/** The exports of one of the page's files. */
function load(name: string): any {
  if (modules[name]) return modules[name];
  const compilerOptions: object = { ...userOptions, module: 'commonjs' };
  const { outputText } = transpileModule(programOf(PAGE)[`${name}.ts`]!, { compilerOptions });
  const importer = (id: string) => (id.startsWith('./') ? load(id.slice(2, -'.js'.length)) : jest.requireActual(id));
  new Function('exports', 'require', 'console', outputText)((modules[name] = {}), importer, { log() {} });
  return modules[name];
}

const { Cancelled, Draft, OrderStates, Paid } = load('orders');
const { OrderColumns } = load('order-columns');
const { Order, OrderStore } = load('order.entity');

describe('the new pipe', () => {
  const { CreateOrder, validateRequests } = load('validation');

  async function answersOf(setUp: (app: INestApplication) => void) {
    @Controller()
    class Orders {
      @Post() create(@Body() order: unknown) {
        return order;
      }
    }
    Reflect.defineMetadata('design:paramtypes', [CreateOrder], Orders.prototype, 'create');
    const app = (await Test.createTestingModule({ controllers: [Orders] }).compile()).createNestApplication();
    setUp(app);
    await app.init();
    const answers = [];
    for (const order of [{ customer: 'ada@example.com', extra: 1 }, { customer: 'ada' }, {}]) {
      const { status, body } = await request(app.getHttpServer()).post('/').send(order);
      answers.push({ status, body });
    }
    await app.close();
    return answers;
  }

  it('answers as ValidationPipe did', async () => {
    const before = await answersOf((app) => app.useGlobalPipes(new ValidationPipe({ whitelist: true })));
    expect(before.map(({ status }) => status)).toEqual([201, 400, 400]);
    expect(await answersOf(validateRequests)).toEqual(before);
  });
});

describe('a table that has rows', () => {
  const server = new TestDatabase();
  const database = new DataSource({
    type: 'postgres',
    url: server.url,
    entities: [Order],
    migrations: [CreateMovesTable],
  });
  const orders = database.getRepository<any>(Order);
  const store = new OrderStore(orders);
  const oldReplica = new Client(server.url);
  const COLUMNS = 'status, paid_cents, paid_at, cancel_reason';
  const REASON = `it's "late" \\ $date ☃`;
  const noon = new Date('2024-05-01T12:00:00.123Z');
  const firstThree = [
    new Draft(),
    Object.assign(new Paid(), { cents: 500, paidAt: noon }),
    Object.assign(new Cancelled(), { reason: REASON }),
  ];

  const sqlOf = (title: string) => blocksOf(PAGE, 'sql').find((block) => block.startsWith(`-- ${title}\n`))!;
  const insertOld = (...values: unknown[]) =>
    oldReplica.query(`INSERT INTO orders (customer, ${COLUMNS}) VALUES ('ada', $1, $2, $3, $4)`, values);
  const readOld = async (id: number) =>
    Object.values((await oldReplica.query(`SELECT ${COLUMNS} FROM orders WHERE id = $1`, [id])).rows[0]);
  const oddRows = async () => (await database.query(load('odd-rows').FIND_ODD_ROWS)).map(({ id }: any) => id);
  const otherRows = (id: number) =>
    database.query('SELECT to_jsonb(orders)::text FROM orders WHERE id <> $1 ORDER BY id', [id]);

  beforeAll(async () => {
    await server.create();
    await Promise.all([database.initialize(), oldReplica.connect()]);
  });
  beforeEach(async () => {
    await database.query(`DROP SCHEMA public CASCADE; CREATE SCHEMA public; ${sqlOf('The table today')}`);
    await insertOld('DRAFT', null, null, null);
    await insertOld('PAID', 500, '2024-05-01 14:00:00.123456+02', null);
    await insertOld('CANCELLED', null, null, REASON);
    await database.query(`INSERT INTO orders (customer, status) SELECT 'bob', 'DRAFT' FROM generate_series(4, 1000)`);
    await database.runMigrations();
  });
  afterAll(async () => {
    await Promise.all([database.isInitialized && database.destroy(), oldReplica.end()]);
    await server.drop();
  });

  it('opens as variants, and needs no change for the entity', async () => {
    expect((await orders.find({ order: { id: 'ASC' }, take: 3 })).map(OrderColumns.fromRow)).toStrictEqual(firstThree);
    expect((await database.driver.createSchemaBuilder().log()).upQueries).toEqual([]);
  });

  it('shows its odd rows, which do not move until they are mended', async () => {
    await insertOld('PAID', null, noon, null);
    await insertOld('CANCELLED', null, null, null);
    await insertOld('draft', null, null, null);
    expect(await oddRows()).toEqual([1001, 1002, 1003]);
    await expect(store.pay(1003, 900, 'a')).rejects.toThrow('orders.status holds "draft"');
    await database.query(`UPDATE orders SET status = 'DRAFT' WHERE id > 1000`);
    expect([await oddRows(), await store.pay(1003, 900, 'a')]).toEqual([[], expect.any(Paid)]);
  });

  it('moves once for a request, in columns that the old code reads, and changes no other row', async () => {
    const before = await otherRows(1);
    const [paid, again] = await Promise.all([store.pay(1, 900, 'a'), store.pay(1, 900, 'a')]);
    expect([await readOld(1), again, await otherRows(1)]).toEqual([['PAID', 900, paid.paidAt, null], paid, before]);
  });

  it('moves without TypeORM by the same mapping, under the same name', async () => {
    const onPg: any = new SqlStore(OrderStates, fromPg(oldReplica), { table: 'orders', columns: OrderColumns });
    await onPg.send(1, 'cancel', REASON);
    expect(await readOld(1)).toEqual(['CANCELLED', null, null, REASON]);
    expect(await store.moves(1)).toMatchObject([{ event: 'cancel' }]);
  });

  it('gives each row to one of an old and a new replica that race for it', async () => {
    const cancel = `UPDATE orders SET status = 'CANCELLED', cancel_reason = 'late' WHERE id = $1 AND status = 'DRAFT'`;
    for (let id = 4; id < 44; id++) {
      const [paid, { rowCount }] = await Promise.all([
        store.pay(id, 900, 'a').catch((error: any) => error.code),
        setTimeout(id % 4).then(() => oldReplica.query(cancel, [id])),
      ]);
      const row = await readOld(id);
      if (rowCount === 1) expect([paid, row]).toEqual(['TRANSITION_NOT_ALLOWED', ['CANCELLED', null, null, 'late']]);
      else expect(row).toEqual(['PAID', 900, paid.paidAt, null]);
    }
  });

  it('refuses an event in a row that the old code has moved', async () => {
    await oldReplica.query(`UPDATE orders SET status = 'CANCELLED', cancel_reason = 'late' WHERE id = 1`);
    await expect(store.pay(1, 900, 'a')).rejects.toMatchObject({ code: 'TRANSITION_NOT_ALLOWED', state: 'cancelled' });
  });

  it('refuses odd rows once it has the constraint, and still moves', async () => {
    for (const statement of load('add-check').ADD_CHECK) await database.query(statement);
    await expect(insertOld('PAID', null, noon, null)).rejects.toMatchObject({ constraint: 'orders_fit' });
    expect(await store.pay(1, 900, 'a')).toBeInstanceOf(Paid);
  });

  it('converts to jsonb, and keeps its moves', async () => {
    const paid = await store.pay(4, 900, 'a');
    for (const statement of load('add-check').ADD_CHECK) await database.query(statement);
    await database.query(sqlOf('To jsonb'));
    const rows = await database.query('SELECT state FROM orders ORDER BY id LIMIT 3');
    expect(rows.map(({ state }: any) => OrderStates.fromStored(state, { validate: true }))).toStrictEqual(firstThree);
    const onJson: any = new SqlStore(OrderStates, fromPg(oldReplica), {
      table: 'orders',
      column: 'state',
      name: 'orders.status',
    });
    expect(await onJson.as({ key: 'a' }).send(4, 'pay', 1, noon)).toEqual(paid);
  });
});
