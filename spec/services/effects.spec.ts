import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { AfterMove, Effects, type Move } from 'sealed-kinds';
import { PgBossJobs, type PgBossJobsOptions } from 'sealed-kinds/pg-boss';
import { TestJobs } from 'sealed-kinds/testing';
import { CreateMovesTable, KindStore } from 'sealed-kinds/typeorm';
import { DataSource } from 'typeorm';
import { PlanRow } from '../integrations/typeorm/driver';
import { eventually } from '../samples/pull-requests/eventually';
import { Charging, type Plan, Plans, Trial } from '../moves/plans';
import { bundled } from './support/programs';
import { TestDatabase } from './support/services';

let server: TestDatabase;
const closers: (() => unknown)[] = [];

beforeEach(async () => {
  server = new TestDatabase();
  await server.create();
  await server.query('CREATE TABLE machines (id int PRIMARY KEY, state jsonb)');
  const database = await new DataSource({
    type: 'postgres',
    url: server.url,
    migrations: [CreateMovesTable],
  }).initialize();
  await database.runMigrations();
  await database.destroy();
});
afterEach(async () => {
  for (const close of closers.splice(0).reverse()) await close();
  await server.drop();
});

/** A pool, a store and a runner of its own, as another process would have. */
async function replica(charge: (move: Move<Plan, Charging>) => unknown, options?: PgBossJobsOptions) {
  @Effects(Plans)
  class Billing {
    @AfterMove({ to: Charging }) charge(move: Move<Plan, Charging>) {
      return charge(move);
    }
  }
  const database = await new DataSource({
    type: 'postgres',
    url: server.url,
    entities: [PlanRow],
    poolSize: 4,
  }).initialize();
  const jobs = new PgBossJobs({ pollInterval: 100, ...options });
  const store = new KindStore(Plans, database.getRepository(PlanRow), 'state', { jobs, effects: [new Billing()] });
  closers.push(
    () => database.destroy(),
    () => jobs.stop(),
  );
  await jobs.start();
  return (id: number, state: Plan) =>
    database.transaction(async (manager) => {
      await manager.insert(PlanRow, { id, state });
      await store.within(manager).start(id);
    });
}

const tags = async () => server.query(`SELECT state ->> 'type' AS tag, count(*)::int FROM machines GROUP BY 1`);

it('lets four workers start on an empty database at once, and runs each of 200 effects on one of them', async () => {
  const charged: [worker: number, rowId: string][] = [];
  const onError = jest.fn();
  const begins = await Promise.all(
    [0, 1, 2, 3].map((worker) =>
      replica((move) => charged.push([worker, move.rowId]) && move.send('succeed'), { onError }),
    ),
  );
  await Promise.all(Array.from({ length: 200 }, (_, id) => begins[0]!(id, new Charging(500))));
  await eventually(async () => expect(await tags()).toEqual([{ tag: 'active', count: 200 }]));
  expect([charged.length, new Set(charged.map(([, rowId]) => rowId)).size, onError.mock.calls]).toEqual([200, 200, []]);
  expect(new Set(charged.map(([worker]) => worker)).size).toBeGreaterThan(1);
});

it('ends a test whose effects send events in a circle, instead of running for ever', async () => {
  @Effects(Plans)
  class Circle {
    @AfterMove({ to: Trial }) again(move: Move<Plan, Trial>) {
      return move.send('extend', new Date(8e15));
    }
  }
  const database = await new DataSource({ type: 'postgres', url: server.url, entities: [PlanRow] }).initialize();
  closers.push(() => database.destroy());
  const jobs = new TestJobs();
  await database.manager.insert(PlanRow, { id: 1, state: new Trial() });
  await new KindStore(Plans, database.getRepository(PlanRow), 'state', { jobs, effects: [new Circle()] }).start(1);
  await expect(jobs.runDue()).rejects.toMatchObject({ code: 'EFFECTS_NEVER_END' });
});

it('reports a database that is away, and fires the timeout once it is back', async () => {
  const errors: any[] = [];
  const begin = await replica(() => {}, { onError: (error) => errors.push(error) });
  await begin(1, new Trial(new Date(Date.now() + 2000)));
  await server.allowConnections(false);
  await server.dropConnections();
  await eventually(() => expect(errors.map(({ code }) => code)).toContain('JOBS_UNREACHABLE'));
  await server.allowConnections(true);
  await eventually(async () => expect(await tags()).toEqual([{ tag: 'ended', count: 1 }]));
});

it("gives a killed worker's job to another, and leaves alone an older job of a live worker", async () => {
  const taken: string[] = [];
  let finish!: () => void;
  const isSecondBack = new Promise<void>((resolve) => (finish = resolve));
  const charge = async (move: Move<Plan, Charging>) => {
    taken.push(move.rowId);
    if (move.rowId === '2') finish();
    await isSecondBack;
    await move.send('succeed');
  };
  try {
    // With its one place filled, this worker leaves the second job to the process.
    const begin = await replica(charge, { concurrency: 1 });
    await begin(1, new Charging(500));
    await eventually(() => expect(taken).toEqual(['1']));
    const doomed = spawn(process.execPath, [bundled('plans-worker'), server.url], {
      stdio: ['ignore', 'pipe', 'inherit'],
    });
    closers.push(() => doomed.kill('SIGKILL'));
    await begin(2, new Charging(500));
    await once(doomed.stdout, 'data');
    doomed.kill('SIGKILL');

    await replica(charge);
    // pg-boss's own default would take 15 minutes.
    await eventually(async () => expect(await tags()).toEqual([{ tag: 'active', count: 2 }]), 40_000);
    expect(taken).toEqual(['1', '2']);
  } finally {
    finish();
  }
});
