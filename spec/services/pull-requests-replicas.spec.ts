import { Queue } from 'bullmq';
import { Endpoint } from '../samples/pull-requests/endpoint';
import { eventually } from '../samples/pull-requests/eventually';
import { expectLegalPath, lives, shuffled } from '../samples/pull-requests/github';
import { Service } from '../samples/pull-requests/service';
import { redisUrl, TestDatabase, TestKeys } from './support/services';

const SENDERS = 8;
const PATIENCE = 180_000;

const github = lives(60, 15);
const distinct = github.flatMap(({ deliveries }) => deliveries);
// Eight pull requests at a time, so that one's deliveries are close enough to race. One delivery in five comes twice.
const deliveries = shuffled([...distinct, ...distinct.filter((_, index) => index % 5 === 0)], 15).sort(
  (a, b) => Math.ceil(a.body.number / 8) - Math.ceil(b.body.number / 8),
);
const idsOf = (some: { id: string }[]) => some.map(({ id }) => id).sort();
const urgent = idsOf(distinct.filter(({ isUrgent }) => isUrgent));

const cleanUps: (() => unknown)[] = [];

afterAll(async () => {
  await Service.killAll();
  for (const cleanUp of cleanUps) await cleanUp();
});

// Side by side, since each spends most of its time waiting for the killed replica's leases to end.
it.concurrent.each([
  ['without a queue', 200],
  ['with a queue', 202],
])(
  "ends in GitHub's state and loses no notice %s, through shuffled deliveries, outages and a SIGKILL",
  async (_, acknowledgement) => {
    const [database, keys, endpoint] = [new TestDatabase(), new TestKeys(), new Endpoint()];
    await Promise.all([database.create(), keys.clear()]);
    const queue = new Queue('deliveries', keys.options);
    cleanUps.push(() => Promise.all([endpoint.close(), database.drop(), queue.close().then(() => keys.clear())]));
    const environment = {
      ...(await endpoint.open()),
      ...(acknowledgement === 202 && { REDIS_URL: redisUrl, QUEUE_PREFIX: keys.prefix }),
      DATABASE_URL: database.url,
    };
    const [doomed, survivor] = await Promise.all([
      Service.start({ ...environment, NOTIFIER_URL: `${environment.NOTIFIER_URL}doomed`, NOTIFIER_TIMEOUT: '600000' }),
      Service.start(environment),
    ]);

    // Each mishap lasts until it has hit something, so that none is a blank. The other senders go on meanwhile.
    async function takeEndpointAway(): Promise<void> {
      endpoint.react = () => (endpoint.attempts.length % 2 ? 'refuse' : 'drop');
      await eventually(() => expect(endpoint.that('drop').length).toBeGreaterThan(10));
      endpoint.react = () => 'take';
    }
    async function killWhileNotifying(): Promise<void> {
      endpoint.react = ({ path }) => (path === '/doomed' ? 'hang' : 'take');
      await eventually(() => expect(endpoint.that('hang')).not.toEqual([]));
      await doomed.stop('SIGKILL');
    }
    const cutTransactions = () => eventually(async () => expect(await database.dropConnections()).toBeGreaterThan(0));
    const mishaps = new Map([
      [0, () => takeEndpointAway().then(killWhileNotifying)],
      [100, cutTransactions],
      [300, cutTransactions],
    ]);

    // Like a load balancer: what one replica fails on goes to the other. Nothing that was answered is sent again.
    const pending = deliveries.entries();
    async function send(): Promise<void> {
      for (const [index, { id, body }] of pending) {
        await mishaps.get(index)?.();
        const sendTo = async (replica: Service) => {
          const { status } = await replica.deliver(id, body);
          expect(status).toBeLessThan(500);
          return status;
        };
        const status = await sendTo(index % 2 ? doomed : survivor).catch(() => eventually(() => sendTo(survivor)));
        expect(status).toBe(acknowledgement);
      }
    }
    await Promise.all(Array.from({ length: SENDERS }, send));
    await eventually(async () => {
      expect(await queue.getJobCountByTypes('waiting', 'active', 'delayed', 'failed')).toBe(0);
      expect(await database.query(`SELECT id FROM notices WHERE state ->> 'type' = 'pending'`)).toEqual([]);
    }, PATIENCE);

    expect(idsOf(await database.query('SELECT id FROM deliveries'))).toEqual(idsOf(distinct));

    const taken = endpoint.that('take');
    expect([...new Set(taken.map(({ notice }) => notice.text.split('"')[1]))].sort()).toEqual(urgent);
    expect(new Set(endpoint.attempts.map(({ headers }) => headers['idempotency-key'])).size).toBe(urgent.length);

    const listed = (await survivor.get('/pull-requests')).body.sort((a: any, b: any) => a.number - b.number);
    expect(listed.map(({ state }: any) => state)).toEqual(github.map(({ state }) => state));
    for (const { id, state } of listed) {
      expectLegalPath((await survivor.get(`/pull-requests/${id}/history`)).body, state.type);
    }
  },
  400_000,
);
