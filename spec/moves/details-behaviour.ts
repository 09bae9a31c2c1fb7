import { DecodeError, Effects, OnMove, TransitionError } from 'sealed-kinds';
import { type Driver, useTables } from './driver';
import { Lamps, Off, On } from './lamps';

/** Actors, notes and idempotency keys. */
export function detailsBehaviour(driver: Driver): void {
  describe('as', () => {
    const { put, stored } = useTables(driver);
    const lamps = () => driver.store(Lamps);
    beforeEach(() => put(1, Lamps.toStored(new On())));

    it('records who moved a row and why, and leaves the store that it copied as it was', async () => {
      const store = lamps();
      await store.as({ actor: "O'Brien" }).as({ note: 'By phone', key: undefined }).send(1, 'switchOff');
      await store.send(1, 'switchOn');
      const moves = await store.moves(1);
      expect(moves).toEqual([
        {
          id: expect.any(String),
          from: 'on',
          event: 'switchOff',
          to: 'off',
          actor: "O'Brien",
          note: 'By phone',
          at: expect.any(Date),
        },
        { id: expect.any(String), from: 'off', event: 'switchOn', to: 'on', at: expect.any(Date) },
      ]);
      expect(Math.abs(moves[0].at.getTime() - Date.now())).toBeLessThan(600_000);
    });

    it('gives the first result for a repeated key, after later moves too, and runs nothing again', async () => {
      const ran = jest.fn();
      @Effects(Lamps)
      class Meter {
        @OnMove({ event: 'brighten' }) count() {
          ran('handler');
        }
      }
      const store = driver.store(Lamps, { effects: [new Meter()] });
      const brighten = () => store.as({ key: 'a' }).send(1, 'brighten', () => ran('method'));
      const results = await Promise.all(Array.from({ length: 5 }, brighten));
      await store.send(1, 'switchOff');
      for (const result of [...results, await brighten()]) expect(result).toStrictEqual(new Off().switchOn(41));
      expect(ran.mock.calls).toEqual([['method'], ['handler']]);
      expect(await store.moves(1)).toHaveLength(2);
      expect(await stored(1)).toMatchObject({ type: 'off' });
    });

    it('holds a key for one row only, however its id is spelt', async () => {
      await put(2, Lamps.toStored(new On()));
      for (const id of [1, '01', 2]) await lamps().as({ key: 'a' }).send(id, 'brighten');
      expect([(await stored(1)).watts, (await stored(2)).watts]).toEqual([41, 41]);
    });

    it('refuses a key that was used for another event', async () => {
      await lamps().as({ key: 'a' }).send(1, 'brighten');
      const error = await lamps()
        .as({ key: 'a' })
        .send(1, 'switchOff')
        .catch((thrown: unknown) => thrown);
      expect(error).toBeInstanceOf(TransitionError);
      expect(error).toMatchObject({ code: 'TRANSITION_KEY_REUSED', state: 'on', event: 'switchOff' });
      expect(await stored(1)).toMatchObject({ type: 'on' });
    });

    it('leaves a key unused where the move was refused or rolled back', async () => {
      const keyed = lamps().as({ key: 'a' });
      await expect(keyed.send(1, 'switchOn')).rejects.toBeInstanceOf(TransitionError);
      const undone = driver.transaction(async (transaction) => {
        await driver.within(keyed, transaction).send(1, 'brighten');
        throw new Error('Changed my mind.');
      });
      await expect(undone).rejects.toThrow('Changed my mind.');
      expect(await keyed.send(1, 'switchOff')).toBeInstanceOf(Off);
    });

    it.each([[{ key: '' }], [{ key: 'x'.repeat(256) }], [{ key: 7 }], [{ note: 'a\0b' }], [{ actr: 'me' }], ['me']])(
      'refuses details that it could not keep (%#)',
      (details) => expect(() => lamps().as(details)).toThrow(DecodeError),
    );

    it('asks for the migration where the table is missing, and moves once it has run', async () => {
      const keyed = () => lamps().as({ key: 'a' });
      await driver.query('ALTER TABLE sealed_kinds_moves RENAME TO hidden_moves');
      // A driver may remember that it has seen the table, and then PostgreSQL names it.
      const refused = await keyed()
        .send(1, 'switchOff')
        .catch((error: Error) => error);
      await driver.query('ALTER TABLE hidden_moves RENAME TO sealed_kinds_moves');
      expect(`${refused.message} ${refused.cause}`).toContain('sealed_kinds_moves');
      expect(await keyed().send(1, 'switchOff')).toBeInstanceOf(Off);
    });
  });
}
