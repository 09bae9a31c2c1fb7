import { Effects, OnMove } from 'sealed-kinds';
import { type Driver, useTables } from './driver';
import { Lamps, On } from './lamps';

/** Moves on a pool of two or more connections. The smaller it is, the harder the test. */
export function poolBehaviour(driver: Driver): void {
  describe('thirty moves at once', () => {
    const { put, stored } = useTables(driver);
    const thirty = Array.from({ length: 30 }, (_, index) => index + 1);
    beforeEach(() => Promise.all([0, ...thirty].map((id) => put(id, Lamps.toStored(new On())))));

    it.each([
      ['one row', () => 1, 70],
      ['a row each', (id: number) => id, 41],
    ])('run a query in their methods, once each, on %s', async (_, rowOf, watts) => {
      const query = jest.fn(() => driver.query('SELECT 1'));
      await Promise.all(thirty.map((id) => driver.store(Lamps).send(rowOf(id), 'brighten', query)));
      expect(query).toHaveBeenCalledTimes(30);
      expect(await stored(1)).toMatchObject({ watts });
    });

    it('each move another row from their methods', async () => {
      const store = driver.store(Lamps);
      await Promise.all(thirty.map((id) => store.send(id, 'brighten', () => store.send(0, 'brighten'))));
      expect(await stored(0)).toMatchObject({ watts: 70 });
    });

    it('run a query outside their transactions in an @OnMove handler', async () => {
      const query = jest.fn(() => driver.query('SELECT 1'));
      @Effects(Lamps)
      class Meter {
        @OnMove() read() {
          return query();
        }
      }
      const store = driver.store(Lamps, { effects: [new Meter()] });
      await Promise.all(thirty.map((id) => store.send(id, 'switchOff')));
      expect(query).toHaveBeenCalledTimes(30);
    });
  });
}
