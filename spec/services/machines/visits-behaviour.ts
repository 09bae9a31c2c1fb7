import { AfterMove, Effects, type Move, OnMove } from 'sealed-kinds';
import { TestJobs } from 'sealed-kinds/testing';
import { diaryOf, type Suite } from './drivers';
import { Closed, DAY, day, Open, START, type Ticket, Tickets } from './tickets';

/** Stays, and the timeouts of a visit. */
export const visitsBehaviour: Suite = (driver, database) =>
  describe('visits', () => {
    let jobs: TestJobs;
    beforeEach(() => void (jobs = new TestJobs(START)));
    const storeWith = (...effects: object[]) => driver.store(Tickets, { jobs, effects });
    const rings = async (store: any) => (await diaryOf(store)).filter((line) => line.startsWith('ring'));

    /** A store, with every job that it has queued and the means to run one again. */
    function watched() {
      const queued: any[] = [];
      let source: any;
      const attach = (given: any) => {
        const queue = jobs.attach((source = given));
        return { ...queue, add: (client: any, added: any) => (queued.push(...added), queue.add(client, added)) };
      };
      const store = driver.store(Tickets, { jobs: { attach } as any, effects: [] });
      return { store, queued, run: (job: any) => source.run(job) };
    }

    it('keeps the timers running through stays, and fires each once', async () => {
      const store = storeWith();
      await store.start(1);
      await jobs.advance(DAY / 2);
      await store.send(1, 'note');
      await store.send(1, 'resolve', false);
      await jobs.advance(30 * DAY);
      expect(await diaryOf(store)).toEqual(['start 0', 'note 0.5', 'resolve 0.5', 'remind 1', 'remind 2', 'expire 10']);
      const ids = (await store.moves(1)).map(({ id }: any) => id);
      expect(new Set(ids).size).toBe(6);
      for (const id of ids) expect(id).toMatch(/^[\da-f]{8}-[\da-f]{4}-4[\da-f]{3}-[89ab][\da-f]{3}-[\da-f]{12}$/);
    });

    it('begins anew on a move to the same state, even where only the latest move is kept', async () => {
      const store = storeWith();
      await store.start(1);
      await jobs.advance(DAY / 2);
      await store.as({ context: { role: 'agent' } }).send(1, 'reopen');
      await store.send(1, 'note');
      // The clock's own jobs look for the record of their move, so only the first visit's goes.
      await database.query('DELETE FROM sealed_kinds_moves WHERE event IS NULL');
      await jobs.advance(30 * DAY);
      expect(await diaryOf(store)).toEqual(['reopen 0.5', 'note 0.5', 'remind 1.5', 'remind 2.5', 'expire 10.5']);
    });

    it('starts the timers of a row whose first move is a stay', async () => {
      const store = storeWith();
      await store.send(1, 'note');
      await jobs.advance(DAY);
      expect(await diaryOf(store)).toEqual(['note 0', 'remind 1']);
    });

    it('lets a waiting effect move on after a stay, and gives stays only to handlers that ask', async () => {
      const seen: string[] = [];
      @Effects(Tickets)
      class Desk {
        @AfterMove({ to: Open, from: Open }) reopened(move: Move<Ticket>) {
          seen.push(`reopened by ${move.event}`);
        }
        @OnMove({ from: Open }) left(move: Move<Ticket>) {
          seen.push(`left by ${move.event}`);
        }
        @AfterMove({ to: Open, event: 'note' }) async noted(move: Move<Ticket, Open>) {
          seen.push(`note ${move.after.notes}: ${await move.isCurrent()}`);
          await move.send('resolve', true);
        }
        @AfterMove() all(move: Move<Ticket>) {
          seen.push(`any ${move.event}`);
        }
      }
      const store = storeWith(new Desk());
      await store.send(1, 'note');
      await store.send(1, 'note');
      await jobs.runDue();
      expect(seen.sort()).toEqual([
        'any note',
        'any note',
        'any resolve',
        'left by resolve',
        'note 1: true',
        'note 2: false',
      ]);
      expect(await store.stateOf(1)).toBeInstanceOf(Closed);
    });

    it.each<[string, (number | null)[], string[]]>([
      ['set', [3], ['ring 3']],
      ['put off', [3, 5], ['ring 5']],
      ['brought forward', [5, 3], ['ring 3']],
      ['moved away and back', [3, 1.5, 5, 3], ['ring 3']],
      ['removed', [3, null], []],
      ['removed and set again', [3, null, 3], ['ring 3']],
    ])('fires a deadline once that was %s by stays', async (_, days, expected) => {
      const store = storeWith();
      await store.start(1);
      for (const until of days) await store.send(1, 'snooze', until && day(until));
      await jobs.advance(30 * DAY);
      expect(await rings(store)).toEqual(expected);
    });

    it('fires a deadline again only once it has changed', async () => {
      const store = storeWith();
      await store.send(1, 'snooze', day(3));
      await jobs.advanceTo(day(4));
      await store.send(1, 'note');
      await store.send(1, 'snooze', day(3));
      await jobs.advanceTo(day(5));
      await store.send(1, 'snooze', day(6));
      await jobs.advance(30 * DAY);
      expect(await rings(store)).toEqual(['ring 3', 'ring 6']);
    });

    it('queues one job for a deadline that keeps sliding, and fires once where a job runs twice', async () => {
      const { store, queued, run } = watched();
      for (const until of [3, 4, 5, 6]) await store.send(1, 'snooze', day(until));
      expect(queued.filter(({ event }) => event === 'ring')).toHaveLength(1);
      await jobs.advanceTo(day(7));
      for (const job of queued.filter(({ event }) => event === 'remind')) await run(job);
      expect((await diaryOf(store)).slice(4)).toEqual(['remind 1', 'remind 2', 'ring 6']);
    });

    it('never queues again a deadline that has just moved its state to itself', async () => {
      const overdue = JSON.stringify({ type: 'overdue', alarmAt: { $date: day(1) } });
      await database.query(`UPDATE tickets SET state = $1, status = 'overdue', notes = NULL, alarm = $2`, [
        overdue,
        day(1),
      ]);
      const store = storeWith();
      await store.start(1);
      await jobs.advance(30 * DAY);
      expect(await diaryOf(store)).toEqual(['start 0', 'nag 1', 'warn 1']);
    });

    it('gives the stays of two rows different ids, where their visits drew the same digits', async () => {
      const store = storeWith();
      const draw = jest.spyOn(require('node:crypto'), 'randomUUID').mockReturnValue(crypto.randomUUID());
      for (const id of [1, 2]) await store.start(id);
      draw.mockRestore();
      await jobs.advance(DAY);
      const [first, second] = [await store.moves(1), await store.moves(2)];
      expect([first[0].id === second[0].id, first[1].id === second[1].id]).toEqual([true, false]);
    });

    it('finds the timeout of a job that was queued while its state had only one', async () => {
      const { store, queued, run } = watched();
      await store.start(1);
      const next = await run({ task: 'timeout', move: queued[0].move, dueAt: day(10).toJSON() });
      expect(next).toMatchObject([{ event: 'expire', dueAt: day(10).toJSON() }]);
      const later = await run({ task: 'timeout', move: queued[0].move, dueAt: day(2).toJSON() });
      expect(later).toMatchObject([{ event: 'remind' }, { event: 'expire' }]);
    });

    if (driver.hasSoftDelete) {
      it('gives a restored row its timeouts, and none to a row that stays deleted', async () => {
        const store = storeWith();
        for (const id of [1, 2]) await store.start(id);
        await jobs.advanceTo(day(9));
        await database.query('UPDATE tickets SET gone = now()');
        await jobs.advanceTo(day(12));
        await database.query('UPDATE tickets SET gone = NULL WHERE id = 1');
        await jobs.advanceTo(day(13));
        expect(await store.stateOf(1)).toBeInstanceOf(Closed);
        expect(await diaryOf(store, 2)).toEqual(['start 0', 'remind 1', 'remind 2']);
      });

      it('fires in their order the timeouts that fell due while a row was deleted', async () => {
        const store = storeWith();
        await store.send(1, 'snooze', day(3));
        await database.query('UPDATE tickets SET gone = now()');
        await jobs.advance(10 * DAY + 2000);
        await database.query('UPDATE tickets SET gone = NULL');
        await jobs.advance(DAY);
        const events = (await store.moves(1)).map(({ event }: any) => event);
        expect(events).toEqual(['snooze', 'remind', 'remind', 'ring', 'expire']);
      });
    }

    it.each(['REPEATABLE READ', 'SERIALIZABLE'])(
      'starts a row once at %s, first and after a write past the store',
      async (level) => {
        const store = storeWith();
        async function startTwice() {
          const late = driver.transaction(async (transaction) => {
            await driver.query(`SET TRANSACTION ISOLATION LEVEL ${level}`, [], transaction);
            await driver.query('SELECT id FROM tickets', [], transaction);
            await store.start(1);
            await driver.within(store, transaction).start(1);
          });
          await expect(late).rejects.toThrow(/serialize|conflict/i);
        }
        await startTwice();
        await database.query(`UPDATE tickets SET state = '{"type":"closed"}', status = 'closed', notes = NULL`);
        await startTwice();
        expect((await store.moves(1)).map(({ to }: any) => to)).toEqual(['open', 'closed']);
      },
    );
  });
