import { Queue } from 'bullmq';
import fc from 'fast-check';
import { eventually } from '../samples/pull-requests/eventually';
import { payload } from '../samples/pull-requests/payloads';
import { Service } from '../samples/pull-requests/service';
import { redisUrl, TestDatabase, TestKeys } from './support/services';

const PULL_REQUESTS = 160;
const SENDERS = 16;

// Each pull request leaves the open state and returns, four times. In whatever order those are applied, each can
// become legal. Each leaves a move, so one that is lost or applied twice shows in the history, and not only in the
// service's own list of ids.
const LIVES = [
  { actions: ['closed', 'reopened'], moves: ['close', 'reopen'] },
  { actions: ['converted_to_draft', 'ready_for_review'], moves: ['convertToDraft', 'markReady'] },
];
const fourTimes = (steps: string[]) => [...steps, ...steps, ...steps, ...steps];
const actionsOf = (number: number) => ['assigned', ...fourTimes(LIVES[number % 2]!.actions), 'synchronize'];
const movesOf = (number: number) => fourTimes(LIVES[number % 2]!.moves);

/** Written out here, so that the service's own table is not the judge. */
const LEGAL = [
  'draft open draft',
  'draft markReady open',
  'draft close closed',
  'open open open',
  'open convertToDraft draft',
  'open close closed',
  'open merge merged',
  'closed reopen draft',
  'closed reopen open',
];

interface Delivery {
  id: string;
  action: string;
  number: number;
}

const numbers = Array.from({ length: PULL_REQUESTS }, (_, index) => index + 1);

/** 1,600 deliveries and 400 repeats: some right behind the first, and some long after. */
function plan(): Delivery[] {
  // Eight pull requests at a time, so that one's deliveries are close enough to race.
  const distinct = numbers
    .flatMap((number) => actionsOf(number).map((action, step) => ({ id: `${number}-${step}`, action, number, step })))
    .sort((a, b) => Math.ceil(a.number / 8) - Math.ceil(b.number / 8) || a.step - b.step);
  const repeat = fc.record({ of: fc.nat(distinct.length - 1), gap: fc.constantFrom(0, 5, 50, 700) });
  const repeats = fc.sample(repeat, { seed: 6, numRuns: 400, unbiased: true });
  return [...distinct.map((_, of) => ({ of, gap: 0 })), ...repeats]
    .sort((a, b) => a.of + a.gap - (b.of + b.gap))
    .map(({ of }) => distinct[of]!);
}

const database = new TestDatabase();
const keys = new TestKeys();
let queue: Queue;

beforeAll(async () => {
  await keys.clear();
  await database.create();
  queue = new Queue('deliveries', keys.options);
});
afterAll(async () => {
  await Service.killAll();
  await queue?.close();
  await Promise.all([keys.clear(), database.drop()]);
});

function drained(): Promise<void> {
  return eventually(
    async () => expect(await queue.getJobCountByTypes('waiting', 'active', 'delayed')).toBe(0),
    180_000,
  );
}

it('loses and repeats none of 2,000 deliveries to two replicas, through a SIGKILL and dropped connections', async () => {
  const environment = { DATABASE_URL: database.url, REDIS_URL: redisUrl, QUEUE_PREFIX: keys.prefix };
  const [doomed, survivor] = await Promise.all([Service.start(environment), Service.start(environment)]);
  for (const number of numbers) await survivor.deliver(`${number}-first`, payload('opened', number));
  await drained();

  const deliveries = plan();
  expect(deliveries).toHaveLength(2000);
  const acknowledged = new Set<string>();
  const faults = { transactionsCut: 0, requestsFailed: 0 };

  /** Repeats until it has hit a transaction, so that the fault is never a blank. */
  const cutTransactions = () =>
    eventually(async () => {
      const cut = await database.dropConnections();
      expect(cut).toBeGreaterThan(0);
      faults.transactionsCut += cut;
    });
  const mishaps = new Map<number, () => Promise<void>>([
    [400, cutTransactions],
    [800, cutTransactions],
    [1000, () => doomed.stop('SIGKILL')],
    [1400, cutTransactions],
  ]);

  // Like a load balancer: what one replica does not acknowledge goes to the other. Nothing acknowledged is sent again.
  const pending = deliveries.entries();
  async function send(): Promise<void> {
    for (const [index, { id, action, number }] of pending) {
      await mishaps.get(index)?.();
      const body = payload(action, number);
      const answer = await (index % 2 ? doomed : survivor).deliver(id, body).catch(() => {
        faults.requestsFailed += 1;
        return survivor.deliver(id, body);
      });
      expect(answer.status).toBe(202);
      acknowledged.add(id);
    }
  }
  await Promise.all(Array.from({ length: SENDERS }, send));
  await drained();

  expect(faults.requestsFailed).toBeGreaterThan(0);
  for (const replica of [doomed, survivor]) expect(replica.output).toMatch(/notice:/);
  expect(doomed.output + survivor.output).toMatch(/will be tried again/);
  expect(await queue.getFailed()).toEqual([]);

  const applied = await database.query(`SELECT id FROM deliveries WHERE id NOT LIKE '%-first'`);
  expect(acknowledged.size).toBe(1600);
  expect(applied.map(({ id }) => id).sort()).toEqual([...acknowledged].sort());

  const listed = (await survivor.get('/pull-requests?limit=1000')).body;
  expect(listed).toHaveLength(PULL_REQUESTS);
  for (const { id, number, state } of listed) {
    const history = (await survivor.get(`/pull-requests/${id}/history`)).body;
    expect(history.map(({ event }: any) => event)).toEqual(movesOf(number));
    let reached = 'open';
    for (const { from, event, to } of history) {
      expect(from).toBe(reached);
      expect(LEGAL).toContain(`${from} ${event} ${to}`);
      reached = to;
    }
    expect(state.type).toBe(reached);
  }
}, 400_000);
