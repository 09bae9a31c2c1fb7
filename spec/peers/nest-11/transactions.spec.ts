import { ClsPluginTransactional, TransactionHost } from '@nestjs-cls/transactional';
import { TransactionalAdapterTypeOrm } from '@nestjs-cls/transactional-adapter-typeorm';
import { ClsModule } from 'nestjs-cls';
import { KindStore } from 'sealed-kinds/typeorm';
import { DataSource } from 'typeorm';
import { addTransactionalDataSource, initializeTransactionalContext, runInTransaction } from 'typeorm-transactional';
import { start } from '../../integrations/nest/support';
import { LampRow } from '../../integrations/typeorm/driver';
import { TestDatabase } from '../../services/support/services';
import { Lamps, Off } from '../../moves/lamps';

// Before any repository is made, as its manual says.
initializeTransactionalContext();

const server = new TestDatabase();
const database = new DataSource({ type: 'postgres', url: server.url, entities: [LampRow] });
const storeOn = (source: DataSource) => new KindStore(Lamps, source.getRepository(LampRow), 'state');

beforeAll(async () => {
  await server.create();
  await server.query('CREATE TABLE machines (id int PRIMARY KEY, state jsonb)');
  await database.initialize();
});
beforeEach(() => server.query('TRUNCATE machines'));
afterAll(async () => {
  if (database.isInitialized) await database.destroy();
  await server.drop();
});

/** The row is inserted in the transaction, so a move outside it would not find the row. */
async function expectToJoin(
  transact: (work: () => Promise<unknown>) => Promise<unknown>,
  work: () => Promise<unknown>,
) {
  const tags = () => server.query(`SELECT state ->> 'type' AS tag FROM machines`);
  await expect(transact(() => work().then(() => Promise.reject(new Error('Undo.'))))).rejects.toThrow('Undo.');
  expect(await tags()).toEqual([]);
  await transact(work);
  expect(await tags()).toEqual([{ tag: 'on' }]);
}

it('joins the transaction of nestjs-cls through within(txHost.tx)', async () => {
  const provider = { provide: DataSource, useValue: database };
  const plugin = new ClsPluginTransactional({
    imports: [{ module: class Database {}, providers: [provider], exports: [DataSource] }],
    adapter: new TransactionalAdapterTypeOrm({ dataSourceToken: DataSource }),
  });
  const { app } = await start({ imports: [ClsModule.forRoot({ plugins: [plugin] })] });
  const txHost: TransactionHost<TransactionalAdapterTypeOrm> = app.get(TransactionHost);
  const store = storeOn(database);
  await expectToJoin(
    (work) => txHost.withTransaction(work),
    async () => {
      await txHost.tx.insert(LampRow, { id: 1, state: new Off() });
      await store.within(txHost.tx).send(1, 'switchOn');
    },
  );
});

describe('under typeorm-transactional', () => {
  let store: ReturnType<typeof storeOn>;
  const insert = () => database.getRepository(LampRow).insert({ id: 1, state: new Off() });
  beforeAll(() => {
    store = storeOn(addTransactionalDataSource(database));
  });

  it('joins the running transaction by itself', () =>
    expectToJoin(runInTransaction, () => insert().then(() => store.send(1, 'switchOn'))));

  it('opens its own outside one, so that moves at once lose no update', async () => {
    await insert();
    const { watts } = await store.send(1, 'switchOn');
    await Promise.all(Array.from({ length: 20 }, () => store.send(1, 'brighten')));
    expect(await server.query(`SELECT state -> 'watts' AS watts FROM machines`)).toEqual([{ watts: watts + 20 }]);
  });
});
