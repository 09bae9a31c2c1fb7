import type { DataSource, EntityManager } from 'typeorm';
import type { SqlClient, SqlRow } from '../../moves/index.js';

interface DriverPoolOptions {
  readonly max?: number;
  readonly connectionTimeoutMillis?: number;
}

/** pg's own default. */
const DEFAULT_POOL_SIZE = 10;

/** For each data source, whether `READ COMMITTED` is its default isolation level. */
const readsCommitted = new WeakMap<object, boolean>();

/** An entity manager as the store sees it. Raw queries pass TypeORM's cache by, and go to the primary server. */
export class ManagerClient implements SqlClient<EntityManager> {
  constructor(readonly native: EntityManager) {}

  get pool(): object {
    // The one name that both TypeORM 0.3 and 1 have for the data source.
    return this.native.connection;
  }

  get poolSize(): number {
    return poolOptionsOf(this.native)?.max ?? DEFAULT_POOL_SIZE;
  }

  get connectionTimeout(): number {
    return Number(poolOptionsOf(this.native)?.connectionTimeoutMillis ?? 0);
  }

  /** Without the `driver` option, TypeORM runs on pg. */
  get sendsText(): boolean {
    return (this.native.connection.options as { driver?: unknown }).driver === undefined;
  }

  get connection(): object | undefined {
    return this.native.queryRunner;
  }

  get inTransaction(): boolean {
    return this.native.queryRunner?.isTransactionActive ?? false;
  }

  async query(text: string, parameters: readonly unknown[] = []): Promise<readonly SqlRow[]> {
    const { queryRunner, connection } = this.native;
    const runner = queryRunner ?? connection.createQueryRunner();
    try {
      return (await runner.query(text, parameters as unknown[], true)).records;
    } finally {
      if (!queryRunner) await runner.release();
    }
  }

  transaction<T>(work: (transaction: SqlClient<EntityManager>) => Promise<T>): Promise<T> {
    const { native, pool } = this;
    const run = (manager: EntityManager): Promise<T> => work(new ManagerClient(manager));
    // TypeORM takes a round trip to set the level, and nearly everywhere it is the default.
    const isDefault = readsCommitted.get(pool);
    if (isDefault) return native.transaction(run);
    return native.transaction('READ COMMITTED', async (manager) => {
      if (isDefault === undefined) readsCommitted.set(pool, await defaultsToReadCommitted(manager));
      return run(manager);
    });
  }
}

/** The `schema` option. TypeORM writes it into its own statements, and leaves the `search_path` alone. */
export function schemaOptionOf({ options }: DataSource): string | undefined {
  return (options as { schema?: string }).schema || undefined;
}

/** The options of pg's pool, into which TypeORM has merged its own and `extra`. */
function poolOptionsOf(manager: EntityManager): DriverPoolOptions | undefined {
  return (manager.connection.driver as { master?: { options?: DriverPoolOptions } }).master?.options;
}

async function defaultsToReadCommitted(manager: EntityManager): Promise<boolean> {
  const { isolationLevel } = manager.connection.options as { isolationLevel?: string };
  const [setting] = await new ManagerClient(manager).query('SHOW default_transaction_isolation');
  return isolationLevel === undefined && setting?.default_transaction_isolation === 'read committed';
}
