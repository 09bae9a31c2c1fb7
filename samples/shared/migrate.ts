import { type DataSource, MigrationExecutor } from 'typeorm';

/** Runs the pending migrations. Replicas that start together take turns on the lock, and only the first finds any. */
export async function migrate(dataSource: DataSource, lock: string): Promise<void> {
  await dataSource.transaction(async (manager) => {
    await manager.query('SELECT pg_advisory_xact_lock(hashtext($1))', [lock]);
    await new MigrationExecutor(dataSource, manager.queryRunner).executePendingMigrations();
  });
}
