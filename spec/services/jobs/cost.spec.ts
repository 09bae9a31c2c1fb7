import { setTimeout as sleep } from 'node:timers/promises';
import type { Pool } from 'pg';
import { fromPg } from 'sealed-kinds/postgres';
import { eventually } from '../../samples/pull-requests/eventually';
import { DAY } from '../../moves/plans';
import { JOB, onCharge, Service } from './service';

/** The manual's figures are for 1,000,000. */
const WAITING = Number(process.env.WAITING_JOBS ?? 50_000);

describe('the statements for one effect', () => {
  it.each([
    ['one handler', 1, false],
    ['three handlers', 3, false],
    ['two ordered handlers', 2, true],
  ])('are at most two with %s, also where no two jobs end together', (_, handlers, ordered) =>
    new Service().with(100, async (service) => {
      await service.charge(100);
      let runs = 0;
      const effects = Array.from({ length: handlers }, (_, at) => onCharge(`Handler${at}`, () => runs++, ordered));
      const { jobs, statements } = service.replica(effects, { concurrency: 1 });
      await jobs.start();
      statements.length = 0;
      await service.drained();
      expect([runs, service.errors]).toEqual([100 * handlers, []]);
      expect(statements.length).toBeLessThanOrEqual(2 * runs);
    }),
  );
});

/** The blocks of pg-boss's tables and their indexes that some work reads, on a pool of one. */
async function blocksFor(pool: Pool, work: () => Promise<unknown>): Promise<number> {
  async function total(): Promise<number> {
    await pool.query('SELECT pg_stat_force_next_flush()');
    const { rows } = await pool.query(`SELECT sum(pg_stat_get_blocks_fetched(oid)) AS blocks FROM pg_class
      WHERE relnamespace = 'sealed_kinds_jobs'::regnamespace`);
    return Number(rows[0].blocks);
  }
  const before = await total();
  await work();
  return (await total()) - before;
}

/** Copies real jobs: first the timeouts, then a tenth as many moves that are due, effects that failed and effects blocked. */
function blocksAt(waiting: number, statistics: string, ordered: boolean): Promise<Record<string, number>> {
  return new Service().with(2, async (service) => {
    const { database } = service;
    let runs = 0;
    const effects = [onCharge('Billing', () => void (++runs === 20 && jobs.stop()), ordered)];
    const { jobs, store, pool } = service.replica(effects, {}, { max: 1 });
    await jobs.install();
    await store.send(1, 'extend', new Date(Date.now() + 365 * DAY));
    await store.send(2, 'charge', 500);
    const [{ table }] = await database.query(`SELECT DISTINCT tableoid::regclass::text AS table FROM ${JOB}`);
    await database.query(`ALTER TABLE ${table} SET (autovacuum_enabled = false);
      CREATE TABLE real AS SELECT name, data, start_after FROM ${JOB}; TRUNCATE ${JOB}`);
    const copy = (count: number, where: string, { data = '{}', state = 'created', at = 'start_after' } = {}) =>
      database.query(`INSERT INTO ${JOB} (name, data, singleton_key, state, start_after, completed_on)
        SELECT name, jsonb_set(data, '{move,rowId}', to_jsonb(n::text)) || '${data}', '5', '${state}', ${at},
          ${state === 'failed' ? 'clock_timestamp()' : 'NULL'}
        FROM real, generate_series(1, ${count}) n WHERE ${where}`);
    const [isCharge, data] = [`data #>> '{move,event}' = 'charge'`, '{"task":"effect","handler":"Other"}'];

    await copy(waiting, `data ->> 'task' = 'timeout'`);
    if (statistics === 'stale') await database.query(`ANALYZE ${JOB}`);
    await copy(waiting / 10, isCharge, { at: 'clock_timestamp()' });
    await copy(waiting / 10, isCharge, { data, state: 'failed' });
    await copy(waiting / 10, isCharge, { data, at: `'infinity'` });
    await database.query(`UPDATE ${JOB} SET output = jsonb_build_object('heldBy', (SELECT id FROM ${JOB} WHERE state = 'failed'
      ORDER BY completed_on DESC LIMIT 1)) WHERE start_after = 'infinity'`);
    await database.query(`VACUUM ${statistics === 'fresh' ? 'ANALYZE' : ''} ${JOB}`);
    const [first, second] = await jobs.failed({ limit: 2 });

    const blocks = {
      failed: await blocksFor(pool, () => jobs.failed()),
      discard: await blocksFor(pool, () => jobs.discard(first!.id)),
      // A worker that is stopped at once has done one round of upkeep.
      upkeep: await blocksFor(pool, () => jobs.start().then(() => jobs.stop())),
      drain: await blocksFor(pool, async () => {
        await jobs.start();
        await eventually(() => expect(runs).toBeGreaterThanOrEqual(20));
        await jobs.stop();
      }),
      retry: await blocksFor(pool, () => jobs.retry(second!.id)),
    };
    expect(service.errors).toEqual([]);
    return { ...blocks, drain: (blocks.drain - blocks.upkeep) / runs };
  });
}

