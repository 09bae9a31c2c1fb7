import { mkdirSync } from 'node:fs';
import { CreateMovesTable } from 'sealed-kinds/typeorm';
import type { DataSourceOptions } from 'typeorm';
import { EmbeddedPool } from '../../shared/embedded-pool';
import type { Settings } from '../settings';
import { AddSightingsAndNotices1800000000000 } from './add-sightings-and-notices.migration';
import { CreateTables1790000000000 } from './create-tables.migration';
import { Delivery, NoticeRow, PullRequest, PullRequestMove, Sighting } from './entities';

/** PostgreSQL where a URL is set, else the embedded one. */
export function databaseOptions({
  DATABASE_URL,
  DATA_DIR,
}: Pick<Settings, 'DATABASE_URL' | 'DATA_DIR'>): DataSourceOptions {
  return {
    type: 'postgres',
    entities: [PullRequest, PullRequestMove, Delivery, Sighting, NoticeRow],
    migrations: [CreateMovesTable, CreateTables1790000000000, AddSightingsAndNotices1800000000000],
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
