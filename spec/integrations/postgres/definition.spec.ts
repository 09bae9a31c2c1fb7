import { sql } from 'drizzle-orm';
import { drizzle } from 'drizzle-orm/node-postgres';
import { DummyDriver, Kysely, PostgresAdapter, PostgresIntrospector, PostgresQueryCompiler } from 'kysely';
import { Pool } from 'pg';
import { fromDrizzle, fromKysely, fromPg, fromPrisma, SqlStore } from 'sealed-kinds/postgres';
import { Lamps } from '../../moves/lamps';
import { thrownBy } from '../../support/errors';

// A pool connects on its first query, and these tests get to none.
const pool = new Pool({ host: '127.0.0.1' });
const kysely = new Kysely({
  dialect: {
    createAdapter: () => new PostgresAdapter(),
    createDriver: () => new DummyDriver(),
    createIntrospector: (db) => new PostgresIntrospector(db),
    createQueryCompiler: () => new PostgresQueryCompiler(),
  },
});
const storeWith = (options: object, client: any = fromPg(pool)) =>
  new SqlStore(Lamps, client, { table: 'lamps', column: 'state', ...options });

it.each<[string, () => unknown]>([
  ['has no option "colum". Did you mean "column"?', () => storeWith({ colum: 'state' })],
  ['needs a name as `table`', () => storeWith({ table: undefined })],
  ['needs a name as `column`', () => storeWith({ column: '' })],
  ['needs a name as `id`', () => storeWith({ id: [] })],
  ['needs a name as `history`', () => storeWith({ history: true })],
  ['needs "array" or "record"', () => storeWith({ as: 'map' })],
  ['Wrap it in fromPg', () => storeWith({}, pool)],
  ['Wrap it in fromPg', () => storeWith({}).within(kysely as never)],
  ['fromPg needs a Pool or a Client', () => fromPg(kysely as never)],
  ['fromKysely needs a Kysely instance', () => fromKysely(pool as never)],
  ['`poolSize` of fromKysely must be a whole number', () => fromKysely(kysely, { poolSize: 0 })],
  ['fromKysely has no option "max"', () => fromKysely(kysely, { max: 5 } as never)],
  ['fromDrizzle needs a Drizzle database', () => fromDrizzle(pool as never, sql)],
  ["fromDrizzle needs `sql` from 'drizzle-orm'", () => fromDrizzle(drizzle(pool), undefined as never)],
  ['fromPrisma needs a PrismaClient', () => fromPrisma(pool as never)],
])('says: %s', (words, define) => {
  expect(thrownBy(define)).toMatchObject({ code: 'OPTION_INVALID', message: expect.stringContaining(words) });
});

it.each([undefined, null, NaN, {}, { id: undefined }, { id: { in: [1, 2] } }, [1]])(
  'refuses %j as the id of a row',
  async (id) => {
    await expect(storeWith({}).send(id as never, 'switchOn')).rejects.toMatchObject({ code: 'ROW_ID_INVALID' });
  },
);

it('says how to keep a history where it keeps none', async () => {
  await expect(storeWith({}).history(1)).rejects.toMatchObject({ code: 'HISTORY_MISSING' });
});
