import { mkdirSync } from 'node:fs';
import { type DataSource, type DataSourceOptions, MigrationExecutor } from 'typeorm';
import type { Settings } from '../settings';
import { CreateTables1790000000000 } from './create-tables.migration';
import { Delivery } from './delivery.entity';
import { EmbeddedPool } from './embedded-pool';
import { PullRequestMove } from './pull-request-move.entity';
import { PullRequest } from './pull-request.entity';

/** PostgreSQL where a URL is set, else the embedded one. */
export function databaseOptions({
  DATABASE_URL,
  DATA_DIR,
}: Pick<Settings, 'DATABASE_URL' | 'DATA_DIR'>): DataSourceOptions {
  return {
    type: 'postgres',
    entities: [PullRequest, PullRequestMove, Delivery],
    migrations: [CreateTables1790000000000],
    installExtensions: false,
    ...(DATABASE_URL
      ? { url: DATABASE_URL, connectTimeoutMS: 5000 }
      : { driver: { Pool: EmbeddedPool }, extra: { directory: DATA_DIR && prepare(DATA_DIR) } }),
  };
}

function prepare(directory: string): string {
  try {
    mkdirSync(directory, { recursive: true });
    return directory;
  } catch (cause) {
    throw new Error(`DATA_DIR cannot be used as a folder. ${cause}`, { cause });
  }
}

/** Runs the pending migrations. Replicas that start together take turns, and only the first finds any. */
export async function migrate(dataSource: DataSource): Promise<void> {
  await dataSource.transaction(async (manager) => {
    await manager.query(`SELECT pg_advisory_xact_lock(hashtext('pull-requests migrations'))`);
    await new MigrationExecutor(dataSource, manager.queryRunner).executePendingMigrations();
  });
}
