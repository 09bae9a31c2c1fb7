import { KindError, shared } from '../support/index.js';
import type { SqlClient } from './client.js';
import { KeyedLimiter, Limiter } from './limiter.js';

/** A move's transaction. It may call `admitNext` just before its commit, so that the row's next move can connect. */
type Work<T> = (transaction: SqlClient, admitNext?: () => void) => Promise<T>;

const queues = shared('queues of pools', () => new WeakMap<object, PoolQueue>());

/** Where the moves of one pool wait: first for their row, and then for a connection. */
export class PoolQueue {
  private readonly connections: Limiter;
  private readonly lanes = new KeyedLimiter(1);
  private readonly rows: KeyedLimiter;
  /** When a move last finished with its connection. */
  private progressAt = -Infinity;
  /** Whether a move has failed to get a connection since then. */
  private isStarved = false;

  private constructor(poolSize: number) {
    // If moves took every connection, an event's method that runs a query would wait for ever.
    const limit = Math.max(1, poolSize - 1);
    this.connections = new Limiter(limit);
    // One key may have many lanes, one for each tenant. Together they may take about half the connections, never all.
    this.rows = new KeyedLimiter(limit > 2 ? Math.max(2, Math.floor(limit / 2)) : 1);
  }

  static of({ pool, poolSize }: SqlClient): PoolQueue {
    let queue = queues.get(pool);
    if (!queue) queues.set(pool, (queue = new PoolQueue(poolSize)));
    return queue;
  }

  /** Runs a transaction after the earlier ones of its row and lane. Like the wait for a lock, that has no time limit. */
  async runForRow<T>(client: SqlClient, row: string, lane: string, work: Work<T>): Promise<T> {
    const since = performance.now();
    const laneKey = `${row}\0${lane}`;
    // An `await` that is not needed would let a later read overtake this move.
    const inLane = this.lanes.enter(laneKey);
    if (inLane !== true) await inLane;
    const inRow = this.rows.enter(row);
    if (inRow !== true) await inRow;

    let hasLeft = false;
    const leave = (): void => {
      if (hasLeft) return;
      hasLeft = true;
      this.rows.leave(row);
      this.lanes.leave(laneKey);
    };
    const admitNext = (): void => {
      if (!this.connections.hasRoom) return;
      this.noteProgress();
      leave();
    };
    try {
      return await this.run(client, (transaction) => work(transaction, admitNext), since);
    } finally {
      leave();
    }
  }

  /**
   * Runs a transaction once a connection is free for it. The client's timeout counts from when the queue last advanced,
   * so that a burst of any length gets through.
   */
  async run<T>(client: SqlClient, work: Work<T>, since: number = performance.now()): Promise<T> {
    const timeout = client.connectionTimeout || Infinity;
    const timeLeft = (): number => Math.max(since, this.progressAt) + timeout - performance.now();
    const admitted = this.connections.enter(timeLeft);
    if (admitted !== true && !(await admitted)) throw poolTimeout(timeout);

    let hasConnected = false;
    try {
      // The move ahead got no connection in time. Each in the queue would else wait the whole timeout again.
      if (this.isStarved && timeLeft() <= 0) throw poolTimeout(timeout);
      return await client.transaction((transaction) => {
        hasConnected = true;
        return work(transaction);
      });
    } finally {
      if (hasConnected) this.noteProgress();
      else this.isStarved = true;
      this.connections.leave();
    }
  }

  private noteProgress(): void {
    this.progressAt = performance.now();
    this.isStarved = false;
  }
}

function poolTimeout(timeout: number): KindError {
  return new KindError(
    'POOL_TIMEOUT',
    `No connection came free for this store within the client's timeout of ${timeout} ms, so nothing was written. Inside a transaction of your own, use store.within(). Otherwise look for a transaction that keeps rows locked, or raise the pool's size or its timeout.`,
  );
}
