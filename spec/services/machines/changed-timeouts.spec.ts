import 'reflect-metadata';
import { columns, CREATE_MOVES_TABLE, Kind, seal, stay, Variant } from 'sealed-kinds';
import { PgBossJobs } from 'sealed-kinds/pg-boss';
import { TestJobs } from 'sealed-kinds/testing';
import { KindStore } from 'sealed-kinds/typeorm';
import { Column, DataSource, DeleteDateColumn, Entity, PrimaryColumn } from 'typeorm';
import { eventually } from '../../samples/pull-requests/eventually';
import { TestDatabase } from '../support/services';
import { diaryOf } from './drivers';
import { DAY, day, START } from './tickets';

// Jobs that wait while a deploy changes the timeouts of their state.

@Entity('offers')
class OfferRow {
  @PrimaryColumn('int') id!: number;
  @Column('text') status!: string;
  @DeleteDateColumn({ type: 'timestamptz' }) gone?: Date;
}

const database = new TestDatabase();
const source = new DataSource({ type: 'postgres', url: database.url, entities: [OfferRow], synchronize: true });
let warnings: jest.SpyInstance;
beforeAll(async () => {
  await database.create();
  await database.query(CREATE_MOVES_TABLE);
  await source.initialize();
});
afterAll(() => source.destroy().finally(() => database.drop()));
beforeEach(async () => {
  warnings = jest.spyOn(process, 'emitWarning').mockImplementation(() => {});
  await database.query(`TRUNCATE offers, sealed_kinds_moves; INSERT INTO offers VALUES (1, 'open'), (2, 'open')`);
});
afterEach(() => warnings.mockRestore());
const warned = () => warnings.mock.calls.map(([, { code }]) => code);

type Timeout = { event: string; after: number } | { event: string; at: () => Date };
const remind = (days: number): Timeout => ({ event: 'remind', after: days * DAY });
const expire = (days: number): Timeout => ({ event: 'expire', after: days * DAY });

/** The store of one release. Its state has no other events than those of its timeouts. */
function release(timeouts: Timeout[], jobs: any): any {
  const targets = (): any => ({ remind: stay, expire: Lapsed });
  const transitions = () => Object.fromEntries(timeouts.map(({ event }) => [event, targets()[event]]));
  @Kind()
  abstract class Offer {}
  @Variant(Offer, { transitions, ...(timeouts.length > 0 && { timeout: timeouts }) } as any)
  class Open extends Offer {
    remind() {
      return this;
    }
    expire() {
      return new Lapsed();
    }
  }
  @Variant(Offer)
  class Lapsed extends Offer {}
  const Offers: any = seal(Offer, { open: Open, lapsed: Lapsed });
  const mapping: any = columns(Offers, { tag: 'status' } as any);
  return new KindStore<any, any>(Offers, source.getRepository(OfferRow), mapping, { jobs, effects: [] });
}

