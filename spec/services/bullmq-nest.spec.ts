import { BullModule, InjectQueue, Processor, WorkerHost } from '@nestjs/bullmq';
import { Injectable } from '@nestjs/common';
import { Test } from '@nestjs/testing';
import { type Job, Queue } from 'bullmq';
import { kindProcessor, KindQueue } from 'sealed-kinds/bullmq';
import { Emails, Mailer, Reset } from '../integrations/bullmq/emails';
import { eventually } from '../samples/pull-requests/eventually';
import { TestKeys } from './support/services';

// The classes of docs/bullmq.md.

@Injectable()
class Outbox extends KindQueue<typeof Emails> {
  constructor(@InjectQueue('emails') readonly emails: Queue) {
    super(Emails, emails);
  }
}

@Processor('emails')
class EmailWorker extends WorkerHost {
  readonly process: (job: Job, token?: string) => Promise<unknown>;

  constructor(mailer: Mailer) {
    super();
    this.process = kindProcessor(Emails, mailer);
  }
}

it('queues and processes variants in a Nest application with @nestjs/bullmq', async () => {
  const keys = new TestKeys();
  await keys.clear();
  const app = await Test.createTestingModule({
    imports: [BullModule.forRoot(keys.options), BullModule.registerQueue({ name: 'emails' })],
    providers: [Mailer, Outbox, EmailWorker],
  }).compile();
  await app.init();
  try {
    const outbox = app.get(Outbox);
    const jobs = [
      await outbox.add(new Reset()),
      await outbox.emails.add('old', { type: 'rest' }, { removeOnFail: true }),
      await outbox.emails.add('new', { type: 'reset', $version: 1 }),
    ];
    await eventually(async () => {
      expect(await Promise.all(jobs.map((job) => job.getState()))).toEqual(['completed', 'failed', 'delayed']);
    }, 20_000);
    expect((await outbox.emails.getJob(jobs[0]!.id!))?.returnvalue).toBe('secret until 1234');
  } finally {
    await app.close();
    await keys.clear();
  }
});
