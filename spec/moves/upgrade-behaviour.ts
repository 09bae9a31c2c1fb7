import type { UpgradeRowsProgress } from 'sealed-kinds';
import { type Driver, useTables } from './driver';
import { Lamps, Off, On, steps } from './lamps';

/** Rows that older or newer code wrote: moving them, and `upgradeRows`. */
export function upgradeBehaviour(driver: Driver): void {
  describe('old rows', () => {
    const { put, stored } = useTables(driver);
    const lamps = () => driver.store(Lamps);
    const putOld = (count: number) =>
      driver.query(
        `INSERT INTO machines SELECT n, jsonb_build_object('type', 'on', 'level', n % 3) FROM generate_series(1, ${count}) n`,
      );

    it('sends an event to the state that an old row upgrades to, and writes it in the new version', async () => {
      await put(1, { type: 'on', level: 0 });
      await put(2, { type: 'on', level: 7 });
      await lamps().send(1, 'switchOn');
      await lamps().send(2, 'brighten');
      expect(await lamps().moves(1)).toMatchObject([{ from: 'off', to: 'on' }]);
      expect(await stored(2)).toEqual({ type: 'on', $version: 2, watts: 8 });
    });

    it('neither moves nor overwrites a row of a newer version', async () => {
      const newer = { type: 'on', $version: 3, lumen: 400 };
      await put(1, newer);
      await expect(lamps().send(1, 'switchOff')).rejects.toMatchObject({ code: 'STORED_TOO_NEW' });
      await expect(lamps().upgradeRows()).rejects.toMatchObject({ cause: { code: 'STORED_TOO_NEW' } });
      expect(await stored(1)).toEqual(newer);
    });

    it('upgrades the old rows in batches, through each step once, and reports after each batch', async () => {
      await putOld(12);
      await put(5, Lamps.toStored(new On()));
      await driver.query('UPDATE machines SET state = NULL WHERE id = 7');
      const reports: number[] = [];
      steps.count = 0;
      const onProgress = ({ scanned }: UpgradeRowsProgress) => reports.push(scanned);
      const done = await lamps().upgradeRows({ batchSize: 5, onProgress });
      expect(done).toMatchObject({ scanned: 12, upgraded: 10, failed: 0, isDone: true });
      expect([reports, steps.count]).toEqual([[5, 10, 12], 10]);
      expect([await stored(11), await stored(12)]).toEqual([new Off().switchOn(2), new Off()].map(Lamps.toStored));
      expect(await lamps().upgradeRows()).toMatchObject({ scanned: 12, upgraded: 0 });
      expect(await lamps().moves(1)).toEqual([]);
    });

    it('stops on a signal, and goes on from its cursor', async () => {
      await putOld(12);
      const stop = new AbortController();
      const first = await lamps().upgradeRows({ batchSize: 9, signal: stop.signal, onProgress: () => stop.abort() });
      expect(first).toMatchObject({ upgraded: 9, isDone: false });
      expect(await stored(10)).toEqual({ type: 'on', level: 1 });
      expect(await lamps().upgradeRows({ after: first.cursor })).toMatchObject({
        scanned: 3,
        upgraded: 3,
        isDone: true,
      });
    });

    it('names a row that does not open and leaves it, or hands it to onError and goes on', async () => {
      await putOld(3);
      await put(2, { type: 'lost', secret: 'hunter2' });
      const error = await lamps()
        .upgradeRows()
        .catch((thrown: unknown) => thrown);
      expect(error).toMatchObject({ code: 'ROW_NOT_UPGRADED', message: expect.stringContaining('the row "2"') });
      expect(error.message).not.toContain('hunter2');
      const onError = jest.fn();
      expect(await lamps().upgradeRows({ onError })).toMatchObject({ upgraded: 2, failed: 1, isDone: true });
      expect(onError.mock.calls).toMatchObject([[{ code: 'STORED_COLUMN_INVALID' }, '2']]);
      expect(await stored(2)).toEqual({ type: 'lost', secret: 'hunter2' });
    });

    it('does not undo what was written between reading a batch and writing it', async () => {
      await putOld(4);
      await put(4, { type: 'lost' });
      const meanwhile = async () => {
        await lamps().send(1, 'switchOff');
        await put(2, { type: 'on', level: 99 });
      };
      expect(await lamps().upgradeRows({ onError: meanwhile })).toMatchObject({ upgraded: 2 });
      expect([await stored(1), await stored(2)]).toEqual([new Off(), new Off().switchOn(99)].map(Lamps.toStored));
    });

    it.each([[{ batchSize: 0 }], [{ batchSize: '5; --' }], [{ after: '7' }], [{ after: '["1","2"]' }]])(
      'refuses the options %j',
      (options) => expect(lamps().upgradeRows(options)).rejects.toMatchObject({ code: 'OPTION_INVALID' }),
    );
  });
}
