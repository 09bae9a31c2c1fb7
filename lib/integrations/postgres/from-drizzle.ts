import type { SqlClient, SqlRow } from '../../moves/index.js';
import { isObject } from '../../support/index.js';
import { checkClient, USUAL_POOL_SIZE } from './adapters.js';
import { isInTransaction, isPgClient, type PoolOptions } from './from-pg.js';

interface Drizzle {
  readonly session?: { readonly client?: { readonly options?: PoolOptions & { readonly queue_timeout?: number } } };
  execute(query: unknown): PromiseLike<SqlRow[] | { rows: SqlRow[] }>;
  transaction<T>(work: (transaction: Drizzle) => Promise<T>, config: { isolationLevel: 'read committed' }): Promise<T>;
}

interface Sql {
  raw(text: string): unknown;
  param(value: unknown): unknown;
  join(chunks: unknown[]): unknown;
}

/**
 * Connects a store to Drizzle, on pg or on postgres.js. Given a transaction, moves join it.
 *
 * On postgres.js, `queue_timeout` limits the wait for a connection, in the versions that have it, and `connect_timeout`
 * does not. For its own statements the store throws the driver's error, since Drizzle's lists the parameters, which may
 * hold secrets.
 *
 * @param sql - Drizzle's own `sql`, from 'drizzle-orm'.
 */
export function fromDrizzle(
  db: { execute(query: never): unknown; transaction(work: never): unknown },
  sql: { raw(text: string): unknown; param(value: unknown): unknown; join(chunks: never): unknown },
): SqlClient {
  checkClient('fromDrizzle', db, 'execute', 'a Drizzle database for PostgreSQL or one of its transactions');
  checkClient('fromDrizzle', sql, 'param', "`sql` from 'drizzle-orm' as its second argument");
  const home = (db as Drizzle).session?.client;
  // The `connect_timeout` of postgres.js is only for opening a connection. Its `queue_timeout` is in seconds.
  const connectionTimeout = Number(
    home?.options?.connectionTimeoutMillis ?? (home?.options?.queue_timeout ?? 0) * 1000,
  );

  function adapt(native: Drizzle): SqlClient {
    const driver = native.session?.client;
    const isTransaction = 'rollback' in native;
    // Drizzle takes one client of pg in place of a pool, and then runs all transactions on that one connection.
    const pgClient = isPgClient(driver) ? driver : undefined;
    return {
      native,
      pool: home ?? db,
      poolSize: home?.options?.max ?? USUAL_POOL_SIZE,
      connectionTimeout,
      connection: pgClient ?? (isTransaction ? native : undefined),
      get inTransaction() {
        return isTransaction || (pgClient !== undefined && isInTransaction(pgClient));
      },
      timeZone: 'UTC',
      async query(text, parameters = []) {
        try {
          const result = await native.execute(fragmentOf(text, parameters, sql as Sql));
          return Array.isArray(result) ? result : result.rows;
        } catch (error) {
          // Drizzle's own error lists the parameters, and a stored state may hold secrets.
          throw isObject(error) && 'params' in error && 'cause' in error && error.cause ? error.cause : error;
        }
      },
      transaction: (work) => native.transaction((inner) => work(adapt(inner)), { isolationLevel: 'read committed' }),
    };
  }
  return adapt(db as Drizzle);
}

/** Drizzle numbers the parameters that it is given. Listed in a comment, they are bound and the text stays as it is. */
function fragmentOf(text: string, parameters: readonly unknown[], sql: Sql): unknown {
  if (parameters.length === 0) return sql.raw(text);
  const listed = parameters.flatMap((value) => [sql.param(value), sql.raw(' ')]);
  return sql.join([sql.raw('/* '), ...listed, sql.raw(`*/ ${text}`)]);
}
