import { DataSource } from 'typeorm';
import { LampRow, typeOrmDriver } from '../integrations/typeorm/driver';
import { eventually } from '../samples/pull-requests/eventually';
import { useTables } from '../moves/driver';
import { Lamps } from '../moves/lamps';
import { node } from '../support/processes';
import { bundled } from './support/programs';
import { TestDatabase } from './support/services';

const server = new TestDatabase();
const database = new DataSource({ type: 'postgres', url: server.url, entities: [LampRow] });
const driver = typeOrmDriver(database);

beforeAll(async () => {
  await server.create();
  await database.initialize();
});
afterAll(async () => {
  if (database.isInitialized) await database.destroy();
  await server.drop();
});
const { stored } = useTables(driver);

const putOld = (count: number) =>
  database.query(`INSERT INTO machines SELECT n, '{"type":"on","level":10}' FROM generate_series(1, ${count}) n`);

it('upgrades 100,000 rows in flat memory, and loses none of the moves that go on beside it', async () => {
  await putOld(100_000);
  const store = driver.store(Lamps);
  let isRunning = true;
  let moves = 0;
  const upgrading = node(['--expose-gc', bundled('upgrade-lamps'), server.url]).finally(() => (isRunning = false));
  // Each aims at the batch that is being upgraded.
  async function keepMoving(offset: number) {
    for (let front = 0; isRunning; moves++) {
      const [next] = await database.query(`SELECT min(id) FROM machines WHERE id > $1 AND NOT state ? '$version'`, [
        front,
      ]);
      front = next.min ?? front;
      await store.send(Math.min(100_000, front + offset), 'brighten');
    }
  }
  const [{ ok, output }] = await Promise.all([upgrading, keepMoving(100), keepMoving(400)]);

  expect({ ok, output }).toMatchObject({ ok: true });
  const { progress, heaps } = JSON.parse(output);
  expect(progress).toMatchObject({ scanned: 100_000, failed: 0, isDone: true });
  // Keeping even the keys of these rows would take more.
  expect(Math.max(...heaps) - heaps[0]).toBeLessThan(2 ** 20);
  expect(moves).toBeGreaterThan(10);
  const [totals] = await database.query(
    `SELECT count(*)::int AS upgraded, sum((state ->> 'watts')::int - 10)::int AS moves FROM machines WHERE state @> '{"$version":2}'`,
  );
  expect(totals).toEqual({ upgraded: 100_000, moves });
}, 400_000);

it('waits for a locked row without holding the others, so that it deadlocks no transaction', async () => {
  await putOld(3);
  const store = driver.store(Lamps);
  let upgrading!: Promise<unknown>;
  await driver.transaction(async (manager) => {
    await store.within(manager).send(3, 'brighten');
    upgrading = store.upgradeRows();
    await eventually(async () => expect(await stored(1)).toMatchObject({ watts: 10 }));
    await store.within(manager).send(1, 'brighten');
  });
  expect(await upgrading).toMatchObject({ upgraded: 2 });
  expect(await Promise.all([1, 2, 3].map(stored))).toMatchObject([{ watts: 11 }, { watts: 10 }, { watts: 11 }]);
});
