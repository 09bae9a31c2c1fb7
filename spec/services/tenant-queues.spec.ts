import { randomUUID } from 'node:crypto';
import { Pool } from 'pg';
import { AfterMove, CREATE_MOVES_TABLE, Effects, type Move } from 'sealed-kinds';
import { PgBossJobs, type PgBossJobsOptions } from 'sealed-kinds/pg-boss';
import { fromPg, SqlStore } from 'sealed-kinds/postgres';
import { eventually } from '../samples/pull-requests/eventually';
import { Open, Tallies, type Tally } from '../moves/tallies';
import { TestDatabase } from './support/services';

const role = `sealed_kinds_${randomUUID().slice(0, 8)}`;
let database: TestDatabase;
let heard: string[];
const closers: (() => unknown)[] = [];

beforeEach(async () => {
  [database, heard] = [new TestDatabase(), []];
  await database.create();
  await database.query(`CREATE ROLE ${role}`);
});
afterEach(async () => {
  for (const close of closers.splice(0).reverse()) await close();
  await database.query(`DROP OWNED BY ${role}; DROP ROLE ${role}`);
  await database.drop();
});

const migrate = (schema: string) =>
  database.query(`CREATE SCHEMA IF NOT EXISTS ${schema}; SET search_path = ${schema}; ${CREATE_MOVES_TABLE};
    CREATE TABLE tallies (id int PRIMARY KEY, state jsonb);
    INSERT INTO tallies VALUES (1, '${JSON.stringify(Tallies.toStored(new Open()))}');
    GRANT USAGE ON SCHEMA ${schema} TO ${role}; GRANT ALL ON ALL TABLES IN SCHEMA ${schema} TO ${role}`);
const grant = (tables: string) =>
  database.query(`GRANT USAGE ON SCHEMA sealed_kinds_jobs TO ${role}; SET search_path = sealed_kinds_jobs;
    GRANT SELECT, INSERT, UPDATE, DELETE ON ${tables} TO ${role}`);
const queues = async () =>
  (await database.query('SELECT name FROM sealed_kinds_jobs.queue')).map(({ name }) => name).sort();

/** A tenant's pool, store and runner. Its handler fails for a move with a note. */
function tenant(schema: string, { as = 'none', ...options }: PgBossJobsOptions & { as?: string } = {}) {
  @Effects(Tallies)
  class Feed {
    @AfterMove({ event: 'add', ordered: true }) publish({ actor, note }: Move<Tally>) {
      if (note) throw new Error(note);
      heard.push(`${actor} in ${schema}`);
    }
  }
  const pool = new Pool({ connectionString: database.url, options: `-c search_path=${schema} -c role=${as}` });
  const jobs = new PgBossJobs({ pollInterval: 50, retries: 0, onError() {}, ...options });
  const effects = [new Feed()];
  const store = new SqlStore(Tallies, fromPg(pool), { table: 'tallies', column: 'state', jobs, effects });
  pool.on('error', () => {});
  closers.push(() => jobs.stop().then(() => pool.end()));
  return { jobs, pool, store, add: (note?: string) => store.as({ actor: schema, note }).send(1, 'add') };
}

const hears = (...lines: string[]) => eventually(() => expect([...heard].sort()).toEqual(lines.sort()));

it('gives each schema one queue, on which replicas that start together agree', async () => {
  const schemas = ['north', 'south', '"Far-East"'];
  for (const schema of schemas) await migrate(schema);
  const writers = schemas.map((schema) => tenant(schema, { work: false }));
  await Promise.all([...writers, ...schemas.map((schema) => tenant(schema))].map(({ jobs }) => jobs.start()));
  for (const { add } of [...writers, ...writers]) await add();
  await hears(...[...schemas, ...schemas].map((schema) => `${schema} in ${schema}`));
  expect(await queues()).toEqual(Array(3).fill(expect.stringMatching(/^([\w-]+\.)?tallies\.state$/)));
});

it('keeps tenants apart that are installed before their migrations', async () => {
  await database.query('CREATE SCHEMA north; CREATE SCHEMA south');
  const [north, south] = [tenant('north'), tenant('south')];
  await north.jobs.install();
  await south.jobs.install();
  expect(await queues()).toEqual(['south.tallies.state', 'tallies.state']);
});

it('moves a tenant to a queue of its own at start, where another took the first before it had its table', async () => {
  await database.query('CREATE SCHEMA north');
  const [north, south] = [tenant('north'), tenant('south')];
  await north.jobs.install();
  await migrate('south');
  await south.jobs.install();
  await migrate('north');
  await north.add();
  await north.jobs.start();
  await hears('north in north');
  expect(await queues()).toEqual(['north.tallies.state', 'tallies.state']);
});

it("leaves its queue to a service whose callers choose the schema, when a tenant's pool comes", async () => {
  for (const schema of ['north', 'south']) await migrate(schema);
  const service = tenant('public', { work: false });
  await service.jobs.start();
  const client = await service.pool.connect();
  for (const schema of ['north', 'south']) {
    await client.query(`BEGIN; SET LOCAL search_path = ${schema}`);
    await service.store.within(fromPg(client)).as({ actor: schema }).send(1, 'add');
    await client.query('COMMIT');
  }
  client.release();
  await tenant('north').jobs.install();
  await tenant('public').jobs.start();
  await hears('north in public', 'south in public');
});

