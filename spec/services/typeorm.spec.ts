import { KindStore } from 'sealed-kinds/typeorm';
import { DataSource } from 'typeorm';
import { eventually } from '../samples/pull-requests/eventually';
import { columnBehaviour } from '../typeorm/column-behaviour';
import { Due, emptyTables, entities, InvoiceRow, Invoices, Line } from '../typeorm/invoices';
import { soleWinner, storeBehaviour } from '../typeorm/store-behaviour';
import { TestDatabase } from './support/services';

const server = new TestDatabase();
const options = { type: 'postgres', url: server.url, entities } as const;
const database = new DataSource({ ...options, synchronize: true });
const storeOn = (source: DataSource) => new KindStore(Invoices, source.getRepository(InvoiceRow), 'state');

beforeAll(async () => {
  await server.create();
  await database.initialize();
});
beforeEach(() => emptyTables(database));
afterAll(async () => {
  if (database.isInitialized) await database.destroy();
  await server.drop();
});

columnBehaviour(() => database);
storeBehaviour(() => database);

describe('KindStore on many connections', () => {
  const insert = async () => (await database.getRepository(InvoiceRow).save({ state: new Due() })).id;

  it.each(['READ COMMITTED', 'SERIALIZABLE'] as const)(
    'lets one of 50 payments from five pools win, where the default isolation is %s',
    async (isolationLevel) => {
      const open = () => new DataSource({ ...options, isolationLevel, poolSize: 5 }).initialize();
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
    },
  );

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
