import 'reflect-metadata';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Client, Pool } from 'pg';
import { CREATE_MOVES_TABLE, Kind, seal, stay, Variant } from 'sealed-kinds';
import { PgBossJobs } from 'sealed-kinds/pg-boss';
import { fromPg, SqlStore } from 'sealed-kinds/postgres';
import { TestJobs } from 'sealed-kinds/testing';
import { KindColumn, KindStore, TransitionRecord } from 'sealed-kinds/typeorm';
import { Column, DataSource, DeleteDateColumn, Entity, In, ManyToOne, PrimaryColumn } from 'typeorm';
import { eventually } from '../../samples/pull-requests/eventually';
import { Lamps, type Lamp, Off } from '../../moves/lamps';
import { programOf } from '../../support/pages';
import { writeFiles } from '../../support/processes';
import { TestDatabase } from '../support/services';
import { createTickets, DAY, START, Tickets } from './tickets';

const database = new TestDatabase();
const pool = new Pool({ connectionString: database.url }).on('error', () => {});
// A predefined role, which policies bind.
const guest = new Pool({ connectionString: database.url, options: '-c role=pg_monitor' }).on('error', () => {});
const OFF = `'${JSON.stringify(Lamps.toStored(new Off()))}'`;

beforeAll(() =>
  database.create().then(() => database.query(`${CREATE_MOVES_TABLE}; GRANT ALL ON sealed_kinds_moves TO pg_monitor`)),
);
afterEach(() => jest.restoreAllMocks());
afterAll(() => Promise.all([pool.end(), guest.end()]).finally(() => database.drop()));

it("completes every order whose last two parcels arrive together, by the manual's program", async () => {
  const folder = mkdtempSync(join(tmpdir(), 'parcels-'));
  writeFiles(folder, { 'parcels.ts': programOf('docs/recipes.md')['parcels.ts']! });
  const parcels = require(join(folder, 'parcels.ts')).parcelsOn(pool);
  rmSync(folder, { recursive: true });
  await database.query(`CREATE TABLE orders AS SELECT id, '{"type":"onItsWay"}'::jsonb AS state FROM generate_series(0, 19) id;
    CREATE TABLE parcels AS SELECT id, id / 2 AS order_id, '{"type":"onItsWay"}'::jsonb AS state FROM generate_series(0, 39) id`);
  await Promise.all(Array.from({ length: 40 }, (_, id) => parcels.send(id, 'arrive')));
  expect(await database.query(`SELECT id FROM orders WHERE state ->> 'type' <> 'arrived'`)).toEqual([]);
});

describe('a key that each tenant counts from 1', () => {
  const options = { table: 'counted', column: 'state' };
  beforeAll(() =>
    database.query(`CREATE TABLE counted (tenant text, id int, state jsonb, PRIMARY KEY (tenant, id));
      INSERT INTO counted VALUES ('north', 1, ${OFF}), ('south', 1, ${OFF}); GRANT ALL ON counted TO pg_monitor;
      ALTER TABLE counted ENABLE ROW LEVEL SECURITY; CREATE POLICY own ON counted USING (tenant = 'north')`),
  );

  it('is refused under `where` and `prepare`, and is warned of once under a policy alone', async () => {
    const warn = jest.spyOn(process, 'emitWarning').mockImplementation(() => {});
    const unprepared = new SqlStore(Lamps, fromPg(guest), options);
    await Promise.all([unprepared.stateOf(1), unprepared.stateOf(1)]);
    expect(warn).toHaveBeenCalledTimes(1);
    const scoped = new SqlStore(Lamps, fromPg(pool), options).where({ tenant: 'north' });
    const prepared = new SqlStore(Lamps, fromPg(guest), { ...options, prepare() {} });
    for (const store of [scoped, prepared])
      await expect(store.moves(1)).rejects.toMatchObject({ code: 'ROW_KEY_NOT_UNIQUE' });
  });

  it('works once the store names both columns', async () => {
    const store = new SqlStore(Lamps, fromPg(guest), { ...options, id: ['tenant', 'id'], prepare() {} });
    expect(await store.stateOf({ tenant: 'north', id: 1 })).toBeInstanceOf(Off);
  });
});

