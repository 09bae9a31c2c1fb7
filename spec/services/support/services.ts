import { randomUUID } from 'node:crypto';
import { Redis } from 'ioredis';
import { Client } from 'pg';

/** The address of a service, from the environment. */
export function required(name: string, example: string): string {
  const url = process.env[name];
  if (url) return url;
  throw new Error(
    `${name} is not set. These tests need a running service, such as ${name}=${example}. See docs/architecture.md.`,
  );
}

const serverUrl = required('DATABASE_URL', 'postgres://postgres@127.0.0.1:5432/test');

/** The Redis server that the tests were given. */
export const redisUrl = required('REDIS_URL', 'redis://127.0.0.1:6379');

// The first releases of BullMQ 5 ignore a `url`.
const { host, port, username, password, db, tls } = new Redis(redisUrl, { lazyConnect: true }).options;
const redisOptions = { host, port, username, password, db, tls };

const uniqueName = (): string => `sealed_kinds_${randomUUID().replaceAll('-', '')}`;

async function query(connectionString: string, sql: string, parameters?: unknown[]): Promise<any[]> {
  const client = new Client({ connectionString, connectionTimeoutMillis: 5000 });
  await client.connect().catch((cause) => {
    throw new Error(`PostgreSQL at DATABASE_URL cannot be reached: ${cause.message}`, { cause });
  });
  try {
    return (await client.query(sql, parameters)).rows;
  } finally {
    await client.end();
  }
}

/** A database that exists for one test or file, on the server at DATABASE_URL. */
export class TestDatabase {
  private readonly name = uniqueName();
  readonly url = Object.assign(new URL(serverUrl), { pathname: this.name }).href;

  /** @param settings - What its sessions start with. */
  constructor(private readonly settings: Record<string, string> = {}) {}

  async create(): Promise<void> {
    await query(serverUrl, `CREATE DATABASE ${this.name}`);
    for (const [setting, value] of Object.entries(this.settings)) {
      await query(serverUrl, `ALTER DATABASE ${this.name} SET ${setting} = '${value}'`);
    }
  }

  query(sql: string, parameters?: unknown[]): Promise<any[]> {
    return query(this.url, sql, parameters);
  }

  /** Ends the connections to this database, and no others. Returns how many of them were in a transaction. */
  async dropConnections(): Promise<number> {
    const sql =
      'SELECT xact_start, pg_terminate_backend(pid) FROM pg_stat_activity WHERE datname = $1 AND backend_type = $2';
    return (await query(serverUrl, sql, [this.name, 'client backend'])).filter((row) => row.xact_start).length;
  }

  async allowConnections(allowed: boolean): Promise<void> {
    await query(serverUrl, `ALTER DATABASE ${this.name} ALLOW_CONNECTIONS ${allowed}`);
  }

  async drop(): Promise<void> {
    await query(serverUrl, `DROP DATABASE IF EXISTS ${this.name} WITH (FORCE)`);
  }
}

/** A prefix for Redis keys that exists for one test or file. */
export class TestKeys {
  readonly prefix = uniqueName();
  /** The options of a BullMQ queue or worker under this prefix. */
  readonly options = { prefix: this.prefix, connection: redisOptions };

  /** Deletes the keys. Called first too, it fails where Redis is down, which BullMQ would wait out. */
  async clear(): Promise<void> {
    const redis = new Redis(redisUrl, { lazyConnect: true, retryStrategy: () => null }).on('error', () => {});
    await redis.connect().catch((cause) => {
      throw new Error('Redis at REDIS_URL cannot be reached.', { cause });
    });
    for await (const keys of redis.scanStream({ match: `${this.prefix}:*`, count: 1000 })) {
      if (keys.length > 0) await redis.del(keys);
    }
    await redis.quit();
  }
}
