import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { type Job, type Processor, Queue, Worker } from 'bullmq';
import { EncodeError, Holds, Kind, seal, Secret, Variant } from 'sealed-kinds';
import { kindProcessor, KindQueue } from 'sealed-kinds/bullmq';
import { Emails, Mailer, Reset, Welcome } from '../integrations/bullmq/emails';
import { peerSet, scratchOnPeers } from '../peers/sets';
import { eventually } from '../samples/pull-requests/eventually';
import { node, writeFiles } from '../support/processes';
import { TestKeys } from './support/services';

const keys = new TestKeys();
let queue: Queue;
let emails: KindQueue<typeof Emails>;
let worker: Worker | undefined;

beforeEach(async () => {
  await keys.clear();
  queue = new Queue('emails', keys.options);
  emails = new KindQueue(Emails, queue);
});
afterEach(async () => {
  await worker?.close();
  await queue?.close();
  await keys.clear();
});

function work(processor: Processor | string, options = {}): Worker {
  return (worker = new Worker('emails', processor, { ...keys.options, ...options }));
}

function reached(state: string, job: Job): Promise<Job> {
  return eventually(async () => {
    expect(await job.getState()).toBe(state);
    return (await queue.getJob(job.id!))!;
  }, 20_000);
}

describe('KindQueue', () => {
  it('queues the stored form under the name of the tag, with the options given', async () => {
    const { id } = await emails.add(new Reset(), { jobId: 'first', attempts: 4 });
    const job = await queue.getJob(id!);
    expect(job).toMatchObject({
      id: 'first',
      name: 'reset',
      data: Emails.toStored(new Reset()),
      opts: { attempts: 4 },
    });
  });

  it('queues in bulk', async () => {
    const jobs = await emails.addBulk([{ value: new Welcome() }, { value: new Reset(), opts: { delay: 60_000 } }]);
    expect(await Promise.all(jobs.map((job) => job.getState()))).toEqual(['waiting', 'delayed']);
  });

  it('queues nothing where one value could not be restored, or is no variant', async () => {
    const value = Object.assign(new Welcome(), { attachment: () => 1 });
    await expect(emails.addBulk([{ value: new Reset() }, { value }])).rejects.toBeInstanceOf(EncodeError);
    await expect(emails.add({ type: 'welcome' })).rejects.toMatchObject({ code: 'VALUE_PLAIN_OBJECT' });
    expect(await queue.count()).toBe(0);
  });
});

describe('a worker with kindProcessor', () => {
  it('hands a matcher real variants, with hidden fields and dates, and keeps its results', async () => {
    work(kindProcessor(Emails, new Mailer()));
    expect((await reached('completed', await emails.add(new Reset()))).returnvalue).toBe('secret until 1234');
  });

  it('fails a job that cannot be restored at once, and keeps it whatever removeOnFail says', async () => {
    const handler = jest.fn();
    work(kindProcessor(Emails, { _: handler }), { removeOnFail: { count: 0 } });
    for (const options of [{}, { removeOnFail: true }]) {
      const job = await reached('failed', await queue.add('old', { type: 'rest' }, { attempts: 5, ...options }));
      expect(job).toMatchObject({ attemptsMade: 1, data: { type: 'rest' } });
      expect(job.failedReason).toMatch(/JOB_UNRESTORABLE.*\["type"\].*Did you mean "reset"/s);
    }
    expect(handler).not.toHaveBeenCalled();
  });

  it('runs such a job once its data is mended', async () => {
    work(kindProcessor(Emails, new Mailer()));
    const job = await reached('failed', await queue.add('old', { type: 'greeting' }));
    await job.updateData({ type: 'welcome' });
    await job.retry();
    expect((await reached('completed', job)).returnvalue).toMatch('greets');
  });

  it("retries a handler's own errors as the job's options say", async () => {
    const flaky = (_: unknown, job: Job) => (job.attemptsMade < 2 ? Emails.decode({}) : 'sent');
    work(kindProcessor(Emails, { _: flaky }));
    expect(await reached('completed', await emails.add(new Welcome(), { attempts: 3 }))).toMatchObject({
      attemptsMade: 3,
    });
    expect(await reached('failed', await emails.add(new Welcome(), { attempts: 2 }))).toMatchObject({
      attemptsMade: 2,
    });
  });

  // BullMQ 5.0 cannot cancel a job.
  (peerSet === 'oldest' ? it.skip : it)("passes on the worker's signal to cancel", async () => {
    const cancel = (job: Job, signal?: AbortSignal) => (worker!.cancelJob(job.id!), signal?.aborted);
    work(kindProcessor(Emails, { _: (_, job, _token, signal) => cancel(job, signal) }));
    expect((await reached('completed', await emails.add(new Welcome()))).returnvalue).toBe(true);
  });
});