it('keeps tenants apart that start before their schemas exist', async () => {
  await migrate('east');
  const [north, south] = [tenant('north,public'), tenant('South,public', { work: false })];
  for (const { jobs } of [north, south]) await jobs.start();
  for (const schema of ['north', 'south']) await migrate(schema);
  for (const { add } of [south, north]) await add();
  await hears('north,public in north,public');
  await tenant('south').jobs.start();
  await hears('north,public in north,public', 'South,public in south');
});

it('takes its jobs along when it is started again, where a tenant has got a table of its own since', async () => {
  await migrate('public');
  const [early, south] = [tenant('south,public', { work: false }), tenant('south,public')];
  await early.jobs.start();
  await south.jobs.start();
  await migrate('south');
  await south.jobs.start();
  await early.add();
  await south.add();
  await hears('south,public in south,public');
  await tenant('south').jobs.start();
  await eventually(() => expect(heard).toHaveLength(2));
});

it("gives the start of a row whose key was used before a place after the old row's moves", async () => {
  await migrate('north');
  const { jobs, store, add } = tenant('north', { work: false });
  await jobs.start();
  await add();
  await database.query('DELETE FROM north.sealed_kinds_moves');
  await store.start(1);
  const inOrder = `SELECT data #>> '{move,event}' AS event FROM sealed_kinds_jobs.job WHERE data ->> 'task' <> 'timer'
    ORDER BY singleton_key::int`;
  expect(await database.query(inOrder)).toEqual([{ event: 'add' }, { event: null }]);
});

it("keeps a lone schema's queue when it is renamed, and gives that of a dropped tenant to no other", async () => {
  await migrate('north');
  await tenant('north').jobs.install();
  await database.query('ALTER SCHEMA north RENAME TO west');
  await tenant('west').jobs.install();
  expect(await queues()).toEqual(['tallies.state']);

  await migrate('south');
  await tenant('south').jobs.install();
  await database.query('DROP SCHEMA west CASCADE');
  await migrate('east');
  for (const schema of ['south', 'east']) await tenant(schema).jobs.install();
  expect(await queues()).toEqual(['east.tallies.state', 'south.tallies.state', 'tallies.state']);
});

it("takes a tenant's jobs of format 2 out of the queue that all shared", async () => {
  for (const schema of ['north', 'south']) {
    await migrate(schema);
    const { jobs, add } = tenant(schema);
    await jobs.install();
    await add();
  }
  await database.query(`SET search_path = sealed_kinds_jobs; DELETE FROM subscription;
    UPDATE job SET name = 'tallies.state', singleton_key = NULL, data = data #- '{move,schema}' #- '{move,searchPath}'`);
  const both = [tenant('north'), tenant('south')];
  for (const { jobs } of both) await jobs.install();
  await both[0]!.jobs.start();
  await hears('north in north');
  await both[1]!.jobs.start();
  await hears('north in north', 'south in south');
});

it('names the schema of a failed job, which holds back no row of the same id in another', async () => {
  for (const schema of ['public', 'north', 'south']) await migrate(schema);
  const [first, south] = [tenant('public'), tenant('south')];
  await first.jobs.start();
  await south.jobs.start();
  await first.add('Away.');
  await south.add('Away.');
  const client = await first.pool.connect();
  await client.query('BEGIN; SET LOCAL search_path = north; ALTER TABLE sealed_kinds_moves ALTER position RESTART 9');
  for (const note of [undefined, 'Away.']) {
    await first.store.within(fromPg(client)).as({ actor: 'north', note }).send(1, 'add');
  }
  await client.query('COMMIT').finally(() => client.release());

  await hears('north in public');
  await eventually(async () => {
    const failed = [...(await first.jobs.failed()), ...(await south.jobs.failed())];
    expect(failed.map(({ store }) => store).sort()).toEqual([
      'north.tallies.state',
      'south.tallies.state',
      'tallies.state',
    ]);
  });
});

describe("under a role that does not own pg-boss's tables", () => {
  it('works on tables without indexes or claims, with rights for jobs alone', async () => {
    await migrate('north');
    await tenant('north').jobs.install();
    await database.query(`SET search_path = sealed_kinds_jobs; DELETE FROM subscription;
      DROP INDEX sealed_kinds_lane, sealed_kinds_method`);
    await grant('job, queue, version');
    const { jobs, add } = tenant('north', { as: role });
    await jobs.start();
    for (const note of ['Away.', undefined]) await add(note);
    const blocked = `SELECT FROM sealed_kinds_jobs.job WHERE start_after = 'infinity'`;
    await eventually(async () => expect(await database.query(blocked)).toHaveLength(1));
    await eventually(async () => jobs.discard((await jobs.failed())[0]!.id));
    await hears('north in north');
  });

  it("says who must create a second tenant's queue, and then works", async () => {
    for (const schema of ['north', 'south']) await migrate(schema);
    await tenant('north').jobs.install();
    await grant('ALL TABLES IN SCHEMA sealed_kinds_jobs');
    const { jobs, add } = tenant('south', { as: role });
    await expect(jobs.start()).rejects.toThrow('Call jobs.install() beforehand');
    await tenant('south').jobs.install();
    await jobs.start();
    await add();
    await hears('south in south');
  });
});
