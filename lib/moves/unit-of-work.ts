import { AsyncLocalStorage } from 'node:async_hooks';
import { KindError, shared } from '../support/index.js';
import type { SqlClient } from './client.js';
import { Limiter } from './limiter.js';
import { PoolQueue } from './pool-queue.js';

/** One move or read, in its transaction. */
export interface UnitOfWork {
  readonly transaction: SqlClient;
  /** Whether the transaction is the caller's, and so goes on after the move has failed. */
  readonly isJoined: boolean;
  /** `deciding` until the new state is written. */
  phase: 'deciding' | 'written' | 'over';
}

interface OpenUnit extends UnitOfWork {
  readonly row: string;
  readonly pool: object;
  /** The moves whose event methods or handlers began this one, nearest first. */
  readonly outers: readonly OpenUnit[];
  /** The moves that this one began on its own connection. */
  inners?: Limiter;
  /** Its key in `lockHolders`. */
  lock?: string;
  /** Lets the next move of its row leave the pool's queue. */
  readonly admitNext: (() => void) | undefined;
}

const limiters = shared('limits on moves', () => new WeakMap<object, Limiter>());
const lockHolders = shared('locks in joined transactions', () => new WeakMap<object, Map<string, UnitOfWork>>());
const currentUnit = shared('the move under way', () => new AsyncLocalStorage<OpenUnit>());

/**
 * Runs a move in the client's transaction, or else in a new one, after the moves that must come before it.
 *
 * - Moves on one connection go one by one. The row's lock cannot order them: it belongs to the connection, so each of
 *   them would get it and read the same state.
 * - Moves on a pool wait in its {@link PoolQueue}.
 * - A move that another one began does not wait for that one.
 *
 * @param row - Names the row and its column, or is empty for work on no particular row.
 * @param lane - Tells apart tenants' rows that have the same name, such as by their schema. Each lane queues alone.
 */
export function runUnitOfWork<T>(
  client: SqlClient,
  row: string,
  move: (unit: UnitOfWork) => Promise<T>,
  lane: string = '',
): Promise<T> {
  const { connection, pool } = client;
  const current = currentUnit.getStore();
  const outers = current ? [current, ...current.outers].filter(({ phase }) => phase !== 'over') : [];
  for (const outer of outers) if (row !== '' && outer.row === row) checkReentry(outer, client);

  const run = async (transaction: SqlClient, isJoined: boolean, admitNext?: () => void): Promise<T> => {
    const unit: OpenUnit = { transaction, isJoined, phase: 'deciding', row, pool, outers, admitNext };
    try {
      return await currentUnit.run(unit, move, unit);
    } finally {
      // An inner move that nobody awaited must not overlap the next one on this connection.
      if (unit.inners) await unit.inners.run(async () => {});
      unit.phase = 'over';
      if (unit.lock !== undefined) lockHolders.get(pool)?.delete(unit.lock);
    }
  };
  const runAlone = (): Promise<T> => client.transaction((transaction) => run(transaction, false));

  if (connection === undefined) {
    if (outers.some((outer) => outer.pool === pool)) return runAlone();
    const queue = PoolQueue.of(client);
    // An inner move keeps its outer move's locks while it waits, so it skips the queue of its row.
    if (row === '' || outers.length > 0) return queue.run(client, (transaction) => run(transaction, false));
    return queue.runForRow(client, row, lane, (transaction, admitNext) => run(transaction, false, admitNext));
  }
  const host = outers.find(({ transaction }) => transaction.connection === connection);
  if (host) return (host.inners ??= new Limiter(1)).run(() => run(client, true));
  return limiterOf(connection).run(async () => ((await client.inTransaction) ? run(client, true) : runAlone()));
}

/**
 * Records that a move in the caller's transaction has locked its row, and refuses a second one that overlaps it.
 * Kysely's `withSchema` makes two objects for one transaction, whose moves `runUnitOfWork` does not serialise. Only
 * `pg_backend_pid()` shows that they share a connection.
 */
export function registerRowLock(unit: UnitOfWork, backend: string): void {
  const own = unit as OpenUnit;
  if (own.row === '') return;
  const holders = lockHolders.get(own.pool) ?? new Map<string, UnitOfWork>();
  const lock = `${backend} ${own.row}`;
  const holder = holders.get(lock);
  if (holder === undefined) {
    lockHolders.set(own.pool, holders.set((own.lock = lock), own));
  } else if (holder.phase === 'deciding') {
    throw new KindError(
      'MOVE_REENTERED',
      'Two moves of one row overlap in one transaction, which they were given as different objects. Give within() the same object for both, or await the first.',
    );
  }
}

/** Runs the writes of a move so that none of them outlasts a failure, even where the caller goes on and commits. */
export async function writeAtomically(unit: UnitOfWork, writes: () => Promise<void>): Promise<void> {
  const { transaction } = unit;
  if (!unit.isJoined) {
    await writes();
    (unit as OpenUnit).admitNext?.();
    // If a handler has swallowed an SQL error, COMMIT would roll back silently. This statement fails instead.
    await transaction.query('SELECT 1');
    return;
  }
  await transaction.query('SAVEPOINT sealed_kinds_move');
  try {
    await writes();
    await transaction.query('RELEASE SAVEPOINT sealed_kinds_move');
  } catch (error) {
    // These fail only where the whole transaction is lost, and then the first error says more.
    await transaction
      .query('ROLLBACK TO SAVEPOINT sealed_kinds_move')
      .then(() => transaction.query('RELEASE SAVEPOINT sealed_kinds_move'))
      .catch(() => {});
    throw error;
  }
}

function limiterOf(connection: object): Limiter {
  let limiter = limiters.get(connection);
  if (!limiter) limiters.set(connection, (limiter = new Limiter(1)));
  return limiter;
}

function checkReentry(outer: OpenUnit, client: SqlClient): void {
  const isSameConnection = outer.transaction.connection === client.connection;
  if (outer.phase === 'deciding' && isSameConnection) {
    throw new KindError(
      'MOVE_REENTERED',
      "An event's method moved its own row, and its result would overwrite that move. Send the next event from an @OnMove or @AfterMove handler.",
    );
  }
  if (outer.phase === 'written' && !isSameConnection && outer.pool === client.pool) {
    throw new KindError(
      'MOVE_REENTERED',
      'An @OnMove handler moved its own row outside its transaction, and would wait for its own lock. Use move.send(), or store.within() with the transaction that the handler was given.',
    );
  }
}
