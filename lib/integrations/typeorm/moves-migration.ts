import type { MigrationInterface, QueryRunner } from 'typeorm';
import { CREATE_MOVES_TABLE } from '../../store/index.js';

/**
 * Creates `sealed_kinds_moves`, which stores need for jobs, actors, notes and keys.
 *
 * @example `new DataSource({ migrations: [CreateMovesTable, …] })`
 */
export class CreateMovesTable implements MigrationInterface {
  /** TypeORM orders migrations by the time at the end of their names. */
  readonly name: string = 'SealedKindsCreateMovesTable1700000000000';

  /** TypeORM calls this. */
  async up(runner: QueryRunner): Promise<void> {
    await runner.query(CREATE_MOVES_TABLE);
  }

  /** TypeORM calls this. */
  async down(runner: QueryRunner): Promise<void> {
    await runner.query('DROP TABLE sealed_kinds_moves');
  }
}
