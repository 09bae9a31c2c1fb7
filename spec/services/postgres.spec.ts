import { sql } from 'drizzle-orm';
import { drizzle } from 'drizzle-orm/node-postgres';
import { Client, Pool } from 'pg';
import { fromDrizzle, fromPg, type SqlClient, SqlStore } from 'sealed-kinds/postgres';
import { stateStoreBehaviour } from '../moves/behaviour';
import { Lamps } from '../moves/lamps';
import { poolBehaviour } from '../moves/pool-behaviour';
import { clients, sqlDriver, useClient } from './postgres/clients';
import { tablesBehaviour } from './postgres/tables-behaviour';
import { TestDatabase } from './support/services';

const MACHINES = { table: 'machines', id: 'id', column: 'state' };

// typeorm.spec.ts runs the same suites of spec/moves on TypeORM.
describe.each(Object.keys(clients))('SqlStore on %s', (name) => {
  const database = new TestDatabase();
  const connected = useClient(name, database);
  const driver = sqlDriver(
    connected,
    (kind, client, options) => new SqlStore(kind, client, { ...MACHINES, ...options }),
  );
  poolBehaviour(driver);
  stateStoreBehaviour(driver);
  tablesBehaviour(database, connected);
});

describe('connections', () => {
  const database = new TestDatabase();
  const watts = async () => (await database.query(`SELECT state -> 'watts' AS watts FROM machines`))[0].watts;
  beforeAll(() => database.create().then(() => database.query('CREATE TABLE machines (id int, state jsonb)')));
  beforeEach(() =>
    database.query(`TRUNCATE machines; INSERT INTO machines VALUES (1, '{"type":"on","$version":2,"watts":0}')`),
  );
  afterAll(() => database.drop());

  it.each<[string, (client: Client) => SqlClient]>([
    ['pg', fromPg],
    [
      'a pg that does not tell its status',
      (client) => fromPg(Object.assign(client, { getTransactionStatus: undefined })),
    ],
    ['Drizzle', (client) => fromDrizzle(drizzle({ client }), sql)],
  ])('on one client of %s, moves take turns, and join a transaction only while it is open', async (_, adapt) => {
    const client = new Client(database.url);
    await client.connect();
    const store = new SqlStore(Lamps, adapt(client), MACHINES);
    const brightenFiveTimes = () => Promise.all(Array.from({ length: 5 }, () => store.send(1, 'brighten')));
    try {
      await client.query('BEGIN');
      await brightenFiveTimes();
      await client.query('ROLLBACK');
      expect(await watts()).toBe(0);
      await brightenFiveTimes();
      expect(await watts()).toBe(5);
      const takeLock = () => database.query('SELECT FROM machines FOR UPDATE NOWAIT');
      await expect(store.send(1, 'brighten', takeLock)).rejects.toThrow('could not obtain lock');
    } finally {
      await client.end();
    }
  });

  it("refuses the second of two overlapping moves through two copies of Kysely's transaction", async () => {
    const kysely = await clients.Kysely!(database.url);
    const store = new SqlStore(Lamps, kysely.adapt(kysely.native), MACHINES);
    const brighten = (transaction: any) =>
      store.within(kysely.adapt(transaction.withSchema('public'))).send(1, 'brighten');
    const outcomes = await kysely.transaction(async (transaction) => {
      await brighten(transaction);
      return Promise.allSettled([brighten(transaction), brighten(transaction)]);
    });
    await kysely.close();
    expect(outcomes).toMatchObject([{ status: 'fulfilled' }, { reason: { code: 'MOVE_REENTERED' } }]);
    expect(await watts()).toBe(2);
  });

  it('fails a move whose connection drops, and takes another for the next', async () => {
    const pool = new Pool({ connectionString: database.url, max: 1 }).on('error', () => {});
    const store = new SqlStore(Lamps, fromPg(pool), MACHINES);
    await expect(store.send(1, 'brighten', () => database.dropConnections())).rejects.toThrow();
    await store.send(1, 'brighten');
    await pool.end();
    expect(await watts()).toBe(1);
  });
});
