import { setTimeout as sleep } from 'node:timers/promises';
import { sql } from 'drizzle-orm';
import { drizzle as drizzleOnPg } from 'drizzle-orm/node-postgres';
import { drizzle as drizzleOnPostgresJs } from 'drizzle-orm/postgres-js';
import { Kysely, PostgresDialect } from 'kysely';
import { Client, Pool } from 'pg';
import postgres from 'postgres';
import { fromDrizzle, fromKysely, fromPg, fromPrisma, type SqlClient, SqlStore } from 'sealed-kinds/postgres';
import { KindStore } from 'sealed-kinds/typeorm';
import { DataSource, type DataSourceOptions } from 'typeorm';
import { LampRow } from '../integrations/typeorm/driver';
import { Lamps, On } from '../moves/lamps';
import { clients, POOL_SIZE } from './postgres/clients';
import { TestDatabase } from './support/services';

const TIMEOUT = 700;
const database = new TestDatabase();
const { url } = database;

interface Opened {
  readonly store: { send(id: number, event: 'brighten'): Promise<unknown> };
  close(): Promise<unknown>;
}

const newPool = () =>
  new Pool({ connectionString: url, max: POOL_SIZE, connectionTimeoutMillis: TIMEOUT }).on('error', () => {});

function onSql(client: SqlClient, close: () => Promise<unknown>): Opened {
  return { store: new SqlStore(Lamps, client, { table: 'machines', column: 'state' }), close };
}

async function onTypeOrm(options: object): Promise<Opened> {
  const all = { type: 'postgres', url, entities: [LampRow], poolSize: POOL_SIZE, ...options } as DataSourceOptions;
  const source = await new DataSource(all).initialize();
  return { store: new KindStore(Lamps, source.getRepository(LampRow), 'state'), close: () => source.destroy() };
}

const libraries: Record<string, () => Opened | Promise<Opened>> = {
  pg: (pool = newPool()) => onSql(fromPg(pool), () => pool.end()),
  Kysely() {
    const db = new Kysely({ dialect: new PostgresDialect({ pool: newPool() }) });
    return onSql(fromKysely(db, { poolSize: POOL_SIZE, timeout: TIMEOUT }), () => db.destroy());
  },
  'Drizzle on pg': (client = newPool()) => onSql(fromDrizzle(drizzleOnPg({ client }), sql), () => client.end()),
  'Drizzle on postgres.js'() {
    const client = postgres(url, { max: POOL_SIZE, queue_timeout: TIMEOUT / 1000 });
    return onSql(fromDrizzle(drizzleOnPostgresJs({ client }), sql), () => client.end());
  },
  async Prisma() {
    const { native, close } = await clients.Prisma!(url);
    // Its timeout also ends a transaction that waits for a lock. That is Prisma's doing, and not under test.
    const patient = fromPrisma(native, { poolSize: POOL_SIZE });
    const { connectionTimeout } = fromPrisma(native, { timeout: TIMEOUT });
    return onSql({ ...patient, connectionTimeout }, close);
  },
  'TypeORM with connectTimeoutMS': () => onTypeOrm({ connectTimeoutMS: TIMEOUT }),
  'TypeORM with extra': () => onTypeOrm({ extra: { connectionTimeoutMillis: TIMEOUT } }),
};

const locker = new Client(url);
const lockUpTo = (id: number) => locker.query(`BEGIN; SELECT FROM machines WHERE id <= ${id} FOR UPDATE`);
const watts = async () =>
  (await locker.query(`SELECT state -> 'watts' AS watts FROM machines ORDER BY id`)).rows.map((row) => row.watts);

beforeAll(async () => {
  await database.create();
  await locker.connect();
  await locker.query('CREATE TABLE machines (id int PRIMARY KEY, state jsonb)');
});
beforeEach(async () => {
  await locker.query('TRUNCATE machines');
  await locker.query('INSERT INTO machines SELECT generate_series(1, 6), $1::jsonb', [Lamps.toStored(new On())]);
});
afterEach(() => locker.query('ROLLBACK'));
afterAll(() => locker.end().then(() => database.drop()));

describe.each(Object.keys(libraries))('locked rows on %s', (name) => {
  let opened: Opened;
  const brighten = (id: number) => opened.store.send(id, 'brighten');
  beforeAll(async () => void (opened = await libraries[name]!()));
  afterAll(() => opened?.close());

  it('hold up no other row, and their moves outwait the connection timeout', async () => {
    await lockUpTo(4);
    const waiting = Promise.all(Array.from({ length: 40 }, (_, index) => brighten(1 + (index % 4))));
    await brighten(5);
    await sleep(TIMEOUT * 1.5);
    await locker.query('COMMIT');
    await waiting;
    expect(await watts()).toEqual([50, 50, 50, 50, 41, 40]);
  });

  it('that fill the pool make other moves fail, until they are free', async () => {
    await lockUpTo(5);
    const waiting = Promise.all([1, 2, 3, 4, 5].map(brighten));
    const error = { code: 'POOL_TIMEOUT', message: expect.stringContaining(`${TIMEOUT} ms`) };
    expect(await Promise.allSettled([6, 6, 6].map(brighten))).toMatchObject(Array(3).fill({ reason: error }));
    await locker.query('COMMIT');
    await Promise.all([waiting, brighten(6)]);
    expect(await watts()).toEqual([41, 41, 41, 41, 41, 41]);
  });
});
