import type { SqlClient, SqlRow } from '../../moves/index.js';
import { checkOptions } from '../../support/index.js';
import { checkClient, POOL_RULES, USUAL_POOL_SIZE } from './adapters.js';

interface Prisma {
  $queryRawUnsafe(text: string, ...parameters: unknown[]): PromiseLike<SqlRow[]>;
  $transaction<T>(work: (transaction: Prisma) => Promise<T>, options: object): Promise<T>;
}

// Prisma's own 5 seconds would count the wait for a row's lock, and fail a move that is only slow.
const PATIENCE = 60_000;

/**
 * Connects a store to Prisma. Given the client of an interactive transaction, moves join it.
 *
 * @param options - `poolSize` is the size of Prisma's pool, which it does not tell. Default: 10. `timeout` is how many
 *   milliseconds a move may wait for a connection, and then how many it may take. Default: 60,000.
 */
export function fromPrisma(
  client: { $queryRawUnsafe(text: string, ...parameters: unknown[]): PromiseLike<unknown> },
  options: { poolSize?: number; timeout?: number } = {},
): SqlClient {
  checkClient('fromPrisma', client, '$queryRawUnsafe', 'a PrismaClient or the client of an interactive transaction');
  checkOptions('fromPrisma', options, POOL_RULES);
  const { poolSize = USUAL_POOL_SIZE, timeout = PATIENCE } = options;

  function adapt(native: Prisma): SqlClient {
    // A transaction's client lacks the methods that manage the pool.
    const inTransaction = typeof Reflect.get(native, '$connect') !== 'function';
    return {
      native,
      pool: client,
      poolSize,
      connectionTimeout: timeout,
      connection: inTransaction ? native : undefined,
      inTransaction,
      timeZone: 'UTC',
      query: async (text, parameters = []) => native.$queryRawUnsafe(text, ...parameters),
      transaction: (work) =>
        native.$transaction((inner) => work(adapt(inner)), {
          isolationLevel: 'ReadCommitted',
          timeout,
          maxWait: timeout,
        }),
    };
  }
  return adapt(client as Prisma);
}