describe('under TestJobs', () => {
  let jobs: TestJobs;
  /** The time at which each run of a timeout's job began. */
  let runs: number[];
  let worker: any;
  beforeEach(() => void ([jobs, runs] = [new TestJobs(START), []]));

  /** Makes a release, whose worker gets all jobs from now on. */
  function deploy(...timeouts: Timeout[]): any {
    const run = (job: any) => {
      if ('dueAt' in job) runs.push(jobs.now.getTime());
      return worker.run(job);
    };
    const attach = (given: any) => jobs.attach(Object.create((worker = given), { run: { value: run } }));
    return release(timeouts, { attach });
  }

  it.each<[string, Timeout[], Timeout[], string[]]>([
    ['the only timeout', [expire(1)], [], []],
    ['the only timeout, a stay', [remind(1)], [], []],
    ['a whole list', [remind(1), expire(3)], [], []],
    ['the first of two', [remind(1), expire(1.5)], [expire(1.5)], ['expire 1.5']],
    ['the last of a list', [remind(1), remind(2), expire(3)], [remind(1), remind(2)], ['remind 1', 'remind 2']],
    ['the first with one event', [remind(1), remind(2), expire(9)], [remind(2), expire(9)], ['remind 2', 'expire 9']],
    ['the last with one event', [remind(1), remind(2)], [remind(1)], ['remind 1']],
    ['a reminder that makes way for an expiry', [remind(1)], [expire(9)], []],
  ])('drops the jobs of %s, with one warning, and fires no other in their place', async (_, before, after, fired) => {
    const old = deploy(...before);
    for (const id of [1, 2]) await old.start(id);
    const store = deploy(...after);
    await jobs.advance(10 * DAY);
    expect(await diaryOf(store)).toEqual(['start 0', ...fired]);
    // A visit that has ended takes its jobs along.
    expect(warned()).toEqual(fired[0] === 'expire 1.5' ? [] : ['TIMEOUT_DROPPED']);
    runs = [];
    await jobs.advance(10 * DAY);
    expect(runs).toEqual([]);
  });

  it('fires the second of two reminders, where the first is removed after it has fired', async () => {
    await deploy(remind(1), remind(2)).start(1);
    await jobs.advance(DAY);
    const store = deploy(remind(2));
    await jobs.advance(5 * DAY);
    expect([await diaryOf(store), warned()]).toEqual([['start 0', 'remind 1', 'remind 2'], []]);
  });

  it.each<[Timeout[], Timeout[], string[]]>([
    [[expire(1)], [expire(5)], ['expire 1']],
    [
      [remind(1), remind(2)],
      [remind(3), remind(4)],
      ['remind 1', 'remind 2'],
    ],
    [[remind(1)], [remind(1), expire(3)], ['remind 1', 'expire 3']],
    [[expire(1)], [remind(2), remind(3)], ['remind 2', 'remind 3']],
  ])('goes from %j to %j', async (before, after, fired) => {
    await deploy(...before).start(1);
    const store = deploy(...after);
    await jobs.advance(10 * DAY);
    expect([await diaryOf(store), warned()]).toEqual([['start 0', ...fired], []]);
  });

  it('doubles the wait from a second, and counts the day from when a worker first met the job', async () => {
    await deploy({ event: 'expire', at: () => day(-30) }).start(1);
    deploy();
    await jobs.advance(DAY - 1);
    expect(runs.slice(0, 5).map((time) => time - START.getTime())).toEqual([0, 1000, 3000, 7000, 15_000]);
    expect(warned()).toEqual([]);
    await jobs.advance(1);
    expect(warned()).toEqual(['TIMEOUT_DROPPED']);
  });

  it('fires once, by the time at which it fell due, a timeout that an older worker has put off', async () => {
    const deadline = { event: 'remind', at: () => day(1) };
    await deploy(deadline, expire(9)).start(1);
    const [first] = [...(jobs as any).pending].filter(({ job }) => job.event === 'remind');
    deploy(expire(9));
    await jobs.advance(DAY + 2000);
    const store = deploy(deadline, expire(9));
    await jobs.advance(1000);
    expect(await store.moves(1)).toMatchObject([{}, { event: 'remind' }]);
    await worker.run(first.job);
    expect([(await store.moves(1)).length, warned()]).toEqual([2, []]);
  });

  it('drops the job of a soft-deleted row too, and keeps those that are known', async () => {
    await deploy(remind(1), expire(4)).start(1);
    await database.query('UPDATE offers SET gone = now()');
    await jobs.advance(1.5 * DAY);
    const store = deploy(expire(4));
    await jobs.advance(3 * DAY);
    expect(warned()).toEqual(['TIMEOUT_DROPPED']);
    await database.query('UPDATE offers SET gone = NULL');
    await jobs.advance(DAY);
    expect(await store.moves(1)).toMatchObject([{}, { event: 'expire' }]);
  });

  it('keeps for longer than a day the job of a soft-deleted row, once a worker has known it', async () => {
    await deploy(expire(1)).start(1);
    await database.query('UPDATE offers SET gone = now()');
    for (const timeouts of [[], [expire(1)], [expire(1)], [expire(1)], []]) {
      deploy(...timeouts);
      await jobs.advance(runs.length === 0 ? DAY : 0.9 * DAY);
    }
    const store = deploy(expire(1));
    await database.query('UPDATE offers SET gone = NULL');
    await jobs.advance(DAY);
    expect([await store.moves(1), warned()]).toMatchObject([[{}, { event: 'expire' }], []]);
  });
});

describe('under PgBossJobs', () => {
  const running: PgBossJobs[] = [];
  const errors: unknown[] = [];
  const overdue = (event: string, minutes: number): Timeout => ({ event, at: () => new Date(minutes * 60_000) });
  const queued = async () => (await database.query('SELECT data FROM sealed_kinds_jobs.job')).map(({ data }) => data);
  const putOff = () => eventually(async () => expect(await queued()).toMatchObject([{ unknown: {} }]));

  async function replica(timeouts: Timeout[], work = true) {
    const jobs = new PgBossJobs({ work, retries: 0, pollInterval: 20, onError: (error) => errors.push(error) });
    const store = release(timeouts, jobs);
    running.push(jobs);
    await jobs.start();
    return { jobs, store };
  }
  afterEach(async () => {
    const failed = await running[0]!.failed();
    for (const jobs of running.splice(0)) await jobs.stop();
    await database.query('DROP SCHEMA sealed_kinds_jobs CASCADE');
    expect([errors.splice(0), failed]).toEqual([[], []]);
  });

  it('leaves to a newer worker the timeout that an older one lacks', async () => {
    const older = await replica([]);
    const { store } = await replica([overdue('expire', 1)], false);
    await store.start(1);
    await putOff();
    await older.jobs.stop();
    await replica([overdue('expire', 1)]);
    await eventually(async () => expect(await store.moves(1)).toMatchObject([{}, { event: 'expire' }]));
    expect(warned()).toEqual([]);
  });

  it('holds back no later timer, and drops the job after a day', async () => {
    await (await replica([overdue('expire', 1), overdue('remind', 2)], false)).store.start(1);
    const { store, jobs } = await replica([overdue('remind', 2)]);
    await putOff();
    expect(await store.moves(1)).toMatchObject([{}, { event: 'remind' }]);
    await jobs.stop();
    const yesterday = JSON.stringify(new Date(Date.now() - DAY));
    await database.query(`UPDATE sealed_kinds_jobs.job SET data = jsonb_set(data, '{unknown,since}', $1)`, [yesterday]);
    await jobs.start();
    await eventually(async () => expect(await queued()).toEqual([]));
    expect(warned()).toEqual(['TIMEOUT_DROPPED']);
  });
});
