import type { types } from 'pg';
import { eventually } from '../../samples/pull-requests/eventually';
import { JOB, onCharge, Service } from './service';

it.each(['serializable', 'repeatable read'])('runs each effect once on three replicas whose sessions are %s', (level) =>
  new Service({ default_transaction_isolation: level }).with(150, async (service) => {
    await service.charge(150);
    const [runs, tried] = [[] as string[], new Set<string>()];
    const effects = [
      onCharge('Billing', ({ rowId }) => runs.push(`billing ${rowId}`)),
      onCharge('Feed', ({ rowId }) => (tried.has(rowId) ? runs.push(`feed ${rowId}`) : fail(rowId)), true),
    ];
    const fail = (rowId: string) => tried.add(rowId) && Promise.reject(new Error('Away.'));
    await Promise.all([0, 1, 2].map(() => service.replica(effects, { pollInterval: 50 }).jobs.start()));
    await service.drained();
    expect([runs.length, new Set(runs).size]).toEqual([300, 300]);
    expect(service.errors.map(({ code }) => code)).toEqual(Array(150).fill('JOB_FAILED'));
  }),
);

it("takes no predicate lock that could fail the service's own serializable transactions", () =>
  new Service({ default_transaction_isolation: 'serializable' }).with(5, async (service) => {
    await service.charge(5);
    let runs = 0;
    const { jobs, pool } = service.replica([onCharge('Billing', () => runs++)]);
    await jobs.install();
    // Such locks are kept for as long as an overlapping transaction is open.
    const other = await pool.connect();
    await other.query('BEGIN; UPDATE machines SET state = state');
    await jobs.start();
    await eventually(() => expect(runs).toBe(5));
    await jobs.stop();
    const locks = await service.database.query(`SELECT relation::regclass::text FROM pg_locks WHERE mode = 'SIReadLock'
      AND database = (SELECT oid FROM pg_database WHERE datname = current_database())
      AND relation IN (SELECT relid FROM pg_partition_tree('${JOB}'))`);
    await other.query('ROLLBACK').finally(() => other.release());
    expect(locks).toEqual([]);
  }));

it('runs, retries, lists and counts jobs where the client parses no value', () =>
  new Service().with(1, async (service) => {
    const asText = { getTypeParser: () => (text: string) => text } as unknown as typeof types;
    const [billing, mail] = [jest.fn().mockRejectedValueOnce(new Error('Away.')), jest.fn()];
    const effects = [onCharge('Billing', billing), onCharge('Mail', mail, true)];
    const { jobs, store } = service.replica(effects, { retries: 0 }, { types: asText });
    await jobs.start();
    await store.send(1, 'charge', 500);
    await eventually(async () => expect(await jobs.counts()).toMatchObject([{ due: 0, active: 0, failed: 1 }]));
    expect(await jobs.retry((await jobs.failed())[0]!.id)).toBe(true);
    await service.drained();
    expect([billing.mock.calls.length, mail.mock.calls.length, service.errors.length]).toEqual([2, 1, 1]);
  }));

it("installs under the sessions' limits, and without standard strings", () =>
  new Service({ standard_conforming_strings: 'off' }).with(1, async (service) => {
    const billing = jest.fn();
    const options = '-c statement_timeout=500 -c lock_timeout=100';
    const { jobs, store } = service.replica([onCharge('Billing', billing)], {}, { options });
    const other = await service.replica([]).pool.connect();
    await other.query(`BEGIN; SELECT pg_advisory_xact_lock(hashtext('sealed-kinds jobs'))`);
    const slowInstall = other.query('SELECT pg_sleep(1); COMMIT').finally(() => other.release());
    await Promise.all([jobs.start(), slowInstall]);
    await store.send(1, 'charge', 500);
    await eventually(() => expect(billing).toHaveBeenCalled());
  }));
