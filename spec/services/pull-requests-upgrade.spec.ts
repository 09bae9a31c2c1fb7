import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Queue } from 'bullmq';
import { Redis } from 'ioredis';
import { eventually } from '../samples/pull-requests/eventually';
import { day, payload } from '../samples/pull-requests/payloads';
import { Service } from '../samples/pull-requests/service';
import { redisUrl, TestDatabase, TestKeys } from './support/services';

// The first release wrote both fixtures. A delivery's id is the number of its pull request and the day of its `updated_at`.
const fixture = (name: string) => readFileSync(join(__dirname, 'pull-requests', name), 'utf8');

const database = new TestDatabase();
const keys = new TestKeys();
let queue: Queue;
let service: Service;

const stateOf = async (number: number) => (await service.pullRequest(number)).state;
const deliver = (id: string, action: string, snapshot: object = {}) => {
  const [number, when] = id.split('-').map(Number);
  const body = payload(action, number!, { updated_at: day(when!), closed_at: null, ...snapshot });
  return service.deliver(id, { ...body, repository: { id: 1, full_name: 'octocat/example' } }).then(drained);
};
const drained = () =>
  eventually(async () => expect(await queue.getJobCountByTypes('waiting', 'active', 'delayed', 'failed')).toBe(0));

beforeAll(async () => {
  await Promise.all([keys.clear(), database.create()]);
  await database.query(fixture('first-release-database.sql'));
  const redis = new Redis(redisUrl);
  for (const [key, [command, ...values]] of Object.entries<string[]>(JSON.parse(fixture('first-release-queue.json')))) {
    await redis.call(command!, `${keys.prefix}:${key}`, ...values);
  }
  await redis.quit();
  queue = new Queue('deliveries', keys.options);
  expect(await queue.getJobCounts()).toMatchObject({ waiting: 3, delayed: 1, failed: 1 });
  // The delayed job is due by the clock of the machine that wrote it.
  await queue.promoteJobs();
  service = await Service.start({ DATABASE_URL: database.url, REDIS_URL: redisUrl, QUEUE_PREFIX: keys.prefix });
  await drained();
});
afterAll(async () => {
  await Service.killAll();
  await queue?.close();
  await Promise.all([keys.clear(), database.drop()]);
});

describe('the sample, on the database and the queue of the first release', () => {
  it('opens each state, with its history', async () => {
    expect(await Promise.all([1, 2, 3, 4].map(stateOf))).toEqual([
      { type: 'draft', draftSince: day(1) },
      { type: 'open', readySince: day(2) },
      { type: 'closed', closedAt: day(3), closedBy: 'octocat' },
      { type: 'merged', mergedAt: day(2), mergedBy: 'hubot', headSha: 'ec26c3e' },
    ]);
    expect(await service.events(4)).toEqual(['merge']);
  });

  it('applies the jobs that were waiting, delayed or refused for good, and sends their notices', async () => {
    const applied = (await database.query('SELECT id FROM deliveries')).map(({ id }) => id);
    expect(applied).toEqual(expect.arrayContaining(['5-3', '7-2', '7-3', '8-2', '9-1']));
    expect(await Promise.all([5, 7, 8, 9].map(stateOf))).toEqual([
      { type: 'open', readySince: day(3) },
      { type: 'open', readySince: day(3) },
      { type: 'closed', closedAt: day(2), closedBy: 'octocat' },
      { type: 'draft', draftSince: day(1) },
    ]);
    expect(await service.events(5)).toEqual(['close', 'reopen']);
    await service.printed(/#7 "Mend the docs" is ready for review/);
    await service.printed(/#8 "Mend the docs" was closed by octocat/);
  });

  it('knows the ids that were applied, and does not announce them again', async () => {
    await deliver('3-3', 'closed');
    expect(await database.query('SELECT delivery_id FROM notices ORDER BY 1')).toEqual([
      { delivery_id: '7-3' },
      { delivery_id: '8-2' },
    ]);
  });

  it('keeps a stored state against an older delivery', async () => {
    await deliver('3-2', 'labeled');
    expect(await stateOf(3)).toEqual({ type: 'closed', closedAt: day(3), closedBy: 'octocat' });
  });

  it('mends a state that the first release got wrong with the next delivery of any action', async () => {
    expect((await stateOf(6)).type).toBe('closed');
    await deliver('6-4', 'labeled');
    expect((await stateOf(6)).type).toBe('open');
  });

  it('keeps a move that a replica of the first release makes during the deploy', async () => {
    await deliver('10-1', 'opened');
    const closed = { type: 'closed', closedAt: { $date: day(3) }, closedBy: 'hubot' };
    await database.query('UPDATE pull_requests SET state = $1 WHERE number = 10', [closed]);
    await deliver('10-2', 'labeled');
    expect(await stateOf(10)).toEqual({ ...closed, closedAt: day(3) });
  });

  it('stores a state as the first release did', async () => {
    await deliver('11-2', 'closed', { merged: true, merged_by: { login: 'hubot' }, head: { sha: 'ec26c3e' } });
    const [old, fresh] = await database.query('SELECT state::text FROM pull_requests WHERE number IN (4, 11)');
    expect(fresh).toEqual(old);
  });
});