it.each([
  ['fresh', false],
  ['stale', true],
  ['no', true],
])(
  'reads at most three times the blocks in a large queue, with %s statistics',
  async (statistics, ordered) => {
    const [small, large] = [await blocksAt(1000, statistics, ordered), await blocksAt(WAITING, statistics, ordered)];
    if (process.env.WAITING_JOBS) console.table({ small, large });
    expect(Object.keys(small).filter((work) => !(large[work]! <= 3 * small[work]!))).toEqual([]);
  },
  Math.max(120_000, WAITING),
);

it("stops asking after a caller's transaction once it has ended", () =>
  new Service().with(1, async (service) => {
    const { jobs, store, pool, statements } = service.replica([], { pollInterval: 3_600_000 });
    await jobs.start();
    const client = await pool.connect();
    await client.query('BEGIN');
    await store.within(fromPg(client)).send(1, 'charge', 500);
    await client.query('ROLLBACK').finally(() => client.release());
    await eventually(async () => {
      statements.length = 0;
      await sleep(200);
      expect(statements).toEqual([]);
    }, 10_000);
  }));

it("does not read the timeouts of a row's later visits for each of its moves", () =>
  new Service().with(1, async (service) => {
    const { jobs, store, pool } = service.replica([], {}, { max: 1 });
    await jobs.install();
    for (let days = 1; days <= 600; days++) await store.send(1, 'extend', new Date(Date.now() + days * DAY));
    await service.database.query(`ANALYZE ${JOB}`);
    await jobs.start();
    await eventually(async () => expect(await service.database.query(`SELECT id FROM ${JOB}`)).toHaveLength(1));
    await jobs.stop();
    await pool.query('SELECT pg_stat_force_next_flush()');
    // Live rows, since how often a dead entry is read depends on the server's other transactions.
    const sql = `SELECT sum(idx_tup_fetch)::int AS fetched FROM pg_stat_user_tables WHERE schemaname = 'sealed_kinds_jobs'`;
    const { fetched } = (await pool.query(sql)).rows[0];
    expect(fetched).toBeGreaterThan(600);
    expect(fetched).toBeLessThan(50 * 600);
  }));

it('does not walk over all that it has done of a backlog for each job, and still finds a job behind it', () =>
  new Service().with(100, async (service) => {
    const { database } = service;
    const charged: string[] = [];
    const billing = onCharge('Billing', async ({ rowId }) => {
      charged.push(rowId);
      const commitLate = `UPDATE ${JOB} SET start_after = now() - interval '1 day' WHERE data #>> '{move,rowId}' = '100'`;
      if (charged.length === 98) await database.query(commitLate);
      if (charged.length === 100) void jobs.stop();
    });
    const { jobs, pool } = service.replica([billing], { concurrency: 1, pollInterval: 3_600_000 }, { max: 1 });
    await service.charge(100);
    const [{ table }] = await database.query(`SELECT DISTINCT tableoid::regclass::text AS table FROM ${JOB}`);
    await database.query(`ALTER TABLE ${table} SET (autovacuum_enabled = false);
      INSERT INTO ${JOB} (name, start_after)
      SELECT (SELECT min(name) FROM ${JOB}), now() - n * interval '1 s' - interval '1 hour' FROM generate_series(1, 50000) n;
      DELETE FROM ${JOB} WHERE data IS NULL`);

    const blocks = await blocksFor(pool, async () => {
      await jobs.start();
      await eventually(() => expect(charged).toHaveLength(100), 20_000);
      await jobs.stop();
    });
    // The dead entries fill over 800 blocks.
    expect(blocks / 100).toBeLessThan(300);
  }));

it("has a queue vacuumed after a fixed number of jobs, unless its table has settings of the user's", () =>
  new Service().with(1, async (service) => {
    await service.charge(1);
    const sql = `SELECT oid::regclass::text AS table, reloptions FROM pg_class WHERE oid = (SELECT tableoid FROM ${JOB})`;
    const [{ table, reloptions }] = await service.database.query(sql);
    expect(reloptions).toContain('autovacuum_vacuum_scale_factor=0');
    await service.database.query(`ALTER TABLE ${table} SET (autovacuum_vacuum_scale_factor = 0.5)`);
    await service.replica([]).jobs.install();
    expect((await service.database.query(sql))[0].reloptions).toContain('autovacuum_vacuum_scale_factor=0.5');
  }));
