import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { PrismaPg } from '@prisma/adapter-pg';
import { sql } from 'drizzle-orm';
import { drizzle as drizzleOnPg } from 'drizzle-orm/node-postgres';
import { drizzle as drizzleOnPostgresJs } from 'drizzle-orm/postgres-js';
import { CamelCasePlugin, Kysely, ParseJSONResultsPlugin, PostgresDialect } from 'kysely';
import { Pool } from 'pg';
import postgres from 'postgres';
import type { StoreOptions } from 'sealed-kinds';
import { fromDrizzle, fromKysely, fromPg, fromPrisma, type SqlClient } from 'sealed-kinds/postgres';
import { peerSet, scratchOnPeers } from '../../peers/sets';
import type { Driver } from '../../moves/driver';
import type { TestDatabase } from '../support/services';
import { generatePrismaClient } from './prisma';

/** A client library that is connected to a database. */
export interface Connected {
  /** The library's own object for its pool. */
  readonly native: any;
  /** Its adapter, for that object or for a transaction's. */
  adapt(native: any): SqlClient;
  /** A transaction, opened as the library's users do. */
  transaction<T>(work: (transaction: any) => Promise<T>): Promise<T>;
  close(): Promise<unknown>;
}

/** Smaller than the default, so that an adapter which assumes that would starve the pool. */
export const POOL_SIZE = 6;

// Dropping the database ends connections that are still closing.
const poolFor = (url: string) => new Pool({ connectionString: url, max: POOL_SIZE }).on('error', () => {});

function drizzleClient(db: any): Connected {
  return {
    native: db,
    adapt: (native) => fromDrizzle(native, sql),
    transaction: (work) => db.transaction(work),
    close: () => db.$client.end(),
  };
}

/** Each library, set up with what is known to spoil JSON: plugins and transforms that rename keys. */
export const clients: Record<string, (url: string) => Connected | Promise<Connected>> = {
  pg(url) {
    const pool = poolFor(url);
    async function transaction<T>(work: (client: unknown) => Promise<T>) {
      const client = await pool.connect();
      try {
        await client.query('BEGIN');
        const result = await work(client);
        await client.query('COMMIT');
        return result;
      } catch (error) {
        await client.query('ROLLBACK');
        throw error;
      } finally {
        client.release();
      }
    }
    return { native: pool, adapt: fromPg, transaction, close: () => pool.end() };
  },

  Kysely(url) {
    const plugins = [new ParseJSONResultsPlugin(), new CamelCasePlugin()];
    const db = new Kysely({ dialect: new PostgresDialect({ pool: poolFor(url) }), plugins });
    return {
      native: db,
      adapt: (native) => fromKysely(native, { poolSize: POOL_SIZE }),
      transaction: (work) => db.transaction().execute(work),
      close: () => db.destroy(),
    };
  },

  'Drizzle on pg': (url) => drizzleClient(drizzleOnPg({ client: poolFor(url) })),

  'Drizzle on postgres.js': (url) =>
    drizzleClient(
      drizzleOnPostgresJs({ client: postgres(url, { max: POOL_SIZE, transform: postgres.camel, onnotice() {} }) }),
    ),

  async Prisma(url) {
    const folder = scratchOnPeers('prisma');
    await generatePrismaClient(folder);
    const { PrismaClient } = require(join(folder, 'generated'));
    const adapter = new PrismaPg({ connectionString: url, max: POOL_SIZE });
    const prisma = new PrismaClient({ adapter, errorFormat: 'minimal' });
    return {
      native: prisma,
      adapt: (native) => fromPrisma(native, { poolSize: POOL_SIZE }),
      transaction: (work) => prisma.$transaction(work, { timeout: 60_000, maxWait: 60_000 }),
      close: () => prisma.$disconnect().then(() => rmSync(folder, { recursive: true })),
    };
  },
};

// MikroORM needs a newer Node than the repository's, and pg has no newer version to try.
if (peerSet === 'newest') {
  delete clients.pg;
  clients.MikroORM = async (url) => {
    const { MikroORM } = require('@mikro-orm/postgresql');
    const discovery = { warnWhenNoEntities: false };
    const orm = await MikroORM.init({ clientUrl: url, entities: [], discovery, pool: { max: POOL_SIZE } });
    return {
      native: orm.em.getKysely(),
      adapt: (native) => fromKysely(native, { poolSize: POOL_SIZE }),
      transaction: (work) => orm.em.fork().transactional((em: any) => work(em.getKysely())),
      close: () => orm.close(),
    };
  };
}

/** Creates the database and connects a library to it, for the tests of the enclosing block. */
export function useClient(library: string, database: TestDatabase): () => Connected {
  let client: Connected;
  beforeAll(async () => {
    await database.create();
    client = await clients[library]!(database.url);
  });
  afterAll(async () => {
    await client?.close();
    await database.drop();
  });
  return () => client;
}

/** A library, as the suites of spec/moves need it. */
export function sqlDriver(
  connected: () => Connected,
  storeOn: (kind: any, client: SqlClient, options?: StoreOptions) => unknown,
): Driver {
  const adapt = (native = connected().native) => connected().adapt(native);
  return {
    query: async (text, parameters, native) => [...(await adapt(native).query(text, parameters))],
    store: (kind, options) => storeOn(kind, adapt(), options),
    transaction: (work) => connected().transaction(work),
    within: (store, transaction) => store.within(adapt(transaction)),
  };
}
