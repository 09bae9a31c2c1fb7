/** @jest-environment ./spec/typeorm/pglite-environment.cjs */
import { setTimeout } from 'node:timers/promises';
import { DataSource } from 'typeorm';
import { EmbeddedPool } from '../../samples/pull-requests/storage/embedded-pool';
import { columnBehaviour } from './column-behaviour';
import { emptyTables, entities } from './invoices';
import { storeBehaviour } from './store-behaviour';

jest.mock('@electric-sql/pglite', () => (globalThis as any).pglite);

// spec/services runs the same behaviour on a PostgreSQL server.
const database = new DataSource({ type: 'postgres', driver: { Pool: EmbeddedPool }, entities, synchronize: true });

beforeAll(() => database.initialize());
beforeEach(() => emptyTables(database));
afterAll(() => database.destroy());

columnBehaviour(() => database);
storeBehaviour(() => database);

describe("the sample's embedded pool", () => {
  it("keeps one caller's rollback from undoing another's write", async () => {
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
