import { Queue } from 'bullmq';
import { Client } from 'pg';
import { DataSource } from 'typeorm';
import { databaseOptions } from '../../samples/pull-requests/storage/database';
import { eventually } from '../samples/pull-requests/eventually';
import { day, payload } from '../samples/pull-requests/payloads';
import { Service } from '../samples/pull-requests/service';
import { Relay } from './support/relay';
import { redisUrl, TestDatabase, TestKeys } from './support/services';

let database: TestDatabase;

beforeEach(() => (database = new TestDatabase()).create());
afterEach(async () => {
  await Service.killAll();
  await database.drop();
});

describe('the sample with DATABASE_URL', () => {
  const start = (flags?: string[]) => Service.start({ DATABASE_URL: database.url }, flags);

  it('migrates once where replicas start together, to the schema that its entities declare', async () => {
    await Promise.all([start(), start(), start()]);
    expect(await database.query('SELECT * FROM migrations')).toHaveLength(3);
    const source = await new DataSource(databaseOptions({ DATABASE_URL: database.url })).initialize();
    try {
      expect((await source.driver.createSchemaBuilder().log()).upQueries).toEqual([]);
      for (let left = 3; left > 0; left--) await source.undoLastMigration();
      expect(await database.query(`SELECT tablename FROM pg_tables WHERE schemaname = 'public'`)).toEqual([
        { tablename: 'migrations' },
      ]);
    } finally {
      await source.destroy();
    }
  });

  it('replays 29 of 29', async () => {
    await (await start([])).printed(/29 of 29 deliveries handled/);
    expect(await database.query(`SELECT state ->> 'type' AS type FROM pull_requests`)).toEqual([{ type: 'closed' }]);
  });

  it('applies a delivery once where two replicas get it at the same time', async () => {
    const replicas = await Promise.all([start(), start()]);
    for (const [index, action] of ['opened', 'closed', 'reopened'].entries()) {
      const body = payload(action, 1, { updated_at: day(index + 1) });
      const repeats = Array.from({ length: 20 }, (_, n) => replicas[n % 2]!.deliver(action, body));
      const outcomes = (await Promise.all(repeats)).map(({ body }) => body.outcome);
      expect(outcomes.sort()).toEqual(['applied', ...Array(19).fill('duplicate')]);
    }
    expect(await replicas[0].events(1)).toEqual(['close', 'reopen']);
  });

  it('does not acknowledge a delivery while the database is away, and takes it afterwards', async () => {
    const service = await start();
    await database.allowConnections(false);
    await database.dropConnections();
    expect((await service.deliver('a', payload('opened', 1))).status).toBe(500);
    await database.allowConnections(true);
    expect((await service.deliver('a', payload('opened', 1))).body.outcome).toBe('applied');
  });

  it('keeps neither the delivery nor its move where its notice cannot be written', async () => {
    const service = await start();
    await service.post(payload('opened', 1));
    await database.query('ALTER TABLE sealed_kinds_jobs.job ADD CONSTRAINT none CHECK (false)');
    expect((await service.deliver('a', payload('closed', 1))).status).toBe(500);
    await database.query('ALTER TABLE sealed_kinds_jobs.job DROP CONSTRAINT none');
    expect((await service.deliver('a', payload('closed', 1))).body).toEqual({
      outcome: 'applied',
      before: 'open',
      after: 'closed',
    });
    await service.printed(/notice: .* was closed/);
    expect(await database.query('SELECT delivery_id FROM notices')).toEqual([{ delivery_id: 'a' }]);
  });

  it('answers 500, not 400, for a row that no longer opens, and leaves it as it is', async () => {
    const service = await start();
    await service.post(payload('opened', 1));
    await database.query(`UPDATE pull_requests SET state = '{"type":"lost"}'`);
    expect((await service.post(payload('closed', 1))).status).toBe(500);
    await service.printed(/PullRequest\.state holds a value that no longer opens/);
    expect(await database.query('SELECT state FROM pull_requests')).toEqual([{ state: { type: 'lost' } }]);
  });
});

describe('the sample with REDIS_URL too', () => {
  const keys = new TestKeys();
  let queue: Queue;
  const start = (environment = {}, flags?: string[]) =>
    Service.start(
      {
        DATABASE_URL: database.url,
        REDIS_URL: redisUrl,
        QUEUE_PREFIX: keys.prefix,
        QUEUE_RETRY_MS: '10',
        ...environment,
      },
      flags,
    );
  const reaches = (service: Service, type: string) =>
    eventually(async () => expect((await service.pullRequest(1)).state.type).toBe(type));

  beforeEach(async () => {
    await keys.clear();
    queue = new Queue('deliveries', keys.options);
  });
  afterEach(async () => {
    await Service.killAll();
    await queue?.close();
    await keys.clear();
  });

  it('replays 29 of 29, and stops when asked', async () => {
    const service = await start({}, []);
    await service.printed(/queued +202\n(.*notice.*\n)*29 of 29 deliveries handled/);
    await service.stop('SIGTERM');
  });

  it('queues a valid payload, one with an unknown action too, and refuses an invalid one', async () => {
    const service = await start();
    expect((await service.post(payload('opened', 1, { title: 5 }))).status).toBe(400);
    expect(await service.deliver('0:7', payload('teleported', 1))).toEqual({
      status: 202,
      body: { outcome: 'queued' },
    });
    await reaches(service, 'open');
    expect(await database.query('SELECT id FROM deliveries')).toEqual([{ id: '0:7' }]);
  });

  it('records a delivery that it has acknowledged even where it would reopen a merged pull request', async () => {
    const service = await start();
    await service.deliver('a', payload('closed', 1, { merged: true }));
    await reaches(service, 'merged');
    expect((await service.deliver('b', payload('reopened', 1, { updated_at: day(1) }))).status).toBe(202);
    await eventually(async () => expect(await database.query('SELECT id FROM deliveries')).toHaveLength(2));
    expect((await service.pullRequest(1)).state.type).toBe('merged');
  });

  it('keeps what it has acknowledged through an outage of the database', async () => {
    const service = await start();
    await database.allowConnections(false);
    await database.dropConnections();
    expect((await service.post(payload('opened', 1))).status).toBe(202);
    await service.printed(/(will be tried again[^]*){10}/);
    await database.allowConnections(true);
    await reaches(service, 'open');
  });

  it('does not start without Redis, and stops when asked though Redis goes while it has a job in hand', async () => {
    const relay = new Relay(redisUrl, 6379);
    const blocker = new Client(database.url);
    try {
      const REDIS_URL = await relay.open();
      const service = await start({ REDIS_URL });
      await blocker.connect();
      await blocker.query('BEGIN; LOCK deliveries');
      await service.deliver('a', payload('closed', 1));
      await eventually(async () => expect(await queue.getActiveCount()).toBe(1));
      relay.cut();
      await blocker.query('COMMIT');
      const late = new Service({ DATABASE_URL: database.url, REDIS_URL });
      await service.stop();
      expect([await late.exited, late.output]).toEqual([1, expect.stringContaining('No Redis answers at REDIS_URL')]);
    } finally {
      await blocker.end();
      relay.close();
    }
  });

  it('answers 503 while Redis is away, and works again afterwards', async () => {
    const relay = new Relay(redisUrl, 6379);
    try {
      const service = await start({ REDIS_URL: await relay.open() });
      relay.cut();
      expect((await service.deliver('a', payload('opened', 1))).status).toBe(503);
      relay.mend();
      await eventually(async () => expect((await service.deliver('a', payload('opened', 1))).status).toBe(202));
      await reaches(service, 'open');
    } finally {
      relay.close();
    }
  });
});
