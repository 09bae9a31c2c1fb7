import { inspect } from 'node:util';
import { TransitionError } from 'sealed-kinds';
import { type Driver, useTables } from './driver';
import { Lamps, Off, On } from './lamps';

/** The locked move. */
export function moveBehaviour(driver: Driver): void {
  describe('send', () => {
    const { put, stored } = useTables(driver);
    const lamps = () => driver.store(Lamps);
    beforeEach(() => put(1, Lamps.toStored(new Off())));

    async function expectOneWinner(race: (switchOn: (store: any) => Promise<unknown[]>) => Promise<unknown[]>) {
      const outcomes = await race((store) =>
        Promise.all(
          Array.from({ length: 50 }, (_, n) => store.send(1, 'switchOn', n).catch((error: unknown) => error)),
        ),
      );
      expect(outcomes.filter((outcome) => outcome instanceof TransitionError)).toHaveLength(49);
      expect(await stored(1)).toEqual(Lamps.toStored(Lamps.expect(outcomes.find(Lamps.is), On)));
      expect(await lamps().moves(1)).toHaveLength(1);
    }

    it('lets one of 50 racing moves win', () => expectOneWinner((switchOn) => switchOn(lamps())));

    it("lets one win where all 50 share the caller's transaction", () =>
      expectOneWinner((switchOn) =>
        driver.transaction((transaction) => switchOn(driver.within(lamps(), transaction))),
      ));

    it('moves that row alone, and keeps every digit of its numbers', async () => {
      await put(2, Lamps.toStored(new Off()));
      await lamps().send(1, 'switchOn', 0.1 + 0.2);
      expect(await lamps().send(1, 'brighten')).toMatchObject({ watts: 0.1 + 0.2 + 1 });
      expect(await stored(2)).toMatchObject({ type: 'off' });
    });

    it("commits and rolls back with the caller's transaction, which outlasts a refusal", async () => {
      const move = (isKept: boolean) =>
        driver.transaction(async (transaction) => {
          const joined = driver.within(lamps(), transaction);
          await expect(joined.send(1, 'switchOff')).rejects.toBeInstanceOf(TransitionError);
          await joined.send(1, 'switchOn');
          if (!isKept) throw new Error('Changed my mind.');
        });
      await expect(move(false)).rejects.toThrow('Changed my mind.');
      expect(await stored(1)).toMatchObject({ type: 'off' });
      await move(true);
      expect(await stored(1)).toMatchObject({ type: 'on' });
    });

    it("keeps the state out of the database's error, which will be logged", async () => {
      await driver.query(`ALTER TABLE machines ADD CONSTRAINT stays_off CHECK (state ->> 'type' = 'off')`);
      const secret = driver.isMapped ? 27182818 : 'hunter2';
      const error = await lamps()
        .send(1, 'switchOn', secret)
        .catch((thrown: unknown) => thrown);
      await driver.query('ALTER TABLE machines DROP CONSTRAINT stays_off');
      expect(inspect(error, { depth: 9 })).toContain('stays_off');
      expect(inspect(error, { depth: 9 })).not.toContain(String(secret));
    });

    it('says where the row is missing or does not open, and leaves it', async () => {
      await put(1, { type: 'lost' });
      await expect(lamps().send(1, 'switchOn')).rejects.toMatchObject({ code: 'STORED_COLUMN_INVALID' });
      await expect(lamps().send(2, 'switchOn')).rejects.toMatchObject({ code: 'ROW_NOT_FOUND' });
      expect(await stored(1)).toEqual({ type: 'lost' });
    });
  });
}
