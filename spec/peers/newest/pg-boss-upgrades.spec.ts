import { cpSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { PgBossJobs } from 'sealed-kinds/pg-boss';
import { SqlStore } from 'sealed-kinds/postgres';
import { eventually } from '../../samples/pull-requests/eventually';
import { clients } from '../../services/postgres/clients';
import { Doors, type DoorsOptions, doorTables } from '../../services/support/doors';
import { bundled } from '../../services/support/programs';
import { useDoors } from '../../services/support/use-doors';
import { node, scratchFolder } from '../../support/processes';
import { folderOf, link } from '../sets';

const { database, role, service, rings, hears } = useDoors();
const inSchema = (sql: string) => database.query(`SET search_path = sealed_kinds_jobs; ${sql}`);
const columnOf = async (sql: string) => (await database.query(sql)).map((row) => Object.values(row)[0]);
const version = async () => (await columnOf('SELECT version FROM sealed_kinds_jobs.version'))[0] as number;
const owners = () => columnOf(`SELECT DISTINCT tableowner FROM pg_tables WHERE schemaname = 'sealed_kinds_jobs'`);
const openDoors = () => columnOf(`SELECT id FROM doors WHERE state ->> 'type' = 'open' ORDER BY id`);
const shareDoors = () => database.query(`GRANT ALL ON ALL TABLES IN SCHEMA public TO ${role}`);

const on10 = bundled('doors-replica', null);
const folder = scratchFolder('earliest');
const onEarliest = join(folder, 'replica.js');
cpSync(on10, onEarliest);
link(folder, 'pg-boss', folderOf('pg-boss-earliest'));
afterAll(() => rmSync(folder, { recursive: true }));

/** Runs a replica that opens a range of doors, and gives its failures. */
const replica = async (program: string, options: DoorsOptions, first = 1, last = 0) =>
  (await node([program, database.url, JSON.stringify(options), `${first}`, `${last}`])).output;

describe('the jobs that ffbd080 wrote on pg-boss 10', () => {
  const dump = readFileSync(join(__dirname, 'jobs-of-ffbd080.sql'), 'utf8');
  const names = ['doors.state', 'back doors'];
  const allJobs = () =>
    database.query(`SELECT id, data, state, singleton_key, output, retry_limit, retry_count, retry_delay, retry_backoff,
      start_after, created_on, started_on, completed_on, keep_until FROM sealed_kinds_jobs.job ORDER BY id`);

  describe('as a superuser', () => {
    beforeEach(() => database.query(dump));

    it('run once each, when replicas start together', async () => {
      const replicas = [1, 2, 3].map(() => service({ names }));
      await Promise.all(replicas.map(({ jobs }) => jobs.start()));
      await hears(2, 3, 4, 5);
      await eventually(async () => expect(await openDoors()).toEqual([]));

      const { jobs } = replicas[0]!;
      const failed = await jobs.failed();
      expect(failed).toMatchObject([{ rowId: '1', attempts: 1, reason: 'Error: The bell is broken.' }]);
      expect(await jobs.retry(failed[0]!.id)).toBe(true);
      await eventually(async () => expect(await allJobs()).toEqual([]));
      expect(await rings()).toEqual([1, 2, 3, 4, 5].map((id) => ({ id, store: names[id === 5 ? 1 : 0] })));
      expect(await columnOf(`SELECT row_id FROM sealed_kinds_moves WHERE event = 'close'`)).toHaveLength(5);
      expect(replicas.flatMap(({ errors }) => errors)).toEqual([]);
    });

    it('run where Drizzle 1.0 on postgres.js stored them as strings', async () => {
      await inSchema(
        `UPDATE job SET data = to_jsonb('{"task":' || (data -> 'task')::text || ',' || substr((data - 'task')::text, 2))`,
      );
      await service({ names }).jobs.start();
      await hears(2, 3, 4, 5);
    });

    it("are carried as they are, with blocked jobs, other stores' jobs and tenants' claims", async () => {
      await inSchema(`INSERT INTO subscription (name, event) VALUES ('back doors', '["back doors", "public", "false"]');
        UPDATE job SET start_after = 'infinity', singleton_key = '7', output = '{"heldBy":null}', retry_count = 2
        WHERE name = 'back doors'`);
      const before = await allJobs();
      await service().jobs.install();
      expect(await version()).toBeGreaterThan(24);
      expect(await allJobs()).toEqual(before);
      const claimed = `SELECT FROM sealed_kinds_jobs.subscription JOIN sealed_kinds_jobs.job USING (name)
        WHERE event LIKE '["back doors"%'`;
      expect(await database.query(claimed)).toHaveLength(2);
    });

    it.each(Object.keys(clients))('are carried over on %s', async (library) => {
      const before = await allJobs();
      const client = await clients[library]!(database.url);
      const jobs = new PgBossJobs();
      new SqlStore(Doors, client.adapt(client.native), { table: 'doors', column: 'state', jobs, effects: [] });
      await jobs.install().finally(() => client.close());
      expect(await version()).toBeGreaterThan(24);
      expect(await allJobs()).toEqual(before);
    });

    it('stay in their queue on 10 where its name is doubtful but worked, and are found on 12', async () => {
      const names = ['a\\\\b'];
      await database.query(`SELECT sealed_kinds_jobs.create_queue($1, '{}')`, names);
      expect(await replica(on10, { names, work: false }, 6, 6)).toBe('');
      const queues = `SELECT DISTINCT name FROM sealed_kinds_jobs.job WHERE data #>> '{move,rowId}' = '6'`;
      expect(await columnOf(queues)).toEqual(names);
      await service({ names }).jobs.start();
      await hears(6);
    });

    it('keep a lease that has not ended', async () => {
      await inSchema(`UPDATE job SET started_on = now() WHERE state = 'active'`);
      await service({ names }).jobs.start();
      await eventually(async () => expect(await openDoors()).toEqual([]));
      await hears(3, 4, 5);
      expect(await allJobs()).toContainEqual(
        expect.objectContaining({ state: 'active', retry_count: 0, output: null }),
      );
      await inSchema(
        `UPDATE job SET started_on = now() - interval '1 min', heartbeat_on = NULL WHERE state = 'active'`,
      );
      await service({ names }).jobs.start();
      await hears(2, 3, 4, 5);
    });

    it('are migrated by their owner alone, after which the rights of another role still hold', async () => {
      await shareDoors();
      await inSchema(`GRANT USAGE ON SCHEMA sealed_kinds_jobs TO ${role};
        GRANT SELECT, INSERT, UPDATE, DELETE ON job, queue TO ${role}; GRANT SELECT (version) ON version TO ${role};
        ALTER DEFAULT PRIVILEGES REVOKE EXECUTE ON FUNCTIONS FROM PUBLIC`);
      const { jobs, open } = service({ names: [...names, 'later'], role });
      await expect(jobs.start()).rejects.toThrow(/older pg-boss.*Call jobs.install\(\) beforehand under the role/);
      await service({ names: ['later'] }).jobs.install();
      await jobs.start();
      await open(6, 2);
      await hears(2, 3, 4, 5, 6);
    });

    it.each([
      [`INSERT INTO schedule (name, cron) VALUES ('doors.state', '* * * * *')`, 'rows in "schedule"'],
      [`INSERT INTO archive SELECT * FROM job`, 'rows in "archive"'],
      [`SELECT create_queue('mail', '{"policy":"singleton"}')`, 'the queue "mail"'],
      [`SELECT create_queue('mail', '{}'); INSERT INTO job (name, data) VALUES ('mail', '{}')`, 'the queue "mail"'],
      [`INSERT INTO subscription (name, event) VALUES ('doors.state', 'paid')`, 'a subscription to "paid"'],
      [`CREATE VIEW backlog AS SELECT count(*) FROM job`, 'Drop your own views'],
    ])('are left alone after %s', async (change, reason) => {
      await inSchema(change);
      const before = await allJobs();
      await expect(service().jobs.install()).rejects.toThrow(reason);
      expect([await version(), await allJobs()]).toEqual([24, before]);
    });
  });

  it.each([
    ['that role', role],
    ['a superuser', 'none'],
  ])('stay with a role that owns only their schema, when %s installs', async (_, installer) => {
    await database.query(`CREATE SCHEMA sealed_kinds_jobs AUTHORIZATION ${role}; GRANT CREATE ON SCHEMA public TO ${role};
      SET ROLE ${role}; ${dump.replace('CREATE SCHEMA sealed_kinds_jobs;', '')};
      CREATE TABLE sealed_kinds_jobs.notes AS SELECT 'mine' AS note`);
    await service({ names: ['later'], role: installer }).jobs.install();
    await service({ names, role }).jobs.start();
    await hears(2, 3, 4, 5);
    expect([await owners(), await columnOf('TABLE sealed_kinds_jobs.notes')]).toEqual([[role], ['mine']]);
  });
});

describe('beside a replica', () => {
  beforeEach(() => database.query(doorTables(20_000)));
  const isBusy = () => eventually(async () => expect((await rings()).length).toBeGreaterThan(20));
  const hearsOfEachOpenDoor = async () => {
    // A job that the old replica had in hand comes back when its lease ends, and may have rung already.
    await inSchema(`UPDATE job SET started_on = now() - interval '1 min', heartbeat_on = NULL WHERE state = 'active';
      DELETE FROM public.rings WHERE id::text IN (SELECT data #>> '{move,rowId}' FROM job WHERE state = 'active')`);
    await service().jobs.start();
    await hears(...((await openDoors()) as number[]));
  };

  it('that is still on 10, each move fails or has its effect, and the replica cannot start again', async () => {
    const failures = replica(on10, {}, 1, 20_000);
    await isBusy();
    await Promise.all([1, 2].map(() => service().jobs.install()));
    expect((await failures).trim().split('\n')).toEqual(
      Array(4).fill(expect.stringContaining('replace this replica too')),
    );
    await hearsOfEachOpenDoor();
    expect(await replica(on10, {})).toMatch(/PEER_UNSUPPORTED.*tables of a later pg-boss.*Install pg-boss 12/);
  });

  it('on the earliest 12, the tables are migrated, and that replica works on and starts again', async () => {
    const indexes = (schema: string) =>
      columnOf(`SELECT replace(indexdef, '${schema}', '') FROM pg_indexes WHERE schemaname = '${schema}'
        AND tablename IN ('job', (SELECT table_name FROM ${schema}.queue)) ORDER BY indexname`);
    const failures = replica(onEarliest, {}, 1, 400);
    await isBusy();
    const earliest = await version();
    await Promise.all([1, 2].map(() => service().jobs.install()));
    expect(await version()).toBeGreaterThan(earliest);
    expect(await failures).toBe('');
    expect(await replica(onEarliest, { work: false }, 401, 401)).toBe('');
    expect(await openDoors()).toHaveLength(401);
    await hearsOfEachOpenDoor();

    await service({ schema: 'fresh_jobs' }).jobs.install();
    expect(await indexes('sealed_kinds_jobs')).toEqual(await indexes('fresh_jobs'));
  });
});

it('says who must migrate the tables of an earlier 12', async () => {
  await database.query(doorTables(1));
  await replica(onEarliest, { work: false });
  await shareDoors();
  await inSchema(
    `GRANT USAGE ON SCHEMA sealed_kinds_jobs TO ${role}; GRANT ALL ON ALL TABLES IN SCHEMA sealed_kinds_jobs TO ${role}`,
  );
  await expect(service({ role }).jobs.start()).rejects.toThrow('Call jobs.install() beforehand');
});
