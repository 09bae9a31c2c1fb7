import 'reflect-metadata';
import { Pool } from 'pg';
import { AfterMove, CREATE_MOVES_TABLE, Effects, type Move } from 'sealed-kinds';
import { PgBossJobs } from 'sealed-kinds/pg-boss';
import { fromPg, SqlStore } from 'sealed-kinds/postgres';
import { TestJobs } from 'sealed-kinds/testing';
import { CreateMovesTable, KindColumn, KindStore, TransitionRecord } from 'sealed-kinds/typeorm';
import { DataSource, Entity, PrimaryColumn } from 'typeorm';
import { TestDatabase } from '../support/services';
import { diaryOf } from './drivers';
import { createTickets, DAY, START, type Ticket, Tickets } from './tickets';

// Where `sealed_kinds_moves` is, for a data source or a store whose schema is not on the `search_path`.

@Entity('ticket_moves')
class TicketMove extends TransitionRecord {}

@Entity('tickets')
class TicketRow {
  @PrimaryColumn('int') id!: number;
  @KindColumn(() => Tickets, { history: () => TicketMove }) state!: Ticket;
}

@Entity('tickets', { schema: 'billing' })
class BillingRow {
  @PrimaryColumn('int') id!: number;
  @KindColumn(() => Tickets) state!: Ticket;
}

const ROLE = `sealed_kinds_${crypto.randomUUID().slice(0, 8)}`;
const AS_ROLE = `-c role=${ROLE}`;
const ODD = `Shop's $& 2`;
let database: TestDatabase;
let closers: (() => Promise<unknown>)[];

beforeEach(async () => {
  [database, closers] = [new TestDatabase(), []];
  await database.create();
  await database.query(`CREATE ROLE ${ROLE}; REVOKE CREATE ON SCHEMA public FROM PUBLIC`);
  for (const schema of ['app', 'billing', `"${ODD}"`]) {
    await database.query(`CREATE SCHEMA ${schema} AUTHORIZATION ${ROLE}; SET ROLE ${ROLE}; SET search_path = ${schema};
      ${createTickets()}; INSERT INTO tickets VALUES (1);
      CREATE TABLE ticket_moves (id bigserial, row_id text, from_state text, event text, to_state text, at timestamptz)`);
  }
});
afterEach(async () => {
  for (const close of closers.reverse()) await close();
  await database.query(`DROP OWNED BY ${ROLE} CASCADE; DROP ROLE ${ROLE}`);
  await database.drop();
});

async function connect(schema: string, options = ''): Promise<DataSource> {
  const entities = [TicketRow, TicketMove, BillingRow];
  const source = new DataSource({ type: 'postgres', url: database.url, schema, extra: { options }, entities });
  closers.push(() => source.destroy());
  return source.initialize();
}

const migrate = (source: DataSource, way: 'up' | 'down' = 'up') =>
  source.transaction((manager) => new CreateMovesTable()[way](manager.queryRunner!));

const storeOn = (source: DataSource, options: object = {}, row: typeof TicketRow = TicketRow) =>
  new KindStore(Tickets, source.getRepository(row), 'state', { jobs: new TestJobs(START), effects: [], ...options });

function sqlStoreOn(schema: string, options = '') {
  const pool = new Pool({ connectionString: database.url, options }).on('error', () => {});
  closers.push(() => pool.end());
  return new SqlStore(Tickets, fromPg(pool), { schema, table: 'tickets', column: 'state', jobs: new TestJobs(START) });
}

/** For each schema that has the table, the `store` of its moves. */
async function recorded(): Promise<Record<string, string[]>> {
  const found: Record<string, string[]> = {};
  for (const { schemaname } of await database.query(`SELECT * FROM pg_tables WHERE tablename = 'sealed_kinds_moves'`)) {
    const moves = await database.query(`SELECT store FROM "${schemaname}".sealed_kinds_moves ORDER BY position`);
    found[schemaname] = moves.map(({ store }) => store);
  }
  return found;
}

const APP = 'app.tickets.state';

it.each(['app', ODD])(
  'keeps moves, keys and timeouts in the schema %s, under a role that owns no more',
  async (name) => {
    const source = await connect(name, AS_ROLE);
    await migrate(source);
    await migrate(source);
    const jobs = new TestJobs(START);
    const store = storeOn(source, { jobs });
    await source.transaction(async (manager) => {
      const before = await manager.query('SHOW search_path');
      await store.within(manager).start(1);
      await store.within(manager).as({ key: 'once' }).send(1, 'note');
      expect(await manager.query('SHOW search_path')).toEqual(before);
    });
    expect(await store.as({ key: 'once' }).send(1, 'note')).toMatchObject({ notes: 1 });
    await jobs.advance(10 * DAY);
    expect(await diaryOf(store)).toEqual(['start 0', 'note 0', 'remind 1', 'remind 2', 'expire 10']);
    expect(await store.history(1)).toHaveLength(4);
    await database.query(`UPDATE "${name}".tickets SET state = DEFAULT`);
    await store.start(1);
    expect(await recorded()).toEqual({ [name]: Array(6).fill(`${name}.tickets.state`) });
    await migrate(source, 'down');
    expect(await recorded()).toEqual({});
  },
);