describe('in a rolling deploy', () => {
  @Kind({ upgrades: [(row) => ({ ...row, key: undefined, apiKey: row.key })] })
  abstract class Task {}
  @Variant(Task)
  class Sync extends Task {
    @Holds(() => Secret) apiKey!: Secret;
  }
  const Newer = seal(Task, { sync: Sync });
  const newer = () => kindProcessor(Newer, { sync: ({ apiKey }) => apiKey.reveal().length });

  it('opens a queued job through the upgrades', async () => {
    work(newer());
    expect((await reached('completed', await queue.add('sync', { type: 'sync', key: 'hunter2' }))).returnvalue).toBe(7);
  });

  it.each([
    ['of a newer version', { type: 'sync', $version: 1, apiKey: 'hunter2' }, {}],
    ['with an unknown tag, where it is told to', { type: 'sync', key: 'hunter2' }, { retryUnknownTags: true }],
  ])('leaves a job %s for a newer worker, without using its attempts', async (_, data, options) => {
    const older = work(kindProcessor(Emails, new Mailer(), options));
    const job = await queue.add('sync', data, { removeOnFail: true });
    await reached('delayed', job);
    await older.close();
    work(newer());
    expect(await reached('completed', job)).toMatchObject({ returnvalue: 7, attemptsMade: 1 });
    expect((await queue.getJobLogs(job.id!)).logs).toEqual([expect.stringMatching(/^Put off(?!.*hunter2)/s)]);
  });

  it("shows no secret in a failed job's reason", async () => {
    work(kindProcessor(Newer, { sync: (task) => Promise.reject(new Error(`${task.apiKey} ${JSON.stringify(task)}`)) }));
    for (const key of ['hunter2', ['hunter2']]) {
      const { failedReason, stacktrace } = await reached('failed', await queue.add('sync', { type: 'sync', key }));
      expect(failedReason).toContain('apiKey');
      expect([failedReason, stacktrace].join()).not.toContain('hunter2');
    }
  });
});

describe('a sandboxed processor', () => {
  const folder = writeFiles(scratchOnPeers('sandbox'), {
    'processor.cjs': `
      const { Kind, seal, Variant } = require('sealed-kinds');
      class Email {}
      class Welcome extends Email {}
      Kind()(Email);
      Variant(Email)(Welcome);
      module.exports = require('sealed-kinds/bullmq').kindProcessor(seal(Email, { welcome: Welcome }), {
        welcome() { throw new Error('Bounced'); },
      });`,
    // It ends when it has seen as many jobs through as it is told.
    'worker.cjs': `
      const { options, jobs, loadsPackage } = JSON.parse(process.argv[2]);
      if (loadsPackage) require('sealed-kinds/bullmq');
      const worker = new (require('bullmq').Worker)('emails', __dirname + '/processor.cjs', options);
      let started = 0;
      worker.on('active', () => ++started === jobs && worker.close());`,
  });
  afterAll(() => rmSync(folder, { recursive: true }));

  async function statesAfter(loadsPackage: boolean, useWorkerThreads: boolean): Promise<string[]> {
    const jobs = await queue.addBulk([
      { name: 'old', data: { type: 'rest' }, opts: { attempts: 3, removeOnFail: true } },
      { name: 'old', data: { type: 'rest' } },
      { name: 'welcome', data: { type: 'welcome' }, opts: { removeOnFail: true } },
    ]);
    const options = { ...keys.options, useWorkerThreads, removeOnFail: { count: 0 } };
    const settings = JSON.stringify({ options, jobs: jobs.length, loadsPackage });
    expect(await node([join(folder, 'worker.cjs'), settings], { timeout: 100_000 })).toEqual({ ok: true, output: '' });
    return Promise.all(jobs.map((job) => job.getState()));
  }

  it.each([false, true])(
    'keeps in the failed set only the jobs that cannot be restored (threads: %p)',
    async (threads) => {
      expect(await statesAfter(true, threads)).toEqual(['failed', 'failed', 'unknown']);
    },
  );

  it("keeps them as delayed jobs where the worker's own process has not loaded the package", async () => {
    expect(await statesAfter(false, false)).toEqual(['delayed', 'delayed', 'unknown']);
  });
});
