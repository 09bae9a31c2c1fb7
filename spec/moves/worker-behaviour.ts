import { setTimeout as sleep } from 'node:timers/promises';
import { AfterMove, Effects, type Move } from 'sealed-kinds';
import { PgBossJobs, type PgBossJobsOptions } from 'sealed-kinds/pg-boss';
import { eventually } from '../samples/pull-requests/eventually';
import { type Driver, useTables } from './driver';
import { Charging, DAY, type Plan, Plans, Trial } from './plans';
import { useRunners } from './runners';

/** How a worker of `PgBossJobs` keeps its queue. None polls, so each job here is found by being told of it. */
export function workerBehaviour(driver: Driver): void {
  describe('a worker of PgBossJobs', () => {
    const { put } = useTables(driver);
    const { running, errors } = useRunners(driver);

    async function replica(effects: object[], options?: PgBossJobsOptions) {
      const onError = (error: Error) => errors.push(error);
      const jobs = new PgBossJobs({ pollInterval: 3_600_000, retryDelay: 0, onError, ...options });
      const store = driver.store(Plans, { jobs, effects });
      running.push(jobs);
      await jobs.start();
      return { jobs, store };
    }
    function handler(name: string, handle: (move: Move<Plan>) => unknown): object {
      @Effects(Plans)
      class Handler {
        @AfterMove({ to: Charging, name }) handle(move: Move<Plan>) {
          return handle(move);
        }
      }
      return new Handler();
    }
    async function charge(store: any, ...ids: number[]) {
      for (const id of ids) await put(id, Plans.toStored(new Trial()));
      for (const id of ids) await store.send(id, 'charge', 500);
    }
    const hasQueued = (...jobs: string[]) =>
      eventually(async () => {
        const sql = `SELECT concat_ws(' ', data ->> 'task', data #>> '{move,rowId}', data #>> '{move,event}') AS job
          FROM sealed_kinds_jobs.job ORDER BY 1`;
        expect((await driver.query(sql)).map(({ job }) => job)).toEqual(jobs);
      });
    const inDays = (days: number) => new Date(Date.now() + days * DAY);

    it("runs the effects of a move in the caller's transaction once that commits", async () => {
      const charged: string[] = [];
      const { store } = await replica([handler('charge', ({ rowId }) => charged.push(rowId))]);
      await put(1, Plans.toStored(new Trial()));
      await driver.transaction(async (transaction) => {
        await driver.within(store, transaction).send(1, 'charge', 500);
        await sleep(100);
        expect(charged).toEqual([]);
      });
      // Sooner than the next upkeep.
      await eventually(() => expect(charged).toEqual(['1']), 4000);
    });

    it('runs the effects of a move before it fans out all later ones', async () => {
      await charge((await replica([], { work: false })).store, 1, 2, 3, 4, 5, 6);
      const movesLeft: number[] = [];
      const look = async () =>
        movesLeft.push(
          (await driver.query(`SELECT id FROM sealed_kinds_jobs.job WHERE data ->> 'task' = 'move'`)).length,
        );
      await replica([handler('one', look), handler('two', look)], { concurrency: 1 });
      await hasQueued();
      expect([movesLeft.length, movesLeft[0]! >= 4]).toEqual([12, true]);
    });

    it("retries a move's only effect by the worker's options, and keeps it as that effect", async () => {
      await charge((await replica([], { work: false, retries: 9, retryDelay: DAY })).store, 1);
      const told: boolean[] = [];
      const away = handler('charge', (move) => told.push(move.isLastAttempt) && Promise.reject(new Error('Away.')));
      const { jobs } = await replica([away], { retries: 1 });
      await eventually(async () =>
        expect(await jobs.failed()).toMatchObject([{ task: 'effect', handler: 'charge', attempts: 2 }]),
      );
      expect(told).toEqual([false, true]);
    });

    it('deletes the timeouts of the visits that a row has left, and no others', async () => {
      const writer = (await replica([], { work: false })).store;
      for (const id of [1, 2, 3]) await put(id, Plans.toStored(new Trial(inDays(1))));
      for (const id of [1, 2, 3]) await writer.start(id);
      for (let days = 2; days < 6; days++) await writer.send(1, 'extend', inDays(days));
      await writer.send(3, 'cancel');
      await replica([]);
      await hasQueued('timeout 1 extend', 'timeout 2');
    });

    it('keeps the timeout of a new row when it takes a move of a deleted row with the same key', async () => {
      const writer = (await replica([], { work: false })).store;
      await put(1, Plans.toStored(new Trial()));
      await writer.send(1, 'extend', inDays(1));
      await driver.query('DELETE FROM sealed_kinds_moves');
      await sleep(5);
      await writer.start(1);
      // The position that a start gets under a role that may not use the sequence.
      await driver.query(`UPDATE sealed_kinds_jobs.job SET singleton_key = '0' WHERE data #> '{move,event}' IS NULL`);
      await replica([]);
      await hasQueued('timeout 1', 'timeout 1 extend');
    });

    it('counts the jobs that are due, waiting, active and failed', async () => {
      const { jobs, store } = await replica([], { work: false });
      const none = { store: 'machines.state', due: 0, waiting: 0, active: 0, failed: 0, oldestDueAge: 0 };
      expect(await jobs.counts()).toEqual([none]);
      await charge(store, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10);
      const change = (ids: string, to: string) =>
        driver.query(`UPDATE sealed_kinds_jobs.job SET ${to} WHERE (data #>> '{move,rowId}')::int IN (${ids})`);
      await change('1', `state = 'failed', start_after = now() - interval '9 hours'`);
      await change('2, 3', `state = 'active', start_after = now() - interval '9 hours'`);
      await change('4, 5', `start_after = now() + interval '1 hour'`);
      await change('6', `start_after = 'infinity', state = 'retry'`);
      await change('7', `start_after = now() - interval '2 hours', state = 'retry'`);
      const [counts] = await jobs.counts();
      expect(counts).toEqual({ ...none, due: 4, waiting: 3, active: 2, failed: 1, oldestDueAge: expect.any(Number) });
      expect(Math.floor(counts!.oldestDueAge / 3_600_000)).toBe(2);
    });

    it('lists and runs the jobs that format 2 stored as strings, and fails alone a row that is no job', async () => {
      const writer = await replica([], { work: false, retries: 0 });
      await charge(writer.store, 1, 2, 3);
      const change = (id: number, to: string) =>
        driver.query(`UPDATE sealed_kinds_jobs.job SET ${to} WHERE data #>> '{move,rowId}' = '${id}'`);
      const quoted = `singleton_key = NULL, data = to_jsonb('{"task":"move","move":' || (data -> 'move')::text || '}')`;
      await change(
        1,
        `${quoted}, state = 'failed', completed_on = now(), output = to_jsonb('{"message":"Away."}'::text)`,
      );
      await change(2, quoted);
      await change(3, 'data = NULL');
      const [failed] = await writer.jobs.failed();
      expect(failed).toMatchObject({ task: 'move', rowId: '1', reason: 'Away.' });
      await writer.jobs.retry(failed!.id);

      const charged: string[] = [];
      const { jobs } = await replica([handler('charge', ({ rowId }) => charged.push(rowId))]);
      await eventually(async () => expect(await jobs.counts()).toMatchObject([{ due: 0, active: 0, failed: 1 }]));
      expect([charged.sort(), errors]).toMatchObject([['1', '2'], [{ code: 'JOB_FAILED' }]]);
    });

    it('neither retries nor discards a job that has not failed', async () => {
      const { jobs, store } = await replica([], { work: false });
      await charge(store, 1);
      const [{ id }] = await driver.query('SELECT id::text AS id FROM sealed_kinds_jobs.job');
      expect([await jobs.retry(id), await jobs.discard(id)]).toEqual([false, false]);
      await hasQueued('move 1 charge');
    });

    it('begins no work where it is stopped while it starts', async () => {
      await charge((await replica([], { work: false })).store, 1);
      const jobs = new PgBossJobs({ pollInterval: 10 });
      driver.store(Plans, { jobs, effects: [] });
      running.push(jobs);
      await Promise.all([jobs.start(), jobs.stop()]);
      await sleep(100);
      await hasQueued('move 1 charge');
      await Promise.all([jobs.start(), jobs.stop(), jobs.start()]);
      await hasQueued();
    });
  });
}
