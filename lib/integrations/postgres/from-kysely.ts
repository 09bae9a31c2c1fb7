import type { SqlClient, SqlRow } from '../../moves/index.js';
import { checkOptions } from '../../support/index.js';
import { checkClient, POOL_RULES, USUAL_POOL_SIZE } from './adapters.js';

interface Kysely {
  readonly isTransaction: boolean;
  withoutPlugins(): { executeQuery(query: object): Promise<{ rows: SqlRow[] }> };
  transaction(): {
    setIsolationLevel(level: 'read committed'): { execute<T>(work: (transaction: Kysely) => Promise<T>): Promise<T> };
  };
}

/**
 * Connects a store to Kysely. Given a transaction, moves join it.
 *
 * @param options - What Kysely does not tell of the pool behind it. `poolSize` is its `max`. Default: 10. `timeout` is
 *   its `connectionTimeoutMillis`, which then also ends a move's wait for its turn at the pool. Default: none.
 */
export function fromKysely(
  db: { readonly isTransaction: boolean; withoutPlugins(): unknown },
  options: { poolSize?: number; timeout?: number } = {},
): SqlClient {
  checkClient('fromKysely', db, 'withoutPlugins', 'a Kysely instance or one of its transactions');
  checkOptions('fromKysely', options, POOL_RULES);
  const { poolSize = USUAL_POOL_SIZE, timeout } = options;

  function adapt(native: Kysely): SqlClient {
    // Plugins would parse the JSON text that the store reads, and rename the keys inside it.
    const bare = native.withoutPlugins();
    return {
      native,
      pool: db,
      poolSize,
      connectionTimeout: timeout,
      connection: native.isTransaction ? native : undefined,
      inTransaction: native.isTransaction,
      query: async (text, parameters = []) => (await bare.executeQuery(compiled(text, parameters))).rows,
      transaction: (work) =>
        native
          .transaction()
          .setIsolationLevel('read committed')
          .execute((transaction) => work(adapt(transaction))),
    };
  }
  return adapt(db as Kysely);
}

/** What Kysely's `CompiledQuery.raw` gives. It is built by hand, since this entry point imports no client. */
function compiled(sql: string, parameters: readonly unknown[]): object {
  const query = { kind: 'RawNode', sqlFragments: [sql], parameters: [] };
  return { sql, parameters, query, queryId: { queryId: crypto.randomUUID() } };
}
