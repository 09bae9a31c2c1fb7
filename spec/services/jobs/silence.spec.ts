// Each test waits out the limit on silence, so they run side by side.
import { setTimeout as sleep } from 'node:timers/promises';
import { fromPg } from 'sealed-kinds/postgres';
import { eventually } from '../../samples/pull-requests/eventually';
import { Relay } from '../support/relay';
import { JOB, onCharge, Service } from './service';

function withRelay(test: (service: Service, relay: Relay, connectionString: string) => Promise<void>) {
  return () =>
    new Service().with(3, async (service) => {
      const relay = new Relay(service.database.url, 5432);
      await test(service, relay, await relay.open()).finally(() => relay.close());
    });
}
const isReported = ({ errors }: Service) =>
  eventually(() =>
    expect(errors[0]).toMatchObject({ code: 'JOBS_UNREACHABLE', message: expect.stringContaining('gone silent') }),
  );

it.concurrent(
  'reports a silent connection, and goes on with another',
  withRelay(async (service, relay, connectionString) => {
    await service.replica([], { pollInterval: 20 }, { connectionString }).jobs.start();
    relay.freeze();
    await isReported(service);
    await service.charge(3);
    await service.drained();
  }),
);

it.concurrent(
  'stops while it waits for a silent connection',
  withRelay(async (service, relay, connectionString) => {
    const { jobs } = service.replica([], {}, { connectionString, max: 1 });
    await jobs.start();
    relay.freeze();
    await jobs.stop();
    await isReported(service);
  }),
);

const ownQuery = (_: unknown, pool: any) => pool.query('SELECT 1');

it.concurrent.each([
  ["the store's call, while other connections answer", {}, (move: any) => move.send('succeed')],
  ['a query of its own, while none does', { max: 1 }, ownQuery],
  ['the same, on a pool with a timeout', { max: 1, connectionTimeoutMillis: 3000 }, ownQuery],
])('stops while a handler waits in vain for %s', (_, config, call) =>
  withRelay(async (service, relay, connectionString) => {
    await service.charge(1);
    let isStuck = false;
    const billing = onCharge('Billing', (move) => {
      relay.freeze();
      isStuck = true;
      return call(move, pool);
    });
    const { jobs, pool } = service.replica([billing], { concurrency: 1 }, { connectionString, ...config });
    await jobs.start();
    await eventually(() => expect(isStuck).toBe(true));
    await jobs.stop();
    expect(service.errors[0]).toMatchObject({ code: 'JOBS_UNREACHABLE' });
  })(),
);

it.concurrent(
  'keeps a job whose renewal is lost on a silent connection',
  withRelay(async (service, relay, connectionString) => {
    await service.charge(1);
    let runs = 0;
    const billing = onCharge('Billing', () => (runs++, relay.freeze(), sleep(22_000)));
    await service.replica([billing], { concurrency: 1 }, { connectionString }).jobs.start();
    await eventually(() => expect(runs).toBe(1));
    const isLapsed = `SELECT FROM ${JOB} job
      WHERE greatest(started_on, (to_jsonb(job) ->> 'heartbeat_on')::timestamptz) < now() - interval '15 s'`;
    await sleep(17_000);
    expect(await service.database.query(isLapsed)).toEqual([]);
    await isReported(service);
  }),
);

it.concurrent.each([
  ['goes on', false],
  ['stops', true],
])('finishes a job that fills the pool for longer than its lease, once, where the worker %s', (_, stops) =>
  withRelay(async (service) => {
    await service.charge(1);
    let [begun, ended] = [0, 0];
    const billing = onCharge('Billing', () => (begun++, pool.query('SELECT pg_sleep(17)').then(() => ended++)));
    const { jobs, pool } = service.replica([billing], { concurrency: 1 }, { max: 1 });
    await jobs.start();
    await eventually(() => expect(begun).toBe(1));
    await (stops ? jobs.stop() : service.drained());
    expect([begun, ended, await service.database.query(`SELECT id FROM ${JOB}`)]).toEqual([1, 1, []]);
  })(),
);

it.concurrent(
  'gives back the jobs of an answer that comes after it has stopped',
  withRelay(async (service) => {
    const { jobs, pool } = service.replica([], { pollInterval: 20 }, { max: 1 });
    await jobs.start();
    const only = await pool.connect();
    await service.charge(3);
    // The first round of upkeep may be what waits.
    await eventually(() => expect(pool.waitingCount).toBeGreaterThan(2));
    await jobs.stop();
    only.release();
    const sql = `SELECT state, retry_count, started_on FROM ${JOB}`;
    const untried = { state: 'retry', retry_count: 0, started_on: null };
    await eventually(async () => expect(await service.database.query(sql)).toEqual([untried, untried, untried]));
  }),
);

it.concurrent(
  'stops while a timeout waits in vain for its row',
  withRelay(async (service) => {
    const { jobs, store, pool } = service.replica([], { pollInterval: 20 });
    await jobs.install();
    await store.send(1, 'extend', new Date());
    const holder = await pool.connect();
    await holder.query('BEGIN');
    await store.within(fromPg(holder)).stateOf(1, { lock: true });
    await jobs.start();
    await eventually(async () => expect(await jobs.counts()).toMatchObject([{ due: 0, active: 1 }]));
    await jobs.stop().finally(() => holder.release(true));
    await isReported(service);
  }),
);

it.concurrent(
  'stops while it is starting on a silent connection',
  withRelay(async (service, relay, connectionString) => {
    const { jobs } = service.replica([], {}, { connectionString, max: 1 });
    await jobs.install();
    relay.freeze();
    const started = jobs.start().catch(() => 'failed');
    await jobs.stop();
    relay.cut();
    expect(await started).toBe('failed');
  }),
);

it.concurrent(
  'runs the jobs of an answer that comes late, within its concurrency and with no attempt lost',
  withRelay(async (service) => {
    await service.charge(3);
    let [running, most] = [0, 0];
    const told: boolean[] = [];
    const billing = onCharge('Billing', async ({ isLastAttempt }) => {
      told.push(isLastAttempt);
      most = Math.max(most, ++running);
      await service.database.query('SELECT pg_sleep(0.1)');
      running--;
    });
    const { jobs, pool } = service.replica([billing], { concurrency: 1, retries: 1, pollInterval: 20 }, { max: 1 });
    await jobs.start();
    const only = await pool.connect();
    await eventually(() => expect(service.errors.length).toBeGreaterThan(0));
    await eventually(() => expect(pool.waitingCount).toBeGreaterThan(2));
    only.release();
    await service.drained();
    expect([told, most]).toEqual([[false, false, false], 1]);
  }),
);
