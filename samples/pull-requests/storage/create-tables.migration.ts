import type { MigrationInterface, QueryRunner } from 'typeorm';

export class CreateTables1790000000000 implements MigrationInterface {
  async up(runner: QueryRunner): Promise<void> {
    await runner.query(`
      CREATE TABLE pull_requests (
        id bigserial PRIMARY KEY,
        repository_id bigint NOT NULL,
        number integer NOT NULL,
        repository text NOT NULL,
        title text NOT NULL,
        updated_at timestamptz NOT NULL,
        state jsonb NOT NULL,
        CONSTRAINT pull_requests_number UNIQUE (repository_id, number)
      )`);
    await runner.query(`CREATE INDEX pull_requests_state ON pull_requests ((state ->> 'type'))`);

    await runner.query(`
      CREATE TABLE pull_request_moves (
        id bigserial PRIMARY KEY,
        row_id text NOT NULL,
        from_state text NOT NULL,
        event text NOT NULL,
        to_state text NOT NULL,
        at timestamptz NOT NULL
      )`);
    // The name that TypeORM derives for the index of TransitionRecord.
    await runner.query(`CREATE INDEX "IDX_e2114ef55eb76d0173d6df19da" ON pull_request_moves (row_id, id)`);

    await runner.query(`CREATE TABLE deliveries (id text PRIMARY KEY, applied_at timestamptz NOT NULL DEFAULT now())`);
  }

  async down(runner: QueryRunner): Promise<void> {
    await runner.query('DROP TABLE deliveries, pull_request_moves, pull_requests');
  }
}
