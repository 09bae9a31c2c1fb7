import { AfterMove, Effects, type Move } from 'sealed-kinds';
import { PgBossJobs, type PgBossJobsOptions } from 'sealed-kinds/pg-boss';
import { type Driver, useTables } from './driver';
import { eventually } from '../samples/pull-requests/eventually';
import { Charging, DAY, Ended, type Plan, Plans, Trial } from './plans';
import { useRunners } from './runners';

/** Effects and timeouts on the real pg-boss. */
export function pgBossBehaviour(driver: Driver): void {
  describe('PgBossJobs', () => {
    const { put, stored } = useTables(driver);
    const { running, errors } = useRunners(driver);

    async function replica(effects: object[] | undefined, options?: PgBossJobsOptions) {
      const jobs = new PgBossJobs({
        pollInterval: 50,
        retryDelay: 0,
        onError: (error) => errors.push(error),
        ...options,
      });
      const store = driver.store(Plans, { jobs, effects });
      running.push(jobs);
      await jobs.start();
      return { jobs, store };
    }
    function billing(charge: (move: Move<Plan, Charging>) => unknown): object {
      @Effects(Plans)
      class Billing {
        @AfterMove({ to: Charging }) charge(move: Move<Plan, Charging>) {
          return charge(move);
        }
      }
      return new Billing();
    }
    const queued = async () =>
      (await driver.query(`SELECT data ->> 'task' AS task FROM sealed_kinds_jobs.job ORDER BY 1`)).map(
        ({ task }) => task,
      );
    const drained = () => eventually(async () => expect(await queued()).toEqual([]));
    const charge = async (store: any) => {
      await put(1, Plans.toStored(new Trial()));
      await store.send(1, 'charge', 500);
    };
    /** Leaves the jobs as a worker does that died an hour ago. */
    const abandon = (retries: number) =>
      driver.query(
        `UPDATE sealed_kinds_jobs.job SET state = 'active', started_on = now() - interval '1 hour', retry_count = ${retries}`,
      );
    const failures = (jobs: PgBossJobs, attempts: number) =>
      eventually(async () => {
        const failed = await jobs.failed();
        expect(failed).toMatchObject([{ attempts }]);
        return failed[0]!;
      });

    it('writes one job for a move, exactly where it commits, and leaves it to a worker that has the handlers', async () => {
      const { store } = await replica(undefined, { work: false });
      await put(2, Plans.toStored(new Trial()));
      const undone = driver.transaction(async (transaction) => {
        await driver.within(store, transaction).send(2, 'charge', 700);
        throw new Error('Changed my mind.');
      });
      await expect(undone).rejects.toThrow('Changed my mind.');
      await charge(store);
      expect(await queued()).toEqual(['move']);

      const charged: number[] = [];
      await replica([billing((move) => charged.push(move.after.cents) && move.send('succeed'))]);
      await eventually(async () => expect([(await stored(1)).type, await queued()]).toEqual(['active', ['timeout']]));
      expect([charged, errors]).toEqual([[500], []]);
    });

    it('queues jobs in a form that every later release must read', async () => {
      const { store } = await replica(undefined, { work: false });
      await put(1, Plans.toStored(new Charging(500)));
      await store.as({ actor: 'Ada', note: 'Paid' }).send(1, 'succeed');
      const [{ id, at }] = await store.moves(1);
      const move = {
        ...{ id, rowId: '1', key: ['1'], event: 'succeed', actor: 'Ada', note: 'Paid', at: at.toJSON() },
        before: {
          tag: 'charging',
          json: driver.isMapped ? '{"type":"charging","cents":500}' : '{"type": "charging", "cents": 500}',
        },
        after: { tag: 'active', json: '{"type":"active"}' },
      };
      const jobs = await driver.query(
        'SELECT name, data::text AS json FROM sealed_kinds_jobs.job ORDER BY start_after',
      );
      expect(jobs.map(({ name, json }) => [name, JSON.parse(json)])).toEqual([
        ['machines.state', { task: 'move', move }],
        ['machines.state', { task: 'timeout', move, dueAt: new Date(at.getTime() + 30 * DAY).toJSON() }],
      ]);
    });

    it('fires a timeout once it is due', async () => {
      const { store } = await replica([]);
      const endsAt = new Date(Date.now() + 300);
      await put(1, Plans.toStored(new Trial(endsAt)));
      await store.start(1);
      await drained();
      expect(await stored(1)).toEqual(Plans.toStored(new Ended('expired')));
      expect((await store.moves(1))[1].at.getTime()).toBeGreaterThanOrEqual(endsAt.getTime());
    });

    it('keeps an effect that has used up its retries, lists it, and runs it again on request', async () => {
      const [gateway, mail] = [jest.fn(), jest.fn()];
      gateway.mockRejectedValue(Object.assign(new RangeError('Away\0.'), { apiKey: 'hunter2' }));
      @Effects(Plans)
      class Mail {
        @AfterMove({ to: Charging }) send() {
          mail();
        }
      }
      const { store, jobs } = await replica([billing(gateway), new Mail()], { retries: 2 });
      await charge(store);
      const failed = await failures(jobs, 3);
      expect(failed).toEqual({
        ...{ id: expect.any(String), store: 'machines.state', task: 'effect', handler: 'Billing(to charging)' },
        ...{ moveId: (await store.moves(1))[0].id, rowId: '1', attempts: 3 },
        ...{ reason: 'RangeError: Away\uFFFD.', failedAt: expect.any(Date) },
      });
      expect(JSON.stringify(await driver.query('SELECT output::text FROM sealed_kinds_jobs.job'))).not.toContain(
        'hunter2',
      );
      expect(errors[0]!.message).toContain('Billing.charge() failed for the row "1"');

      gateway.mockResolvedValue(undefined);
      expect([await jobs.retry('no id'), await jobs.retry(failed.id)]).toEqual([false, true]);
      await drained();
      expect([gateway.mock.calls.length, mail.mock.calls.length]).toEqual([4, 1]);
    });

    it('keeps the message of a plain object that an effect throws', async () => {
      const gateway = jest.fn().mockRejectedValue({ message: 'Declined.', apiKey: 'hunter2' });
      const { store, jobs } = await replica([billing(gateway)], { retries: 0 });
      await charge(store);
      expect((await failures(jobs, 1)).reason).toBe('Declined.');
    });

    it('finds the handler of a job after its method or its selector has changed, and never drops the job', async () => {
      const old = await replica([billing(() => Promise.reject(new Error('Away.')))], { retries: 0 });
      await charge(old.store);
      const { id } = await failures(old.jobs, 1);
      await old.jobs.stop();
      let attempts = 1;
      const reasonWith = async (...effects: object[]) => {
        const { jobs } = await replica(effects);
        await jobs.retry(id);
        const { reason } = await failures(jobs, ++attempts);
        await jobs.stop();
        return reason;
      };
      const classWith = (name: string, method: string, selector: object) => {
        const target = { [name]: class {} }[name] as any;
        target.prototype[method] = () => Promise.reject(new Error(`${name}.${method} ran.`));
        (AfterMove as any)(selector)(target.prototype, method);
        Effects(Plans)(target);
        return new target();
      };

      expect(await reasonWith(classWith('Billing', 'collect', { to: Charging }))).toContain('Billing.collect ran');
      expect(await reasonWith(classWith('Billing', 'charge', { to: [Charging, Ended] }))).toContain(
        'Billing.charge ran',
      );
      expect(await reasonWith(classWith('Till', 'take', { to: Charging }))).toContain('EFFECT_UNKNOWN');
      expect(await reasonWith(classWith('Till', 'take', { name: 'Billing(to charging)' }))).toContain('Till.take ran');
      expect([await old.jobs.discard(id), await old.jobs.discard(id), await queued()]).toEqual([true, false, []]);
    });

    it('keeps the effect of a handler that the mover had, where an older worker takes the move', async () => {
      const [gateway, mail] = [jest.fn(), jest.fn()];
      @Effects(Plans)
      class Mail {
        @AfterMove({ to: Charging }) send() {
          mail();
        }
      }
      const newer = [billing(gateway), new Mail()];
      await charge((await replica(newer, { work: false })).store);
      const older = await replica([billing(gateway)], { retries: 0 });
      const { id, reason } = await failures(older.jobs, 1);
      expect(reason).toContain('EFFECT_UNKNOWN');
      await older.jobs.stop();
      await (await replica(newer)).jobs.retry(id);
      await drained();
      expect([gateway.mock.calls.length, mail.mock.calls.length]).toEqual([1, 1]);
    });

    it.each([
      ['at once, whatever its retry delay', { retries: 5, retryDelay: 3_600_000 }],
      ['although it had no retry left', { retries: 0 }],
    ])("gives back a dead worker's job %s", async (_, options) => {
      await charge((await replica(undefined, { work: false, ...options })).store);
      await abandon(0);
      const gateway = jest.fn();
      await replica([billing(gateway)], options);
      await drained();
      expect(gateway).toHaveBeenCalledTimes(1);
    });

    it('tells a handler of its last attempt, also after a retry on request', async () => {
      const told: boolean[] = [];
      const gateway = billing((move) => told.push(move.isLastAttempt) && Promise.reject(new Error('Away.')));
      const { store, jobs } = await replica([gateway], { retries: 2 });
      await charge(store);
      await jobs.retry((await failures(jobs, 3)).id);
      await failures(jobs, 4);
      expect(told).toEqual([false, false, true, true]);
    });

    it.each([
      [0, [true]],
      [2, [false, true]],
    ])('with %i retries, tells of the last attempt after a worker has died', async (retries, expected) => {
      const told: boolean[] = [];
      const gateway = billing((move) => told.push(move.isLastAttempt) && Promise.reject(new Error('Away.')));
      await charge((await replica([gateway], { work: false, retries })).store);
      await driver.query(
        `UPDATE sealed_kinds_jobs.job SET data = data || (data #> '{handlers,0}') || '{"task":"effect"}'`,
      );
      await abandon(0);
      await failures((await replica([gateway], { retries })).jobs, expected.length + 1);
      expect(told).toEqual(expected);
    });

    it('keeps as failed a job whose workers keep dying', async () => {
      await charge((await replica(undefined, { work: false, retries: 0 })).store);
      await abandon(3);
      const { jobs } = await replica([], { retries: 0 });
      expect((await failures(jobs, 4)).reason).toContain('Its worker died');
    });

    it('fails an attempt that runs past its time limit', async () => {
      const { store, jobs } = await replica([billing(() => new Promise(() => {}))], { retries: 0, timeLimit: 500 });
      await charge(store);
      expect((await failures(jobs, 1)).reason).toContain('JOB_TOO_SLOW');
    });

    it('waits at stop for the work in hand, which can still move its row', async () => {
      let proceed: (() => void) | undefined;
      const slow = billing((move) => new Promise<void>((resolve) => (proceed = resolve)).then(() => move.send('fail')));
      const { store, jobs } = await replica([slow]);
      await charge(store);
      await eventually(() => expect(proceed).toBeDefined());
      const stopped = jobs.stop();
      setTimeout(proceed!, 50);
      await stopped;
      expect([(await stored(1)).type, await queued()]).toEqual(['trial', ['move']]);
    });

    it('refuses to move before it has started, and to work without knowing the handlers', async () => {
      const jobs = new PgBossJobs();
      await expect(charge(driver.store(Plans, { jobs }))).rejects.toMatchObject({ code: 'JOBS_NOT_STARTED' });
      await expect(jobs.start()).rejects.toMatchObject({ code: 'EFFECTS_MISSING' });
      driver.store(Plans, { jobs });
      await expect(jobs.install()).rejects.toMatchObject({ code: 'STORE_NAME_TAKEN' });
    });
  });
}
