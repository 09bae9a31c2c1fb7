import { setImmediate } from 'node:timers/promises';
import { Pool } from 'pg';
import { AfterMove, CREATE_MOVES_TABLE, Effects, type Move } from 'sealed-kinds';
import { PgBossJobs } from 'sealed-kinds/pg-boss';
import { fromPg, SqlStore } from 'sealed-kinds/postgres';
import { eventually } from '../samples/pull-requests/eventually';
import { orderBehaviour } from '../moves/order-behaviour';
import { Open, Tallies, type Tally } from '../moves/tallies';
import { clients, sqlDriver, useClient } from './postgres/clients';
import { TestDatabase } from './support/services';

const MACHINES = { table: 'machines', column: 'state' };

describe.each(Object.keys(clients))('on %s', (name) => {
  const connected = useClient(name, new TestDatabase());
  orderBehaviour(
    sqlDriver(connected, (kind, client, options) => new SqlStore(kind, client, { ...MACHINES, ...options })),
  );
});

it('lets three replicas work off the backlog of one row in order, without polling or reading it again for each job', async () => {
  const MOVES = 400;
  const database = new TestDatabase();
  await database.create();
  const [tried, heard] = [new Set<number>(), [] as string[]];
  @Effects(Tallies)
  class Feed {
    @AfterMove({ event: 'add', ordered: true }) async publish({ after }: Move<Tally>) {
      const { count } = after as Open;
      if (count % 7 === 0 && !tried.has(count) && tried.add(count)) throw new Error('Away.');
      heard.push(`begin ${count}`);
      await setImmediate();
      heard.push(`end ${count}`);
    }
  }
  const replicas = [0, 1, 2].map(() => {
    const pool = new Pool({ connectionString: database.url }).on('error', () => {});
    const jobs = new PgBossJobs({ pollInterval: 3_600_000, retryDelay: 0, onError() {} });
    return { pool, jobs, store: new SqlStore(Tallies, fromPg(pool), { ...MACHINES, jobs, effects: [new Feed()] }) };
  });
  const close = () => Promise.all(replicas.splice(0).map(({ jobs, pool }) => jobs.stop().then(() => pool.end())));
  try {
    await database.query(`CREATE TABLE machines (id int PRIMARY KEY, state jsonb); ${CREATE_MOVES_TABLE}`);
    await database.query('INSERT INTO machines VALUES (1, $1)', [Tallies.toStored(new Open())]);
    await replicas[0]!.jobs.install();
    for (let move = 0; move < MOVES; move++) await replicas[0]!.store.send(1, 'add');
    await Promise.all(replicas.map(({ jobs }) => jobs.start()));
    await eventually(() => expect(heard.length).toBe(2 * MOVES));
    expect(heard).toEqual(Array.from({ length: MOVES }, (_, at) => [`begin ${at + 1}`, `end ${at + 1}`]).flat());

    // A connection hands in its statistics as it ends.
    await close();
    const sql = `SELECT sum(idx_scan)::int AS scans, sum(idx_tup_read)::int AS entries FROM pg_stat_user_indexes
      JOIN pg_inherits ON inhrelid = indexrelid WHERE inhparent::regclass::text LIKE '%.sealed_kinds_%'`;
    await eventually(async () => expect((await database.query(sql))[0].scans).toBeGreaterThan(MOVES));
    expect((await database.query(sql))[0].entries).toBeLessThan(100 * MOVES);
  } finally {
    await close();
    await database.drop();
  }
});
