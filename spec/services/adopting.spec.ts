import { Body, Controller, type INestApplication, Post, ValidationPipe } from '@nestjs/common';
import { Test } from '@nestjs/testing';
import { IsVariant } from 'sealed-kinds/typeorm';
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
const { Order, OrderStore, responseOf } = load('order.entity');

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

describe('the migrations', () => {
  const server = new TestDatabase();
  const database = new DataSource({ type: 'postgres', url: server.url, entities: [Order] });
  const orders = database.getRepository<any>(Order);
  const store = new OrderStore(orders);
  const OLD_COLUMNS = 'status, paid_cents, paid_at, cancel_reason';
  const REASON = `it's "late" \\ $date ☃`;
  const noon = new Date('2024-05-01T12:00:00.123Z');

  const sqlOf = (title: string) => blocksOf(PAGE, 'sql').find((block) => block.startsWith(`-- ${title}\n`))!;
  async function migrate(direction: 'up' | 'down', ...names: string[]): Promise<void> {
    for (const name of names) await database.transaction((manager) => manager.query(sqlOf(`${name}, ${direction}`)));
  }
  const insertOld = (...values: unknown[]) =>
    database.query(`INSERT INTO orders (customer, ${OLD_COLUMNS}) VALUES ('ada', $1, $2, $3, $4)`, values);
  const readOld = async (id: number) =>
    Object.values((await database.query(`SELECT ${OLD_COLUMNS} FROM orders WHERE id = $1`, [id]))[0]);
  const stateOf = async (id: number) => (await orders.findOneByOrFail({ id })).state;

  /** The table's columns and rows, with times at their full precision. */
  const snapshot = async () => ({
    rows: await database.query('SELECT to_jsonb(orders) AS row FROM orders ORDER BY id'),
    columns: await database.query(
      `SELECT column_name, data_type, is_nullable FROM information_schema.columns WHERE table_name = 'orders' ORDER BY 1`,
    ),
  });

  beforeAll(async () => {
    await server.create();
    await database.initialize();
  });
  beforeEach(async () => {
    await database.query(`DROP SCHEMA public CASCADE; CREATE SCHEMA public; ${sqlOf('The table today')}`);
    await insertOld('draft', null, null, null);
    await insertOld('paid', 500, '2024-05-01 14:00:00.123456+02', null);
    await insertOld('cancelled', null, null, REASON);
  });
  afterAll(async () => {
    if (database.isInitialized) await database.destroy();
    await server.drop();
  });

  it('turn each old row into a valid variant', async () => {
    await migrate('up', 'AddState', 'FillState', 'DropStatus');
    const rows = await orders.find({ order: { id: 'ASC' } });
    expect(rows.map(({ state }) => state)).toStrictEqual([
      new Draft(),
      Object.assign(new Paid(), { cents: 500, paidAt: noon }),
      Object.assign(new Cancelled(), { reason: REASON }),
    ]);
    for (const { state } of await database.query('SELECT state FROM orders')) {
      expect(() => OrderStates.fromStored(state, { validate: true })).not.toThrow();
    }
    expect(rows.map(responseOf)).toEqual([
      { id: 1, status: 'draft', paidCents: null },
      { id: 2, status: 'paid', paidCents: 500 },
      { id: 3, status: 'cancelled', paidCents: null },
    ]);
    expect(await orders.findBy({ state: IsVariant(OrderStates, Paid) })).toMatchObject([{ id: 2 }]);
  });

  it('leave the table that the entity describes', async () => {
    await migrate('up', 'AddState', 'FillState', 'DropStatus');
    expect((await database.driver.createSchemaBuilder().log()).upQueries).toEqual([]);
  });

  it('write times that open, whatever the time zone of the session', async () => {
    // Before 1893, this zone's offset has seconds, which ISO 8601 cannot write.
    await insertOld('paid', 1, '1800-01-01 00:00:00+00', null);
    await migrate('up', 'AddState');
    await database.query(`SET LOCAL timezone = 'Europe/Berlin'; ${sqlOf('FillState, up')}`);
    expect((await stateOf(4)).paidAt).toEqual(new Date('1800-01-01T00:00:00Z'));
  });

  it.each([[['AddState']], [['AddState', 'FillState']], [['AddState', 'FillState', 'DropStatus']]])(
    'go up through %j, down to the very same table, and up again',
    async (names) => {
      const before = await snapshot();
      await migrate('up', ...names);
      const migrated = await snapshot();
      await migrate('down', ...[...names].reverse());
      expect(await snapshot()).toEqual(before);
      await migrate('up', ...names);
      expect(await snapshot()).toEqual(migrated);
    },
  );

  it('name every odd row and change nothing, until the rows are mended', async () => {
    await insertOld('paid', null, noon, null);
    await insertOld('paid', 500, null, null);
    await insertOld('paid', 500, 'infinity', null);
    await insertOld('paid', 500, noon, 'twice');
    await insertOld('cancelled', 500, noon, 'refunded');
    await insertOld('cancelled', null, null, null);
    await insertOld('draft', 0, null, null);
    await insertOld('PAID', 500, noon, null);
    await migrate('up', 'AddState');
    const before = await snapshot();

    await expect(migrate('up', 'FillState')).rejects.toThrow('fit no variant: 4, 5, 6, 7, 8, 9, 10, 11. Mend them');
    expect(await snapshot()).toEqual(before);

    await database.query(`UPDATE orders SET (${OLD_COLUMNS}) = ('paid', 700, now(), NULL) WHERE id > 3`);
    await migrate('up', 'FillState');
    expect(await stateOf(11)).toMatchObject({ type: 'paid', cents: 700 });
  });

  it('let the old code write as it did until the column is filled', async () => {
    await migrate('up', 'AddState');
    await database.query(`UPDATE orders SET status = 'paid' WHERE id = 1`);
    await database.query('UPDATE orders SET paid_cents = 900, paid_at = $1 WHERE id = 1', [noon]);
    await migrate('up', 'FillState');
    expect(await stateOf(1)).toMatchObject({ type: 'paid', cents: 900, paidAt: noon });
  });

  describe('during a rolling deploy', () => {
    beforeEach(() => migrate('up', 'AddState', 'FillState'));

    it('show the new code what the old code writes', async () => {
      await insertOld('draft', null, null, null);
      expect(await stateOf(4)).toStrictEqual(new Draft());
      await database.query(`UPDATE orders SET status = 'cancelled', cancel_reason = 'late' WHERE id = 4`);
      expect(await stateOf(4)).toMatchObject({ type: 'cancelled', reason: 'late' });
      await expect(store.send(4, 'pay', 500, noon)).rejects.toMatchObject({ code: 'TRANSITION_NOT_ALLOWED' });
    });

    it('show the old code what the new code writes, also after a roll-back', async () => {
      const { id } = await orders.save({ customer: 'bob', state: new Draft() });
      expect(await readOld(id)).toEqual(['draft', null, null, null]);
      await store.send(id, 'pay', 900, noon);
      await store.send(1, 'cancel', REASON);
      await migrate('down', 'FillState', 'AddState');
      expect(await readOld(id)).toEqual(['paid', 900, noon, null]);
      expect(await readOld(1)).toEqual(['cancelled', null, null, REASON]);
    });

    it('leave the state alone when another column is written', async () => {
      await store.send(1, 'pay', 900, noon);
      const states = () => database.query('SELECT state FROM orders ORDER BY id');
      const before = await states();
      await database.query(`UPDATE orders SET customer = 'bob'`);
      expect(await states()).toEqual(before);
    });

    it('refuse an odd row from the old code, such as the late cancelling of a paid order', async () => {
      await store.send(1, 'pay', 900, noon);
      const cancelling = database.query(`UPDATE orders SET status = 'cancelled', cancel_reason = 'late' WHERE id = 1`);
      await expect(cancelling).rejects.toThrow('null value in column "state"');
      expect(await readOld(1)).toEqual(['paid', 900, noon, null]);
    });
  });

  it('carry down what was written after the old columns had gone', async () => {
    await migrate('up', 'AddState', 'FillState', 'DropStatus');
    await store.send(1, 'pay', 900, noon);
    await migrate('down', 'DropStatus');
    expect(await readOld(1)).toEqual(['paid', 900, noon, null]);
    await database.query('UPDATE orders SET paid_cents = 800 WHERE id = 1');
    expect(await stateOf(1)).toMatchObject({ cents: 800, paidAt: noon });
  });

  it.each([
    ['variant', { type: 'refunded' }],
    ['field', { type: 'cancelled', reason: 'late', by: 'ada' }],
    ['version', { type: 'draft', $version: 1 }],
  ])('refuse a new %s while the old columns exist, and do not go down over one', async (_what, state) => {
    const write = () => database.query('UPDATE orders SET state = $1 WHERE id = 1', [state]);
    const refusal = `cannot hold this "${state.type}" state`;
    await migrate('up', 'AddState', 'FillState');
    await expect(write()).rejects.toThrow(refusal);

    await migrate('up', 'DropStatus');
    await write();
    const before = await snapshot();
    await expect(migrate('down', 'DropStatus')).rejects.toThrow(refusal);
    expect(await snapshot()).toEqual(before);
  });
});
