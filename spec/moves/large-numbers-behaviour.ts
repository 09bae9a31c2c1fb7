import { type Driver, useTables } from './driver';
import { Lamps } from './lamps';

/** Numbers that SQL wrote into the JSON of a row, with more digits than JavaScript keeps. */
export function largeNumbersBehaviour(driver: Driver): void {
  describe('an integer beyond 2^53 in a row', () => {
    useTables(driver);
    const textOf = async (key: string) =>
      (await driver.query(`SELECT (state -> '${key}')::text AS found FROM machines`))[0].found;

    it('keeps its digits through upgradeRows, as a long fraction does', async () => {
      const meters = '[9007199254740993, 9007199254740992, 0.12345678901234567890123, 1.50]';
      const state = `{"type": "on", "level": 7, "meters": ${meters}}`;
      await driver.query('INSERT INTO machines VALUES (1, $1::text::jsonb)', [state]);
      expect(await driver.store(Lamps).upgradeRows()).toMatchObject({ upgraded: 1 });
      expect([await textOf('meters'), await textOf('watts')]).toEqual([meters, '7']);
    });
  });
}