it('runs effects and timeouts on PgBossJobs there', async () => {
  await database.query(`GRANT CREATE ON DATABASE ${new URL(database.url).pathname.slice(1)} TO ${ROLE}`);
  const source = await connect('app', AS_ROLE);
  await migrate(source);
  let report!: (outcome: unknown) => void;
  const outcome = new Promise((resolve) => (report = resolve));
  @Effects(Tickets)
  class Closer {
    @AfterMove({ event: 'ring' }) async close(move: Move<typeof Tickets>) {
      report(await move.send('resolve', true));
    }
  }
  const jobs = new PgBossJobs({ pollInterval: 20, onError: report });
  const store = storeOn(source, { jobs, effects: [new Closer()] });
  closers.push(() => jobs.stop());
  await jobs.start();
  await store.send(1, 'snooze', new Date());
  expect(await outcome).toBeInstanceOf(Tickets.variants.closed);
  expect(await recorded()).toEqual({ app: [APP, APP, APP] });
});

it('takes no more statements for a move than with the table on the path', async () => {
  const statementsOn = async (source: DataSource) => {
    await migrate(source);
    const store = storeOn(source);
    await store.start(1);
    const log = jest.spyOn(source.logger, 'logQuery');
    await store.send(1, 'note');
    return log.mock.calls.length;
  };
  const offPath = await statementsOn(await connect('app'));
  expect(await statementsOn(await connect('billing', '-c search_path=billing'))).toBe(offPath);
});

it('goes on with a table on the path, where the migration runs again and where the schema gets one too', async () => {
  await database.query(`${CREATE_MOVES_TABLE};
    INSERT INTO sealed_kinds_moves (store, row_id, id, event, to_state, key, result, at)
    VALUES ('${APP}', '1', gen_random_uuid(), 'note', 'open', 'old', '{"type":"open","notes":7}', now())`);
  const source = await connect('app');
  await migrate(source);
  expect(await recorded()).toEqual({ public: [APP] });
  await database.query(`SET search_path = app; ${CREATE_MOVES_TABLE}`);
  await migrate(source);
  expect(await storeOn(source).as({ key: 'old' }).send(1, 'note')).toMatchObject({ notes: 7 });
  await storeOn(source).send(1, 'note');
  expect(await recorded()).toEqual({ public: [APP, APP], app: [] });
  await migrate(source, 'down');
  expect(await recorded()).toEqual({ app: [] });
});

it('gives each data source its own table, which serves all its entities, also once the path has one', async () => {
  const [app, odd] = [await connect('app'), await connect(ODD)];
  for (const source of [app, odd]) await migrate(source);
  await database.query(CREATE_MOVES_TABLE);
  for (const source of [app, odd]) await storeOn(source, { name: 'tickets' }).start(1);
  await storeOn(app, {}, BillingRow).start(1);
  expect(await recorded()).toEqual({ public: [], app: ['tickets', 'billing.tickets.state'], [ODD]: ['tickets'] });
  await migrate(odd, 'down');
  expect(Object.keys(await recorded()).sort()).toEqual(['app', 'public']);
});

it("passes over another service's table on the path, which the role may not use", async () => {
  await database.query(CREATE_MOVES_TABLE);
  const source = await connect('app', AS_ROLE);
  await migrate(source);
  await storeOn(source).start(1);
  await sqlStoreOn('app').send(1, 'note');
  expect(await recorded()).toEqual({ public: [], app: [APP, APP] });
});

it("moves an entity of another schema, where the data source's is closed to the role", async () => {
  await database.query(`CREATE SCHEMA closed; ${CREATE_MOVES_TABLE}; GRANT ALL ON sealed_kinds_moves TO ${ROLE}`);
  await storeOn(await connect('closed', AS_ROLE), {}, BillingRow).start(1);
  expect(await recorded()).toEqual({ public: ['billing.tickets.state'] });
});

it('lets a SqlStore find a table that was made by hand in its schema, and stay with it once the path has one', async () => {
  await database.query(`SET ROLE ${ROLE}; SET search_path = app; ${CREATE_MOVES_TABLE}`);
  const store = sqlStoreOn('app', AS_ROLE);
  await store.start(1);
  await database.query(CREATE_MOVES_TABLE);
  await store.send(1, 'note');
  await sqlStoreOn('app').send(1, 'note');
  expect(await diaryOf(sqlStoreOn('app'))).toEqual(['start 0', 'note 0', 'note 0']);
  expect(await recorded()).toEqual({ public: [], app: [APP, APP, APP] });
});
