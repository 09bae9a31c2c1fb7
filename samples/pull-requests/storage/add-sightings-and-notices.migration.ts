import type { MigrationInterface, QueryRunner } from 'typeorm';

/** Only adds tables, so replicas of the version before can go on running beside this one. */
export class AddSightingsAndNotices1800000000000 implements MigrationInterface {
  async up(runner: QueryRunner): Promise<void> {
    await runner.query(`
      CREATE TABLE sightings (
        id bigserial PRIMARY KEY,
        pull_request_id bigint NOT NULL,
        delivery_id text,
        action text,
        at timestamptz NOT NULL,
        is_draft boolean,
        state jsonb NOT NULL
      )`);
    await runner.query('CREATE INDEX sightings_pull_request ON sightings (pull_request_id)');

    await runner.query(
      'CREATE TABLE notices (id bigserial PRIMARY KEY, delivery_id text NOT NULL, state jsonb NOT NULL)',
    );
  }

  async down(runner: QueryRunner): Promise<void> {
    await runner.query('DROP TABLE notices, sightings');
  }
}
