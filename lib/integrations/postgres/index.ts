// Moving stored states through any PostgreSQL client. Each adapter knows its client by shape, and imports nothing of it.

export type { SqlClient } from '../../moves/index.js';
export { fromDrizzle } from './from-drizzle.js';
export { fromKysely } from './from-kysely.js';
export { fromPg } from './from-pg.js';
export { fromPrisma } from './from-prisma.js';
export type { SqlHistoryRecord } from './history-table.js';
export { SqlStore } from './sql-store.js';
export type { SqlStoreOptions } from './sql-table.js';
