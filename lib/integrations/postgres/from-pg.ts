import type { SqlClient, SqlRow } from '../../moves/index.js';
import { isObject } from '../../support/index.js';
import { checkClient, USUAL_POOL_SIZE } from './adapters.js';

/** A pool or a client of pg. */
type Queryable = { query(text: string, values?: unknown[]): Promise<{ rows: SqlRow[] }> };

type Connection = Queryable & { getTransactionStatus?(): string | null };

type PooledConnection = Connection & {
  release(isBroken?: boolean): void;
  on(event: 'error', listener: () => void): unknown;
  off(event: 'error', listener: () => void): unknown;
};

/** What the store reads of the options of pg's pool. */
export interface PoolOptions {
  readonly max?: number;
  readonly connectionTimeoutMillis?: number;
}

type Pool = Queryable & { connect(): Promise<PooledConnection>; readonly options?: PoolOptions };

/**
 * Connects a store to pg. Given a pool, each move opens a transaction. Given one client, a move joins the transaction
 * that the client is in, or else opens one.
 */
export function fromPg(client: { query(text: string, values?: unknown[]): Promise<{ rows: unknown[] }> }): SqlClient {
  checkClient('fromPg', client, 'query', 'a Pool or a Client of pg');
  return isPgPool(client) ? onPool(client as Pool) : onConnection(client as Connection, client);
}

/** Whether this is a pool of pg, not one of its clients. */
function isPgPool(client: object): boolean {
  return 'totalCount' in client;
}

/** Whether this is one client of pg. */
export function isPgClient(driver: unknown): driver is Queryable {
  return isObject(driver) && 'escapeLiteral' in driver && !isPgPool(driver);
}

/** Whether a client of pg is in a transaction. */
export function isInTransaction(connection: Connection): boolean | Promise<boolean> {
  const status = connection.getTransactionStatus?.();
  return status ? status !== 'I' : outlastsStatement(connection);
}

// Older versions of pg lack `getTransactionStatus`. A local setting outlasts its statement only in a transaction.
async function outlastsStatement(connection: Connection): Promise<boolean> {
  await connection.query(`SELECT set_config('sealed_kinds.in_transaction', 'yes', true)`);
  const { rows } = await connection.query(`SELECT current_setting('sealed_kinds.in_transaction', true) AS answer`);
  return rows[0]?.answer === 'yes';
}

function onPool(pool: Pool): SqlClient {
  return {
    native: pool,
    pool,
    poolSize: pool.options?.max ?? USUAL_POOL_SIZE,
    connectionTimeout: Number(pool.options?.connectionTimeoutMillis ?? 0),
    connection: undefined,
    inTransaction: false,
    query: (text, parameters) => rowsOf(pool, text, parameters),
    async transaction(work) {
      const connection = await pool.connect();
      let isBroken = false;
      // Without a listener, a connection that drops while it is out of the pool ends the process.
      const markBroken = (): void => void (isBroken = true);
      connection.on('error', markBroken);
      try {
        return await transact(onConnection(connection, pool, true), work, markBroken);
      } finally {
        connection.off('error', markBroken);
        connection.release(isBroken);
      }
    },
  };
}

function onConnection(connection: Connection, pool: object, isKnownInTransaction = false): SqlClient {
  return {
    native: connection,
    pool,
    poolSize: 1,
    connection,
    get inTransaction() {
      return isKnownInTransaction || isInTransaction(connection);
    },
    // PGlite has the same `query`, and converts its parameters.
    sendsText: isPgClient(connection),
    query: (text, parameters) => rowsOf(connection, text, parameters),
    transaction: (work) => transact(onConnection(connection, pool, true), work),
  };
}

async function transact<T>(
  client: SqlClient,
  work: (client: SqlClient) => Promise<T>,
  onBroken?: () => void,
): Promise<T> {
  try {
    await client.query('BEGIN ISOLATION LEVEL READ COMMITTED');
    const result = await work(client);
    await client.query('COMMIT');
    return result;
  } catch (error) {
    // Where even this fails the connection is lost, and the first error says more.
    await client.query('ROLLBACK').catch(() => onBroken?.());
    throw error;
  }
}

function rowsOf(client: Queryable, text: string, parameters?: readonly unknown[]): Promise<SqlRow[]> {
  return client.query(text, parameters as unknown[] | undefined).then(({ rows }) => rows);
}
