import { type Job, type Processor, Queue, Worker } from 'bullmq';
import { EncodeError } from 'sealed-kinds';
import { kindProcessor, KindQueue } from 'sealed-kinds/bullmq';
import { Emails, Mailer, Reset, Welcome } from '../bullmq/emails';
import { eventually } from '../samples/pull-requests/eventually';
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

function work(processor: Processor, options = {}): Worker {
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

  it("passes on the worker's signal to cancel", async () => {
    const cancel = (job: Job, signal?: AbortSignal) => (worker!.cancelJob(job.id!), signal?.aborted);
    work(kindProcessor(Emails, { _: (_, job, _token, signal) => cancel(job, signal) }));
    expect((await reached('completed', await emails.add(new Welcome()))).returnvalue).toBe(true);
  });
});
