import { AfterMove, Effects, type Move, OnMove } from 'sealed-kinds';
import { PgBossJobs, type PgBossJobsOptions } from 'sealed-kinds/pg-boss';
import { TestJobs } from 'sealed-kinds/testing';
import { eventually } from '../samples/pull-requests/eventually';
import { type Driver, useTables } from './driver';
import { useRunners } from './runners';
import { Open, Tallies, type Tally } from './tallies';

/** Ordered effects, and timeouts that are overdue together, on both runners. */
export function orderBehaviour(driver: Driver): void {
  describe('the order of jobs', () => {
    const { put } = useTables(driver);
    let heard: Record<string, number[]>;
    /** The calls that throw, such as `feed 1: 2` for the second count of row 1. */
    let broken: Set<string>;
    beforeEach(() => void ([heard, broken] = [{}, new Set()]));

    function hear(handler: string, { rowId, after }: Move<Tally>): void {
      const { count } = after as Open;
      if (broken.has(`${handler} ${rowId}: ${count}`)) throw new Error('Away.');
      (heard[`${handler} ${rowId}`] ??= []).push(count);
    }
    @Effects(Tallies)
    class Outlets {
      @AfterMove({ event: 'add', ordered: true }) feed(move: Move<Tally>) {
        hear('feed', move);
      }
      @AfterMove({ event: 'add', ordered: true, name: 'audit' }) audit(move: Move<Tally>) {
        hear('audit', move);
      }
      @OnMove({ event: 'remind' }) remind() {
        if (broken.has('remind')) throw new Error('Away.');
      }
    }
    const open = (id: number, dueAt?: number) => put(id, Tallies.toStored(new Open(0, dueAt)));
    async function count(store: any, id: number, times: number) {
      await open(id);
      for (let time = 0; time < times; time++) await store.send(id, 'add');
    }
    const eventsOf = async (store: any) => (await store.moves(1)).slice(1).map(({ event }: any) => event);
    const ALL_BUT_ONE_FEED = { 'feed 1': [1], 'audit 1': [1, 2, 3, 4], 'feed 2': [1, 2], 'audit 2': [1, 2] };

    describe('in TestJobs', () => {
      function setUp() {
        const jobs = new TestJobs();
        return { jobs, store: driver.store(Tallies, { jobs, effects: [new Outlets()] }) };
      }

      it("holds back only that row's later effects of a handler that fails", async () => {
        const { jobs, store } = setUp();
        broken.add('feed 1: 2');
        await count(store, 1, 4);
        await count(store, 2, 2);
        await expect(jobs.runDue()).rejects.toThrow('Away.');
        expect(heard).toEqual(ALL_BUT_ONE_FEED);
        broken.clear();
        await jobs.runDue();
        expect(heard['feed 1']).toEqual([1, 2, 3, 4]);
      });

      it('does not wait for a move that was undone', async () => {
        const { jobs, store } = setUp();
        await open(1);
        const undone = driver.transaction(async (transaction) => {
          await driver.within(store, transaction).send(1, 'add');
          throw new Error('Changed my mind.');
        });
        await expect(undone).rejects.toThrow('Changed my mind.');
        await store.send(1, 'add');
        await jobs.runDue();
        expect(heard['feed 1']).toEqual([1]);
      });

      it('fires overdue timeouts by their time and then their place, and goes on past one that fails', async () => {
        const { jobs, store } = setUp();
        await open(1, 1000);
        await store.start(1);
        await jobs.runDue();
        expect(await eventsOf(store)).toEqual(['remind', 'warn', 'close']);

        broken.add('remind');
        await open(2, 1000);
        await store.start(2);
        await expect(jobs.runDue()).rejects.toThrow('Away.');
        expect(await store.moves(2)).toMatchObject([{}, { event: 'warn' }, { event: 'close' }]);
      });
    });

    describe('in PgBossJobs', () => {
      const { running, errors } = useRunners(driver);

      /** It never polls, so only being woken brings a blocked job back. */
      async function replica(options?: PgBossJobsOptions) {
        const onError = (error: Error) => errors.push(error);
        const jobs = new PgBossJobs({ pollInterval: 3_600_000, retries: 0, retryDelay: 0, onError, ...options });
        const store = driver.store(Tallies, { jobs, effects: [new Outlets()] });
        running.push(jobs);
        await jobs.start();
        return { jobs, store };
      }
      const writer = async () => (await replica({ work: false })).store;
      const blocked = (jobs: number) =>
        eventually(async () => {
          const sql = `SELECT (start_after = 'infinity')::text AS blocked FROM sealed_kinds_jobs.job WHERE state <> 'failed'`;
          expect(await driver.query(sql)).toEqual(Array(jobs).fill({ blocked: 'true' }));
        });

      it.each([
        ['retry', [1, 2, 3, 4]],
        ['discard', [1, 3, 4]],
      ] as const)("holds back only that row's later effects of a handler that fails, until %s", async (cure, fed) => {
        const store = await writer();
        broken.add('feed 1: 2');
        await count(store, 1, 4);
        await count(store, 2, 2);
        const { jobs } = await replica();
        await blocked(2);
        expect([heard, errors.length]).toEqual([ALL_BUT_ONE_FEED, 1]);

        broken.clear();
        await jobs[cure]((await jobs.failed())[0]!.id);
        await blocked(0);
        expect([heard['feed 1'], errors.length]).toEqual([fed, 1]);
      });

      it('uses no attempt for being blocked', async () => {
        const { jobs, store } = await replica({ retries: 1 });
        broken.add('feed 1: 1').add('feed 1: 2');
        await count(store, 1, 2);
        await blocked(1);
        await jobs.discard((await jobs.failed())[0]!.id);
        await blocked(0);
        expect([await jobs.failed(), errors.length]).toMatchObject([[{ attempts: 2 }], 4]);
      });

      it('waits for an earlier move whose handlers are not yet found', async () => {
        await count(await writer(), 1, 2);
        await driver.query(
          `UPDATE sealed_kinds_jobs.job SET state = 'failed', completed_on = now() WHERE data #>> '{move,after,json}' LIKE '%1%'`,
        );
        const { jobs } = await replica();
        await blocked(2);
        const [failed] = await jobs.failed();
        expect([heard, failed!.task]).toEqual([{}, 'move']);
        await jobs.retry(failed!.id);
        await blocked(0);
        expect(heard).toEqual({ 'feed 1': [1, 2], 'audit 1': [1, 2] });
      });

      it.each([
        ['under another name', `data = data || '{"handler":"Old"}'`],
        ['under another method', `data = data || '{"method":"Old.feed"}'`],
        ['without a position', `data = data - 'ordered', singleton_key = NULL`],
      ])('waits for an earlier effect that was queued %s', async (_, change) => {
        const { jobs, store } = await replica();
        broken.add('feed 1: 1');
        await count(store, 1, 1);
        await blocked(0);
        await driver.query(`UPDATE sealed_kinds_jobs.job SET ${change}`);
        await store.send(1, 'add');
        await blocked(1);
        broken.clear();
        await jobs.retry((await jobs.failed())[0]!.id);
        await blocked(0);
        expect(heard['feed 1']).toEqual([1, 2]);
      });

      it('wakes an effect whose predecessor went without waking it', async () => {
        const { jobs, store } = await replica();
        broken.add('feed 1: 1');
        await count(store, 1, 3);
        await blocked(2);
        await jobs.stop();
        await driver.query(`DELETE FROM sealed_kinds_jobs.job WHERE state = 'failed'`);
        await replica({ pollInterval: 50 });
        await blocked(0);
        expect(heard['feed 1']).toEqual([2, 3]);
      });

      it.each([
        ['all succeed', [], ['remind', 'warn', 'close']],
        ['the first fails', ['remind'], ['warn', 'close']],
      ])('fires overdue timeouts by their time and then their place, where %s', async (_, failing, events) => {
        broken = new Set(failing);
        const { store } = await replica({ retries: 5, retryDelay: 3_600_000 });
        await open(1, 1000);
        await store.start(1);
        await eventually(async () => expect(await eventsOf(store)).toEqual(events));
      });

      it('keeps the timeouts of a visit through its stays, and deletes them after it', async () => {
        const { jobs, store } = await replica();
        const waiting = (count: number) =>
          eventually(async () => expect(await jobs.counts()).toMatchObject([{ due: 0, active: 0, waiting: count }]));
        await open(1, Date.now() + 3_600_000);
        await store.start(1);
        await store.send(1, 'add');
        await waiting(3);
        await store.send(1, 'close');
        await waiting(0);
      });

      it('lists a failed timer as a timeout', async () => {
        broken.add('remind');
        const { jobs, store } = await replica();
        await open(1, 1000);
        await store.start(1);
        await blocked(0);
        expect(await jobs.failed()).toMatchObject([{ task: 'timeout', store: 'machines.state' }]);
      });
    });
  });
}