it('keeps a job whose row a policy hides behind a view, until its moves are deleted', async () => {
  await database.query(`${createTickets()}; INSERT INTO tickets VALUES (1, 'north');
    CREATE VIEW desk WITH (security_invoker) AS SELECT * FROM tickets; GRANT ALL ON tickets, desk TO pg_monitor`);
  const jobs = new TestJobs(START);
  const attach = jest.spyOn(jobs, 'attach');
  const store = new SqlStore(Tickets, fromPg(guest), { table: 'desk', column: 'state', jobs, effects: [] });
  const run = jest.spyOn(attach.mock.calls[0]![0], 'run');
  await store.start(1);
  await database.query('ALTER TABLE tickets ENABLE ROW LEVEL SECURITY');
  await expect(jobs.advance(DAY)).rejects.toMatchObject({ code: 'ROW_HIDDEN' });
  await database.query(`DELETE FROM sealed_kinds_moves WHERE store = 'desk.state'`);
  expect(await attach.mock.calls[0]![0].run(run.mock.lastCall![0])).toEqual([]);
});

it("compares each tenant's key with that tenant's own enum, and takes a column that was added since", async () => {
  const store = new SqlStore(Lamps, fromPg(pool), { table: 'rooms', column: 'state' });
  const client = await pool.connect();
  try {
    for (const tenant of ['east', 'west']) {
      await client.query(`BEGIN; CREATE SCHEMA ${tenant}; SET LOCAL search_path = ${tenant}; CREATE TYPE room AS ENUM ('hall');
        CREATE TABLE rooms (id room PRIMARY KEY, state jsonb, ${tenant} int); INSERT INTO rooms VALUES ('hall', ${OFF}, 7)`);
      const own = store.within(fromPg(client));
      expect(await own.where({ [tenant]: 7 }).stateOf('hall')).toBeInstanceOf(Off);
      expect(await own.stateOf('hall')).toBeInstanceOf(Off);
      await client.query('COMMIT');
    }
  } finally {
    client.release(true);
  }
});

it('fires the timeouts of a restored row on pg-boss, in their order', async () => {
  @Kind()
  abstract class Alarm {}
  @Variant(Alarm, {
    transitions: () => ({ beep: stay, ring: stay }),
    timeout: [
      { event: 'ring', after: 1500 },
      { event: 'beep', after: 0 },
    ],
  })
  class Armed extends Alarm {
    beep(): Armed {
      return this;
    }
    ring(): Armed {
      return this;
    }
  }
  const Alarms = seal(Alarm, { armed: Armed });
  @Entity('alarms')
  class AlarmRow {
    @PrimaryColumn('int') id!: number;
    @KindColumn(() => Alarms) state!: Alarm;
    @DeleteDateColumn() gone?: Date;
  }
  const source = new DataSource({ type: 'postgres', url: database.url, entities: [AlarmRow], synchronize: true });
  const rows = (await source.initialize()).getRepository(AlarmRow);
  const jobs = new PgBossJobs({ pollInterval: 20 });
  const store = new KindStore(Alarms, rows, 'state', { jobs, effects: [] });
  try {
    await jobs.install();
    await rows.save({ id: 1, state: new Armed() });
    await store.start(1);
    await rows.softDelete(1);
    await jobs.start();
    const blocked = `SELECT data ->> 'event' AS event FROM sealed_kinds_jobs.job WHERE start_after = 'infinity'`;
    await eventually(async () => expect(await database.query(blocked)).toEqual([{ event: 'ring' }]));
    await rows.restore(1);
    await eventually(async () =>
      expect(await store.moves(1)).toMatchObject([{}, { event: 'beep' }, { event: 'ring' }]),
    );
  } finally {
    await jobs.stop();
    await source.destroy();
  }
});

