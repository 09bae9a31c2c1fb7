// Each test waits out the limit on silence, so they run side by side.
import { fromPg } from 'sealed-kinds/postgres';
import { eventually } from '../../samples/pull-requests/eventually';
import { Relay } from '../support/relay';
import { onCharge, Service } from './service';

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

it.concurrent(
  'stops while a handler waits for a silent connection',
  withRelay(async (service, relay, connectionString) => {
    await service.charge(1);
    let isStuck = false;
    const billing = onCharge('Billing', (move) => {
      relay.freeze();
      isStuck = true;
      return move.send('succeed');
    });
    const { jobs } = service.replica([billing], {}, { connectionString, max: 1 });
    await jobs.start();
    await eventually(() => expect(isStuck).toBe(true));
    await jobs.stop();
    await isReported(service);
  }),
);

it.concurrent(
  'stops while a timeout waits, although the database answers on other connections',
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
    expect(service.errors).toMatchObject([{ code: 'JOBS_UNREACHABLE' }]);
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
