import { DelayedError, type Job, UnrecoverableError } from 'bullmq';
import { Kind, Matcher, Otherwise, seal, Variant } from 'sealed-kinds';
import { kindProcessor } from 'sealed-kinds/bullmq';
import { thrownBy } from '../../support/errors';
import { type Order, Orders } from '../../support/orders';
import { Emails, Mailer, Reset, Welcome } from './emails';

// A processor is a function of a job. spec/services runs it in real workers.
const jobWith = (data: unknown) => ({ id: '7', data: JSON.parse(JSON.stringify(data)), opts: {} }) as Job;

describe('kindProcessor', () => {
  it("gives the variant's arm the restored value, the job, its token and its signal", async () => {
    const process = kindProcessor(Emails, { reset: (...args) => args, _: () => null });
    const [job, { signal }] = [jobWith(Emails.toStored(new Reset())), new AbortController()];
    expect(await process(job, 'lock', signal)).toStrictEqual([new Reset(), job, 'lock', signal]);
    expect(await process(jobWith(Emails.toStored(new Welcome())))).toBeNull();
  });

  it("calls a matcher's methods on their instance, also for a renamed tag", async () => {
    const process = kindProcessor(Emails, new Mailer());
    expect(await process(jobWith({ type: 'hello' }))).toBe('shop greets, in job 7');
    expect(await process(jobWith(Emails.toStored(new Reset())))).toBe('secret until 1234');
  });

  it.each([[{ type: 'rest', token: 'hunter2' }], [{ token: 'hunter2' }], [null], [['hunter2']]])(
    'fails for good on the data %j, with its issues and without its values',
    async (data) => {
      const error = await kindProcessor(Emails, new Mailer())(jobWith(data)).catch((thrown) => thrown);
      expect(error).toBeInstanceOf(UnrecoverableError);
      expect(error.code).toBe('JOB_UNRESTORABLE');
      expect(error.message).toContain(error.issues[0].message);
      expect(error.message).not.toContain('hunter2');
    },
  );

  it("passes a handler's own error on as it is, even one from restoring something else", async () => {
    const own = thrownBy(() => Emails.fromStored({}));
    const process = kindProcessor(Emails, { _: () => Promise.reject(own) });
    await expect(process(jobWith({ type: 'welcome' }))).rejects.toBe(own);
  });

  @Matcher(Orders)
  class Clerk {
    @Otherwise() any(_order: Order): void {}
  }

  it.each([
    ['a missing arm', { welcome: () => 1 }, 'ARM_MISSING'],
    ['a misspelt arm', { welcom: () => 1, _: () => 1 }, 'ARM_UNKNOWN'],
    ["another kind's matcher", new Clerk(), 'MATCHER_UNDECLARED'],
    ["a matcher's class", Mailer, 'MATCHER_UNDECLARED'],
    ['nothing', undefined, 'MATCHER_UNDECLARED'],
  ])('refuses %s before any job runs', (_, handlers: any, code) => {
    expect(thrownBy(() => kindProcessor(Emails, handlers)).code).toBe(code);
  });
});

describe('a job that a newer worker could open', () => {
  @Kind()
  abstract class Task {}
  @Variant(Task, { fallback: true })
  class Other extends Task {}
  const Tasks = seal(Task, { other: Other });
  const mail = kindProcessor(Emails, new Mailer(), { retryUnknownTags: true });
  const task = kindProcessor(Tasks, { other: () => 'fallback' }, { retryUnknownTags: true });
  const started = (attemptsStarted: number, data: object) =>
    Object.assign(jobWith(data), {
      attemptsStarted,
      attemptsMade: 0,
      log: jest.fn(),
      moveToDelayed: jest.fn(),
      moveToFailed() {},
    });

  it('waits longer each time, up to a minute', async () => {
    jest.spyOn(Date, 'now').mockReturnValue(0);
    const jobs = [1, 3, 1000].map((starts) => started(starts, { type: 'digest' }));
    for (const job of jobs) await expect(task(job, 'lock')).rejects.toBeInstanceOf(DelayedError);
    jest.restoreAllMocks();
    expect(jobs.map((job) => job.moveToDelayed.mock.lastCall)).toEqual([1000, 4000, 60_000].map((at) => [at, 'lock']));
  });

  it('in the end fails and is kept, or goes to the fallback', async () => {
    const job = started(1440, { type: 'digest' });
    await expect(mail(job, 'lock')).rejects.toMatchObject({ code: 'JOB_UNRESTORABLE' });
    expect([job.opts.removeOnFail, await task(job, 'lock')]).toEqual([false, 'fallback']);
  });

  it('is left to its own attempts where there is no lock to put it off with', async () => {
    await expect(mail(jobWith({ type: 'welcome', $version: 1 }))).rejects.toMatchObject({ code: 'STORED_TOO_NEW' });
  });
});
