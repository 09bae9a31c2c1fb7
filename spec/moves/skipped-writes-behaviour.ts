import { Effects, OnMove } from 'sealed-kinds';
import { type Driver, useTables } from './driver';
import { Lamps, Off, On } from './lamps';

/** An `UPDATE` that the database does not carry out. */
export function skippedWritesBehaviour(driver: Driver): void {
  const freezing = (result: string) => [
    `CREATE FUNCTION keep_row() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN RETURN ${result}; END $$`,
    'CREATE TRIGGER z_keep BEFORE UPDATE ON machines FOR EACH ROW WHEN (OLD.id = 1) EXECUTE FUNCTION keep_row()',
  ];

  describe.each([
    ['a trigger that returns NULL', freezing('NULL'), 'DROP FUNCTION keep_row CASCADE'],
    ['a trigger that returns the old row', freezing('OLD'), 'DROP FUNCTION keep_row CASCADE'],
  ])('a row that is frozen by %s', (_, freeze, thaw) => {
    const { put, stored } = useTables(driver);
    async function whileFrozen(work: () => Promise<void>) {
      for (const sql of freeze) await driver.query(sql);
      await work().finally(() => driver.query(thaw));
    }

    it.each(['switchOff', 'brighten'])('does not move on %s, and runs and records nothing', async (event) => {
      const handler = jest.fn();
      @Effects(Lamps)
      class Meter {
        @OnMove() count() {
          handler();
        }
      }
      const store = driver.store(Lamps, { effects: [new Meter()] });
      for (const id of [1, 2]) await put(id, Lamps.toStored(new On()));
      await whileFrozen(async () => {
        await expect(store.as({ key: 'a' }).send(1, event)).rejects.toMatchObject({
          code: 'ROW_NOT_WRITTEN',
          message: expect.stringMatching(/machines\.stat.*trigger/),
        });
        expect([handler.mock.calls, await store.moves(1)]).toEqual([[], []]);
        await store.send(2, event);
      });
      expect(await stored(1)).toEqual(Lamps.toStored(new On()));
    });

    it('is not counted as upgraded', async () => {
      for (const id of [1, 2]) await put(id, { type: 'on', level: 7 });
      await whileFrozen(async () => {
        const onError = jest.fn();
        expect(await driver.store(Lamps).upgradeRows({ onError })).toMatchObject({ upgraded: 1, failed: 1 });
        expect(onError.mock.calls).toMatchObject([[{ code: 'ROW_NOT_WRITTEN' }, '1']]);
      });
    });
  });

  describe('a trigger that changes what is written', () => {
    const { put } = useTables(driver);
    it('lets the move pass', async () => {
      await put(1, Lamps.toStored(new Off()));
      await driver.query(`CREATE FUNCTION stamp() RETURNS trigger LANGUAGE plpgsql AS $$
        BEGIN NEW.state := NEW.state || '{"stamped":true}'; RETURN NEW; END $$`);
      await driver.query('CREATE TRIGGER z_stamp BEFORE UPDATE ON machines FOR EACH ROW EXECUTE FUNCTION stamp()');
      const moving = driver.store(Lamps).send(1, 'switchOn');
      expect(await moving.finally(() => driver.query('DROP FUNCTION stamp CASCADE'))).toBeInstanceOf(On);
    });
  });
}
