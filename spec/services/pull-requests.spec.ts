import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { Queue } from 'bullmq';
import { DataSource } from 'typeorm';
import { databaseOptions } from '../../samples/pull-requests/storage/database';
import { eventually } from '../samples/pull-requests/eventually';
import { payload } from '../samples/pull-requests/payloads';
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
    expect(await database.query('SELECT * FROM migrations')).toHaveLength(1);
    const source = await new DataSource(databaseOptions({ DATABASE_URL: database.url })).initialize();
    try {
      expect((await source.driver.createSchemaBuilder().log()).upQueries).toEqual([]);
      await source.undoLastMigration();
      expect(await database.query(`SELECT tablename FROM pg_tables WHERE schemaname = 'public'`)).toEqual([
        { tablename: 'migrations' },
      ]);
    } finally {
      await source.destroy();
    }
  });

  it('replays 29 of 29', async () => {
    await (await start([])).printed(/29 of 29 deliveries handled/);
    expect(await database.query(`SELECT state ->> 'type' AS type FROM pull_requests`)).toEqual([{ type: 'open' }]);
  });

  it('applies a delivery once where two replicas get it at the same time', async () => {
    const replicas = await Promise.all([start(), start()]);
    for (const action of ['opened', 'closed', 'reopened']) {
      const repeats = Array.from({ length: 20 }, (_, n) => replicas[n % 2]!.deliver(action, payload(action, 1)));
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

  it('holds an event that comes early until the one before it has come', async () => {
    const service = await start({ QUEUE_RETRY_MS: '250' });
    await service.post(payload('opened', 1));
    await reaches(service, 'open');
    await service.post(payload('reopened', 1));
    await eventually(async () => expect(await queue.getDelayedCount()).toBe(1));
    await service.post(payload('closed', 1));
    await eventually(async () => expect(await service.events(1)).toEqual(['close', 'reopen']));
  });

  it('keeps an event that stays refused in the failed set, and takes it when it is sent again', async () => {
    const service = await start();
    await service.post(payload('opened', 1));
    await reaches(service, 'open');
    await service.deliver('early', payload('reopened', 1));
    await service.printed(/The delivery early stays in the failed set/);
    expect(await queue.getFailed()).toMatchObject([
      { deduplicationId: 'early', failedReason: expect.stringContaining('does not allow "reopen"') },
    ]);
    await service.post(payload('closed', 1));
    await reaches(service, 'closed');
    await service.deliver('early', payload('reopened', 1));
    await reaches(service, 'open');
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
    const notified = createServer((_request, response) => (relay.cut(), response.end()));
    try {
      await once(notified.listen(0, '127.0.0.1'), 'listening');
      const REDIS_URL = await relay.open();
      const NOTIFIER_URL = `http://127.0.0.1:${(notified.address() as AddressInfo).port}/`;
      const service = await start({ REDIS_URL, NOTIFIER: 'http', NOTIFIER_URL });
      await Promise.all([once(notified, 'request'), service.deliver('a', payload('closed', 1))]);
      const late = new Service({ DATABASE_URL: database.url, REDIS_URL });
      await service.stop();
      expect([await late.exited, late.output]).toEqual([1, expect.stringContaining('No Redis answers at REDIS_URL')]);
    } finally {
      notified.close();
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
