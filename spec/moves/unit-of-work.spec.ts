import type { SqlClient } from '../../lib/moves';
import { PoolQueue } from '../../lib/moves/pool-queue';
import { writeAtomically, runUnitOfWork } from '../../lib/moves/unit-of-work';

/** A pool whose transactions do nothing. */
function poolOf(poolSize: number, connectionTimeout?: number): SqlClient {
  const pool: SqlClient = {
    native: {},
    pool: {},
    poolSize,
    connectionTimeout,
    connection: undefined,
    inTransaction: false,
    query: async () => [],
    transaction: (work) => work({ ...pool, connection: {}, inTransaction: true }),
  };
  return pool;
}

const pass = (milliseconds: number) => jest.advanceTimersByTimeAsync(milliseconds);
const sleep = (milliseconds: number) => new Promise<void>((resolve) => setTimeout(resolve, milliseconds));

let begun: string[];
let ended: string[];

/** Begins a move that keeps its connection for that long. */
function move(pool: SqlClient, row: string, milliseconds: number, lane = ''): void {
  const work = () => (begun.push(row + lane), sleep(milliseconds));
  runUnitOfWork(pool, row, work, lane).then(
    () => ended.push(row + lane),
    (error) => ended.push(error.code ?? error.message),
  );
}

beforeEach(() => {
  jest.useFakeTimers();
  [begun, ended] = [[], []];
});
afterEach(() => jest.useRealTimers());

describe('the moves of one row', () => {
  it('take one connection, so that eight busy rows leave room for a ninth', async () => {
    const pool = poolOf(10);
    for (const row of 'abcdefgh') for (let count = 0; count < 20; count++) move(pool, row, 100);
    move(pool, 'i', 1);
    await pass(1);
    expect([begun.join(''), ended]).toEqual(['abcdefghi', ['i']]);
  });

  it.each([3, 4, 10])('leave room for other rows on a pool of %i, though each has its own lane', async (size) => {
    const pool = poolOf(size);
    for (let user = 0; user < 20; user++) move(pool, 'a', 100, `${user}`);
    move(pool, 'b', 1);
    await pass(1);
    expect(ended).toEqual(['b']);
  });

  it("do not hold up another tenant's row of the same name", async () => {
    const pool = poolOf(4);
    for (let count = 0; count < 20; count++) move(pool, 'a', 100, '1');
    move(pool, 'a', 1, '2');
    await pass(1);
    expect(ended).toEqual(['a2']);
  });

  it('let the next one begin while the last commits', async () => {
    const pool = poolOf(10);
    void runUnitOfWork(pool, 'a', (unit) => writeAtomically(unit, () => sleep(10)).then(() => sleep(10)));
    move(pool, 'a', 100);
    move(pool, 'a', 100);
    await pass(9);
    expect(begun).toEqual([]);
    await pass(1);
    expect(begun).toEqual(['a']);
    await pass(50);
    expect(begun).toEqual(['a']);
  });

  it('leave nothing behind, whether they succeed or time out', async () => {
    const pool = poolOf(2, 50);
    for (const row of 'aabb') move(pool, row, 100);
    await pass(200);
    expect(ended).toEqual(['POOL_TIMEOUT', 'POOL_TIMEOUT', 'a', 'a']);
    const queue: any = PoolQueue.of(pool);
    expect([queue.lanes.limiters.size, queue.rows.limiters.size, jest.getTimerCount()]).toEqual([0, 0, 0]);
  });

  it('do not hold up a move that another one began', async () => {
    const [one, other] = [poolOf(10), poolOf(10)];
    move(other, 'a', 100);
    await expect(runUnitOfWork(one, 'a', () => runUnitOfWork(other, 'a', async () => 'moved'))).resolves.toBe('moved');
  });
});

describe('work on no particular row', () => {
  it('runs side by side', async () => {
    const pool = poolOf(10);
    for (let count = 0; count < 20; count++) move(pool, '', 100);
    await pass(1);
    expect(begun).toHaveLength(9);
  });

  it('may begin more of its kind on its own connection', async () => {
    const nested = runUnitOfWork(poolOf(10), '', ({ transaction }) =>
      runUnitOfWork(transaction, '', async () => 'read'),
    );
    await expect(nested).resolves.toBe('read');
  });
});

describe('the wait for a connection', () => {
  it.each([undefined, 0, 2 ** 31])('goes on where the timeout is %s', async (timeout) => {
    const pool = poolOf(2, timeout);
    for (const row of 'ab') move(pool, row, 1e6);
    await pass(2e6);
    expect(ended).toEqual(['a', 'b']);
  });

  it('goes on while the queue advances, in order', async () => {
    const pool = poolOf(2, 50);
    for (const row of 'abcdef') move(pool, row, 40);
    await pass(240);
    expect(ended.join('')).toBe('abcdef');
  });

  it('ends for one waiter, and keeps those around it', async () => {
    const pool = poolOf(2);
    move(pool, 'a', 100);
    move(pool, 'b', 1);
    move({ ...pool, connectionTimeout: 50 }, 'c', 1);
    move(pool, 'd', 1);
    await pass(49);
    expect(ended).toEqual([]);
    await pass(60);
    expect(ended).toEqual(['POOL_TIMEOUT', 'a', 'b', 'd']);
  });

  it.each(['aaaaaa', 'abcdef'])('ends for all of %s where others have filled the pool', async (rows) => {
    const pool = poolOf(2, 50);
    const full = { ...pool, transaction: () => sleep(50).then(() => Promise.reject(new Error('full'))) };
    for (const row of rows) move(full, row, 1);
    await pass(50);
    expect(ended).toHaveLength(6);
    move(pool, 'a', 1);
    await pass(1);
    expect(ended.at(-1)).toBe('a');
  });
});

it('asks for a connection before the call returns, so that no later call overtakes a move', async () => {
  move(poolOf(2), 'a', 10);
  expect(begun).toEqual(['a']);
  await pass(10);
});
