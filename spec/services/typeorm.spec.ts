import { KindStore } from 'sealed-kinds/typeorm';
import { DataSource } from 'typeorm';
import { eventually } from '../samples/pull-requests/eventually';
import { allEntities, typeOrmBehaviour } from '../integrations/typeorm/behaviour';
import { typeOrmDriver } from '../integrations/typeorm/driver';
import { Due, InvoiceRow, Invoices, Line } from '../integrations/typeorm/invoices';
import { soleWinner } from '../integrations/typeorm/store-behaviour';
import { poolBehaviour } from '../moves/pool-behaviour';
import { TestDatabase } from './support/services';

const server = new TestDatabase();
const options = { type: 'postgres', url: server.url, entities: allEntities } as const;
const database = new DataSource({ ...options, synchronize: true });
const storeOn = (source: DataSource) => new KindStore(Invoices, source.getRepository(InvoiceRow), 'state');

beforeAll(async () => {
  await server.create();
  await database.initialize();
});
afterAll(async () => {
  if (database.isInitialized) await database.destroy();
  await server.drop();
});

typeOrmBehaviour(database);

describe.each([{ poolSize: 2 }, { extra: { max: 3 } }, {}])('on a pool with %j', (size) => {
  const small = new DataSource({ ...options, ...size });
  beforeAll(() => small.initialize());
  afterAll(() => small.destroy());
  poolBehaviour(typeOrmDriver(small));
});

it("reads neither the state nor the history from TypeORM's query cache", async () => {
  const cached = await new DataSource({ ...options, cache: { alwaysEnabled: true, duration: 600_000 } }).initialize();
  try {
    await cached.queryResultCache!.synchronize();
    const store = storeOn(cached);
    const { id } = await cached.getRepository(InvoiceRow).save({ state: new Due() });
    expect(await store.history(id)).toEqual([]);
    await store.send(id, 'pay', 500);
    await expect(store.send(id, 'pay', 700)).rejects.toMatchObject({ code: 'TRANSITION_NOT_ALLOWED' });
    expect(await store.history(id)).toHaveLength(1);
  } finally {
    await cached.destroy();
  }
});

describe('KindStore on many connections', () => {
  const insert = async () => (await database.getRepository(InvoiceRow).save({ state: new Due() })).id;

  it.each([
    { isolationLevel: 'READ COMMITTED' },
    { isolationLevel: 'SERIALIZABLE' },
    { extra: { options: '-c default_transaction_isolation=serializable' } },
  ] as const)('lets one of 50 payments from five pools win, where the default isolation is %j', async (isolation) => {
    const open = () => new DataSource({ ...options, ...isolation, poolSize: 5 }).initialize();
    const pools = await Promise.all(Array.from({ length: 5 }, open));
    try {
      // Later rounds find every connection open, and so race the hardest.
      for (let round = 0; round < 5; round++) {
        const id = await insert();
        const payments = Array.from({ length: 50 }, (_, n) => storeOn(pools[n % 5]!).send(id, 'pay', n + 1));
        const winner = await soleWinner(payments);
        expect((await database.manager.findOneByOrFail(InvoiceRow, { id })).state).toEqual(winner);
        expect(await storeOn(database).history(id)).toHaveLength(1);
      }
    } finally {
      await Promise.all(pools.map((pool) => pool.destroy()));
    }
  });

  it('loses none of 50 updates, and dates the history in its order', async () => {
    const id = await insert();
    await Promise.all(Array.from({ length: 50 }, (_, n) => storeOn(database).send(id, 'note', n)));
    const { state } = await database.manager.findOneByOrFail(InvoiceRow, { id });
    expect(new Set(Invoices.expect(state, Due).notes).size).toBe(50);
    const times = (await storeOn(database).history(id)).map(({ at }) => at.getTime());
    expect(times).toEqual([...times].sort((a, b) => a - b));
  });

  it('does not deadlock transactions that have each inserted a row that refers to the moved one', async () => {
    const id = await insert();
    const runners = [database.createQueryRunner(), database.createQueryRunner()];
    for (const runner of runners) {
      await runner.startTransaction();
      await runner.manager.insert(Line, { invoice: { id } });
    }
    await Promise.all(
      runners.map(async (runner) => {
        await storeOn(database).within(runner.manager).send(id, 'note', 'line added');
        await runner.commitTransaction();
        await runner.release();
      }),
    );
    expect(await storeOn(database).history(id)).toHaveLength(2);
  });

  it('changes nothing where the connection drops during a move, and moves again afterwards', async () => {
    const id = await insert();
    await expect(storeOn(database).send(id, 'after', () => server.dropConnections())).rejects.toThrow();
    await eventually(() => database.query('SELECT 1'));
    await storeOn(database).send(id, 'cancel');
    expect(await storeOn(database).history(id)).toMatchObject([{ event: 'cancel' }]);
  });
});
