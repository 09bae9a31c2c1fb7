import { Effects, type Move, OnMove } from 'sealed-kinds';
import { type Driver, useTables } from './driver';
import { type Lamp, Lamps, Off, On } from './lamps';

/** `@OnMove`, and moves that other moves begin. */
export function onMoveBehaviour(driver: Driver): void {
  describe('@OnMove', () => {
    const { put, stored, book, ledger } = useTables(driver);
    beforeEach(() => put(1, Lamps.toStored(new Off())));

    function storeWith(whenOn: (move: Move<Lamp, On>, transaction: any) => unknown) {
      @Effects(Lamps)
      class Meter {
        @OnMove({ from: Off, to: On }) note(move: Move<Lamp, On, Off>, transaction: unknown) {
          return whenOn(move, transaction);
        }
      }
      return driver.store(Lamps, { effects: [new Meter()] });
    }
    const bookAndThrow = async (_: unknown, transaction: unknown) => {
      await book('on', transaction);
      throw new RangeError('No power.');
    };

    it('gives a handler the move and its transaction, in which the new state is written', async () => {
      const seen: unknown[] = [];
      const store = storeWith(async (move, transaction) => {
        const [row] = await driver.query(`SELECT state ->> 'type' AS tag FROM machines`, [], transaction);
        seen.push(move, row.tag, await move.isCurrent());
        await book('on', transaction);
      });
      await store.as({ actor: 'Ada' }).send(1, 'switchOn', 60);
      await store.send(1, 'brighten');
      const [{ id, at }] = await store.moves(1);
      const move = {
        id,
        at,
        rowId: '1',
        event: 'switchOn',
        actor: 'Ada',
        before: expect.any(Off),
        after: expect.any(On),
      };
      expect(seen).toMatchObject([move, 'on', true]);
      expect(await ledger()).toEqual(['on']);
    });

    it('writes nothing where a handler throws', async () => {
      const store = storeWith(bookAndThrow);
      await expect(store.send(1, 'switchOn')).rejects.toThrow('No power.');
      expect([(await stored(1)).type, await ledger(), await store.moves(1)]).toEqual(['off', [], []]);
    });

    it("writes nothing of the move where the caller catches the handler's error and commits", async () => {
      const store = storeWith(bookAndThrow);
      await put(2, Lamps.toStored(new On()));
      await driver.transaction(async (transaction) => {
        const joined = driver.within(store, transaction);
        await book('before', transaction);
        const outcomes = await Promise.allSettled([joined.send(1, 'switchOn'), joined.send(2, 'switchOff')]);
        expect(outcomes.map(({ status }) => status)).toEqual(['rejected', 'fulfilled']);
      });
      expect([(await stored(1)).type, (await stored(2)).type]).toEqual(['off', 'off']);
      expect([await ledger(), await store.moves(1)]).toEqual([['before'], []]);
    });

    it('does not report a move whose transaction a handler has spoilt', async () => {
      const store = storeWith((_, transaction) => driver.query('SELECT 1 / 0', [], transaction).catch(() => {}));
      await expect(store.send(1, 'switchOn')).rejects.toThrow();
      expect(await stored(1)).toMatchObject({ type: 'off' });
    });

    it('lets a handler move its row on, in the same transaction and once', async () => {
      const store = storeWith(async (move, transaction) => {
        expect(await move.send('brighten')).toMatchObject({ watts: 41 });
        expect(await move.send('brighten')).toBeUndefined();
        await driver.within(store, transaction).send(1, 'switchOff');
      });
      await store.send(1, 'switchOn');
      expect((await store.moves(1)).map(({ event }: any) => event)).toEqual(['switchOn', 'brighten', 'switchOff']);
    });

    it('lets a move that a handler has kept be used after its transaction', async () => {
      let kept!: Move<Lamp, On>;
      await storeWith((move) => (kept = move)).send(1, 'switchOn');
      expect(await kept.isCurrent()).toBe(true);
      expect(await kept.send('brighten')).toMatchObject({ watts: 41 });
      expect(await kept.send('brighten')).toBeUndefined();
    });

    it('refuses, instead of waiting for ever, a handler that moves its row outside its transaction', async () => {
      const store = storeWith(() => store.send(1, 'switchOff'));
      await expect(store.send(1, 'switchOn')).rejects.toMatchObject({ code: 'MOVE_REENTERED' });
    });

    it("refuses an event's method that moves its own row", async () => {
      await put(1, Lamps.toStored(new On()));
      await driver.transaction(async (transaction) => {
        const joined = driver.within(driver.store(Lamps), transaction);
        const moving = joined.send(1, 'brighten', () => joined.send(1, 'switchOff'));
        await expect(moving).rejects.toMatchObject({ code: 'MOVE_REENTERED' });
      });
      expect(await stored(1)).toMatchObject({ watts: 40 });
    });
  });
}