describe('tenants that `prepare` gives a schema', () => {
  const options = {
    table: 'bulbs',
    column: 'state',
    prepare: (client: Client, { tenant }: any) => client.query(`SET LOCAL search_path = ${tenant}, public`),
  };
  const as = (store: any, tenant: string, user = 0) => store.as({ context: { tenant, user } });
  beforeAll(async () => {
    for (const tenant of ['one', 'two']) {
      await database.query(`CREATE SCHEMA ${tenant}; CREATE TABLE ${tenant}.bulbs (id int PRIMARY KEY, state jsonb);
        INSERT INTO ${tenant}.bulbs SELECT id, '{"type":"on","$version":2,"watts":0}' FROM generate_series(1, 4) id`);
    }
  });

  it("are not held up by the many callers of a few locked rows, nor by another tenant's row with their key", async () => {
    const store = new SqlStore(Lamps, fromPg(pool), options);
    const holder = new Client(database.url);
    await holder.connect();
    await holder.query('BEGIN; SELECT FROM one.bulbs WHERE id <= 3 FOR UPDATE');
    const waiting = Array.from({ length: 30 }, (_, user) => as(store, 'one', user).send(1 + (user % 3), 'brighten'));
    try {
      const locks = `SELECT FROM pg_stat_activity WHERE datname = current_database() AND wait_event_type = 'Lock'`;
      await eventually(async () => expect((await database.query(locks)).length).toBeGreaterThanOrEqual(6));
      expect(await as(store, 'one').send(4, 'brighten')).toMatchObject({ watts: 1 });
      expect(await as(store, 'two').send(1, 'brighten')).toMatchObject({ watts: 1 });
    } finally {
      await holder.end();
      await Promise.all(waiting);
    }
  });

  it("do not read inside another's move, on a single connection", async () => {
    const client = new Client(database.url);
    await client.connect();
    const store = new SqlStore(Lamps, fromPg(client), options);
    let open!: () => void;
    const isOpen = new Promise<void>((resolve) => (open = resolve));
    const move = as(store, 'one').send(4, 'brighten', async () => open());
    const state = await isOpen.then(() => as(store, 'two').stateOf(4));
    await move.finally(() => client.end());
    expect(state).toMatchObject({ watts: 0 });
  });

  it('are warned of once where they share a history', async () => {
    const warn = jest.spyOn(process, 'emitWarning').mockImplementation(() => {});
    const columns = '(id serial, row_id text, from_state text, event text, to_state text, at timestamptz)';
    await database.query(
      `CREATE TABLE log ${columns}; CREATE TABLE one.own ${columns}; CREATE TABLE two.own ${columns}`,
    );
    for (const history of ['own', 'log']) {
      const store = new SqlStore(Lamps, fromPg(pool), { ...options, history });
      for (const tenant of ['one', 'two']) await as(store, tenant).history(1);
    }
    expect(warn.mock.calls).toEqual([[expect.stringContaining('share the history "log"'), expect.anything()]]);
  });
});

describe('where, on TypeORM', () => {
  @Entity('owners')
  class Owner {
    @PrimaryColumn('int') id!: number;
  }
  class Place {
    @Column('text') city!: string;
  }
  @Entity('lamp_moves')
  class LampMove extends TransitionRecord {}
  @Entity('lamps')
  class LampRow {
    @PrimaryColumn('int') id!: number;
    @Column('text', {
      name: 'tenant_id',
      transformer: { to: (id) => `t-${id}`, from: (text) => Number(text.slice(2)) },
    })
    tenantId!: number;
    @Column(() => Place) place!: Place;
    @ManyToOne(() => Owner) owner!: Owner;
    @KindColumn(() => Lamps, { history: () => LampMove }) state!: Lamp;
  }
  const source = new DataSource({
    type: 'postgres',
    url: database.url,
    entities: [Owner, LampRow, LampMove],
    synchronize: true,
  });
  const store = new KindStore(Lamps, source.getRepository(LampRow), 'state');
  beforeAll(async () => {
    await source.initialize();
    for (const id of [1, 2]) {
      const owner = await source.getRepository(Owner).save({ id });
      await source
        .getRepository(LampRow)
        .save({ id, tenantId: id, place: { city: `city ${id}` }, owner, state: new Off() });
    }
  });
  afterAll(() => source.destroy());

  it.each<[string, any]>([
    ['a property, through its transformer', { tenantId: 1 }],
    ['an embedded entity', { place: { city: 'city 1' } }],
    ["a relation's key", { owner: { id: 1 } }],
    ['a related entity', { owner: Object.assign(new Owner(), { id: 1 }) }],
  ])('takes %s', async (_, conditions) => {
    const own = store.where(conditions);
    expect(await own.history(1)).toEqual([]);
    await expect(own.history(2)).rejects.toMatchObject({ code: 'ROW_NOT_FOUND' });
  });

  it("refuses a column's own name, a find operator, and an entity without its key", async () => {
    const read = (conditions: any) => store.where(conditions).stateOf(1);
    await expect(read({ tenant_id: 1 })).rejects.toThrow('Did you mean "tenantId"?');
    for (const conditions of [{ tenantId: In([1]) }, { owner: new Owner() }])
      await expect(read(conditions)).rejects.toMatchObject({ code: 'WHERE_INVALID' });
  });
});
