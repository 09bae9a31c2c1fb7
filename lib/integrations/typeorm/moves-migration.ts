import type { MigrationInterface, QueryRunner } from 'typeorm';
import { createMovesTable, dropMovesTable } from '../../moves/index.js';
import { ManagerClient, schemaOptionOf } from './client.js';

/**
 * Creates `sealed_kinds_moves`, which stores need for jobs, actors, notes and keys. It goes in the data source's
 * `schema`, unless the `search_path` already finds one that the role may use. Reverting drops the table that is in use.
 *
 * @example `new DataSource({ migrations: [CreateMovesTable, …] })`
 */
export class CreateMovesTable implements MigrationInterface {
  /** TypeORM orders migrations by the time at the end of their names. */
  readonly name: string = 'SealedKindsCreateMovesTable1700000000000';

  /** TypeORM calls this. */
  async up(runner: QueryRunner): Promise<void> {
    await createMovesTable(new ManagerClient(runner.manager), schemaOptionOf(runner.connection));
  }

  /** TypeORM calls this. */
  async down(runner: QueryRunner): Promise<void> {
    await dropMovesTable(new ManagerClient(runner.manager), schemaOptionOf(runner.connection));
  }
}
