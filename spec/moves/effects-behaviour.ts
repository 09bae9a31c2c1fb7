import 'reflect-metadata';
import { AfterMove, Effects, type Move } from 'sealed-kinds';
import { TestJobs } from 'sealed-kinds/testing';
import { container, inject, injectable } from 'tsyringe';
import { type Driver, useTables } from './driver';
import { Lamps } from './lamps';
import { Active, Charging, DAY, Live, type Plan, Plans, Stage, Trial } from './plans';

const START = new Date('2030-01-01T00:00:00Z');
const day = (number: number) => new Date(START.getTime() + number * DAY);

/** `@AfterMove`, timeouts and visits, against a clock that the test sets. */
export function effectsBehaviour(driver: Driver): void {
  describe('effects and timeouts', () => {
    const { put, stored } = useTables(driver);
    let jobs: TestJobs;
    beforeEach(() => void (jobs = new TestJobs(START)));

    const storeWith = (...effects: object[]) => driver.store(Plans, { jobs, effects });
    const begin = (store: any, id: number, state: Plan) =>
      driver.transaction(async (transaction) => {
        await put(id, Plans.toStored(state), transaction);
        await driver.within(store, transaction).start(id);
      });
    const eventsOf = async (store: any, id = 1) => (await store.moves(id)).map(({ event }: any) => event ?? 'start');

    function billing(charge: (move: Move<Plan, Charging>) => unknown): object {
      @Effects(Plans)
      class Billing {
        @AfterMove({ to: Charging }) charge(move: Move<Plan, Charging>) {
          return charge(move);
        }
      }
      return new Billing();
    }

    it('selects moves by variant, inner kind, group and event, and takes a start for a move from nowhere', async () => {
      const seen: string[] = [];
      const see = (name: string, move: Move<Plan>) => void seen.push(`${move.event ?? 'start'}: ${name}`);
      @Effects(Plans)
      class Watcher {
        @AfterMove() all(move: Move<Plan>) {
          see('all', move);
        }
        @AfterMove({ from: Live }) leaves(move: Move<Plan>) {
          see('from Live', move);
        }
        @AfterMove({ to: Stage.paying }) pays(move: Move<Plan>) {
          see('to paying', move);
        }
        @AfterMove({ event: ['succeed', 'fail'] }) @AfterMove({ to: Active }) settles(move: Move<Plan>) {
          see('settled', move);
        }
      }
      const store = storeWith(new Watcher());
      await begin(store, 1, new Trial());
      await store.send(1, 'charge', 500);
      await store.send(1, 'succeed');
      expect(seen).toEqual([]);
      await jobs.runDue();
      expect(seen).toEqual([
        ...['start: all', 'charge: all', 'charge: from Live', 'charge: to paying'],
        ...['succeed: all', 'succeed: to paying', 'succeed: settled'],
      ]);
    });

    it('gives a handler both states as they were, where the method changed one in place', async () => {
      const seen: Move<Plan>[] = [];
      @Effects(Plans)
      class Watcher {
        @AfterMove({ event: 'extend' }) see(move: Move<Plan>) {
          seen.push(move);
        }
      }
      const store = storeWith(new Watcher());
      await begin(store, 1, new Trial(day(1)));
      await store.as({ actor: 'Ada', note: 'Asked nicely' }).send(1, 'extend', day(2));
      await store.send(1, 'cancel');
      await jobs.runDue();
      const details = { actor: 'Ada', note: 'Asked nicely', rowId: '1', at: START };
      expect(seen).toMatchObject([{ ...details, before: new Trial(day(1)), after: new Trial(day(2)) }]);
    });

    it('runs neither effect nor timeout for a move that rolled back', async () => {
      const charge = jest.fn();
      const store = storeWith(billing(charge));
      await begin(store, 1, new Trial());
      const undone = driver.transaction(async (transaction) => {
        await driver.within(store, transaction).send(1, 'extend', day(1));
        await driver.within(store, transaction).send(1, 'charge', 500);
        throw new Error('Changed my mind.');
      });
      await expect(undone).rejects.toThrow('Changed my mind.');
      await jobs.advanceTo(day(9));
      expect([charge.mock.calls, await eventsOf(store)]).toEqual([[], ['start']]);
    });

    it('retries a handler that threw by itself, with the same id', async () => {
      const [ids, other] = [[] as string[], jest.fn()];
      @Effects(Plans)
      class Mail {
        @AfterMove({ to: Charging }) send() {
          other();
        }
      }
      const store = storeWith(
        billing(({ id }) => (ids.push(id) === 1 ? Promise.reject(new Error('Gateway away.')) : undefined)),
        new Mail(),
      );
      await begin(store, 1, new Charging(500));
      await expect(jobs.runDue()).rejects.toThrow('Gateway away.');
      await jobs.runDue();
      const [{ id }] = await store.moves(1);
      expect([ids, other.mock.calls.length]).toEqual([[id, id], 1]);
    });

    it('lets only the effect of the present visit move the row on', async () => {
      const outcomes: unknown[] = [];
      const store = storeWith(
        billing(async (move) => outcomes.push([move.after.cents, await move.isCurrent(), await move.send('succeed')])),
      );
      await begin(store, 1, new Charging(1));
      await store.send(1, 'fail');
      await store.send(1, 'charge', 2);
      await jobs.runDue();
      expect(outcomes).toEqual([
        [1, false, undefined],
        [2, true, expect.any(Active)],
      ]);
    });

    it('fires a timeout at its date, and not a millisecond before', async () => {
      const store = storeWith();
      await begin(store, 1, new Trial(day(14)));
      await jobs.advance(14 * DAY - 1);
      expect(await stored(1)).toMatchObject({ type: 'trial' });
      await jobs.advance(1);
      expect(await stored(1)).toMatchObject({ reason: 'expired' });
    });

    it('counts `after` from each arrival, through a chain of timeouts and effects', async () => {
      const charged: Date[] = [];
      const store = storeWith(billing((move) => charged.push(move.at) && move.send('succeed')));
      await begin(store, 1, new Active());
      await jobs.advanceTo(day(100));
      expect([charged, jobs.now]).toEqual([[day(30), day(60), day(90)], day(100)]);
    });

    it('ignores the timeout of an earlier visit to the same state', async () => {
      const store = storeWith();
      await begin(store, 1, new Active());
      await jobs.advanceTo(day(10));
      for (const event of ['renew', 'succeed']) await store.send(1, event);
      await jobs.advanceTo(day(39));
      expect(await stored(1)).toMatchObject({ type: 'active' });
      await jobs.advanceTo(day(40));
      expect(await stored(1)).toMatchObject({ type: 'charging' });
    });

    it('follows a deadline that was put off, by a move or by a write past the store', async () => {
      const store = storeWith();
      for (const id of [1, 2]) await begin(store, id, new Trial(day(1)));
      await store.send(1, 'extend', day(5));
      await put(2, Plans.toStored(new Trial(day(5))));
      await jobs.advanceTo(day(9));
      for (const id of [1, 2]) expect((await store.moves(id)).at(-1)).toMatchObject({ event: 'expire', at: day(5) });
    });

    it('does nothing at a deadline where the row is gone, was overwritten, or its guard refuses', async () => {
      const store = storeWith();
      for (const id of [1, 2]) await begin(store, id, new Trial(day(1)));
      await begin(store, 3, Object.assign(new Trial(day(1)), { isPinned: true }));
      await driver.query('DELETE FROM machines WHERE id = 1');
      await put(2, Plans.toStored(new Active()));
      await jobs.advanceTo(day(9));
      for (const id of [1, 2, 3]) expect(await eventsOf(store, id)).toEqual(['start']);
    });

    it('fires a deadline that has passed at once, and never one at the end of time', async () => {
      const store = storeWith();
      await begin(store, 1, new Trial(new Date(-8e15)));
      await begin(store, 2, new Trial(new Date(8e15)));
      await jobs.runDue();
      expect([(await stored(1)).type, (await stored(2)).type]).toEqual(['ended', 'trial']);
    });

    it("leaves the row as it was where a deadline is no date, in a caller's transaction too", async () => {
      const store = storeWith();
      await begin(store, 1, new Trial(day(1)));
      await driver.transaction(async (transaction) => {
        const moving = driver.within(store, transaction).send(1, 'extend', new Date(NaN));
        await expect(moving).rejects.toMatchObject({ code: 'TIMEOUT_INVALID' });
      });
      expect(await stored(1)).toEqual(Plans.toStored(new Trial(day(1))));
    });

    it('starts a row once: a repeat is refused, or with a key does nothing', async () => {
      const charge = jest.fn();
      const store = storeWith(billing(charge));
      await begin(store.as({ key: 'a' }), 1, new Charging(500));
      await store.as({ key: 'a' }).start(1);
      await expect(store.start(1)).rejects.toMatchObject({ code: 'ROW_ALREADY_STARTED' });
      await expect(store.start(2)).rejects.toMatchObject({ code: 'ROW_NOT_FOUND' });
      await jobs.runDue();
      expect(charge).toHaveBeenCalledTimes(1);
    });

    it('keeps the job of a state that only newer code knows', async () => {
      const attach = jest.spyOn(jobs, 'attach');
      storeWith();
      const after = { tag: 'paused', json: '{"type":"paused"}' };
      const move = { id: '', rowId: '1', key: ['1'], after, at: START.toJSON() };
      await expect(attach.mock.calls[0]![0].run({ task: 'move', move })).rejects.toMatchObject({ code: 'JOB_UNKNOWN' });
    });

    it('takes its handlers from tsyringe, where they inject the store itself', async () => {
      const child = container.createChildContainer();
      @injectable()
      @Effects(Plans)
      class Billing {
        constructor(@inject('plans') private readonly plans: any) {}
        @AfterMove({ to: Charging }) charge(move: Move<Plan, Charging>) {
          return this.plans.send(move.rowId, 'succeed');
        }
      }
      child.registerInstance('plans', driver.store(Plans, { jobs, effects: () => [child.resolve(Billing)] }));
      await begin(child.resolve('plans'), 1, new Charging(500));
      await jobs.runDue();
      expect(await stored(1)).toMatchObject({ type: 'active' });
    });

    it('refuses to move without a job runner where the kind has timeouts, or a handler comes after moves', async () => {
      @Effects(Lamps)
      class Mail {
        @AfterMove() send() {}
      }
      const refusal = (part: string) => ({ code: 'JOBS_MISSING', message: expect.stringContaining(part) });
      await expect(driver.store(Plans).send(1, 'cancel')).rejects.toMatchObject(refusal('Plan has timeouts'));
      const lamps = driver.store(Lamps, { effects: [new Mail()] });
      await expect(lamps.send(1, 'switchOn')).rejects.toMatchObject(refusal('Mail.send()'));
    });
  });
}
