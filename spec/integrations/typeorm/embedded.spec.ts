/** @jest-environment ./spec/integrations/typeorm/pglite-environment.cjs */
import { setTimeout } from 'node:timers/promises';
import { DataSource } from 'typeorm';
import { EmbeddedPool } from '../../../samples/shared/embedded-pool';
import { nestEffectsBehaviour } from '../nest/effects-behaviour';
import { allEntities, typeOrmBehaviour } from './behaviour';
import { emptyTables } from './invoices';

jest.mock('@electric-sql/pglite', () => (globalThis as any).pglite);

// spec/services runs the same behaviour on a PostgreSQL server.
const database = new DataSource({
  type: 'postgres',
  driver: { Pool: EmbeddedPool },
  entities: allEntities,
  synchronize: true,
});

beforeAll(() => database.initialize());
afterAll(() => database.destroy());

typeOrmBehaviour(database);
// Here, so that the suite starts PGlite only once.
nestEffectsBehaviour(database);

describe("the sample's embedded pool", () => {
  it("keeps one caller's rollback from undoing another's write", async () => {
    await emptyTables(database);
    let write: Promise<unknown> | undefined;
    const failing = database.transaction(async (manager) => {
      await manager.query('INSERT INTO line (id) VALUES (1)');
      write = database.query('INSERT INTO line (id) VALUES (2)');
      await setTimeout(20);
      throw new Error('Roll back.');
    });
    await expect(failing).rejects.toThrow('Roll back.');
    await write;
    expect(await database.query('SELECT id FROM line')).toEqual([{ id: 2 }]);
  });
});
