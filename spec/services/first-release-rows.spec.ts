import { readFileSync } from 'node:fs';
import { Queue, Worker } from 'bullmq';
import { Pool } from 'pg';
import { kindProcessor } from 'sealed-kinds/bullmq';
import { fromPg, SqlStore } from 'sealed-kinds/postgres';
import { KindColumn } from 'sealed-kinds/typeorm';
import { DataSource, Entity, PrimaryColumn } from 'typeorm';
import { eventually } from '../samples/pull-requests/eventually';
import { contradictions, type Grant, Grants, Quota } from '../stored-form/grants';
import { TestDatabase, TestKeys } from './support/services';

const rows: { type: string }[] = JSON.parse(
  readFileSync(`${__dirname}/../stored-form/fixtures/contradictions.json`, 'utf8'),
);

describe('rows that contradict their validators', () => {
  const database = new TestDatabase();
  const stored = async () => (await database.query('SELECT state FROM grants ORDER BY id')).map(({ state }) => state);

  beforeAll(async () => {
    await database.create();
    await database.query('CREATE TABLE grants (id int PRIMARY KEY, state jsonb NOT NULL)');
  });
  beforeEach(async () => {
    await database.query('TRUNCATE grants');
    const insert = 'INSERT INTO grants SELECT id - 1, state FROM jsonb_array_elements($1) WITH ORDINALITY t(state, id)';
    await database.query(insert, [JSON.stringify(rows)]);
  });
  afterAll(() => database.drop());

  it("are loaded and saved by TypeORM's column", async () => {
    @Entity('grants')
    class Row {
      @PrimaryColumn() id!: number;
      @KindColumn(() => Grants) state!: Grant;
    }
    const source = await new DataSource({ type: 'postgres', url: database.url, entities: [Row] }).initialize();
    try {
      const repository = source.getRepository(Row);
      const loaded = await repository.find({ order: { id: 'ASC' } });
      expect(loaded.map(({ state }) => state)).toStrictEqual(contradictions);
      await repository.clear();
      await repository.save(contradictions.map((state, id) => repository.create({ id, state })));
      expect(await stored()).toEqual(rows);
    } finally {
      await source.destroy();
    }
  });

  it('are moved by SqlStore, and keep their values', async () => {
    const pool = new Pool({ connectionString: database.url });
    try {
      const store = new SqlStore(Grants, fromPg(pool), { table: 'grants', id: 'id', column: 'state' });
      for (const [id, grant] of contradictions.entries()) {
        if (grant instanceof Quota) expect(await store.send(id, 'renew')).toStrictEqual(grant.renew());
      }
      expect(await stored()).toEqual(rows.map((row) => (row.type === 'quota' ? { ...row, renewals: 1 } : row)));
    } finally {
      await pool.end();
    }
  });
});

it('hands jobs that contradict their validators to their processor', async () => {
  const keys = new TestKeys();
  const queue = new Queue('grants', keys.options);
  const handled: unknown[] = [];
  const processor = kindProcessor(Grants, { _: (grant) => void handled.push(grant) });
  const worker = new Worker('grants', processor, keys.options);
  try {
    await queue.addBulk(rows.map((data) => ({ name: data.type, data })));
    await eventually(async () => expect(handled).toStrictEqual(contradictions));
  } finally {
    await worker.close();
    await queue.close();
    await keys.clear();
  }
});
