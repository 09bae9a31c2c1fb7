// A test for the tutorial's project, once its states have gained `note`, which stays. `Waiting` sends it by a timeout.
import { Test } from '@nestjs/testing';
import { PgBossJobs } from 'sealed-kinds/pg-boss';
import { TestJobs } from 'sealed-kinds/testing';
import request from 'supertest';
import { AppModule } from './app.module.js';
import { Gateway } from './gateways.js';
import { PaymentStore } from './storage.js';

it('fires the timeout, and charges once whatever stays before, during and after', { timeout: 60_000 }, async () => {
  const jobs = new TestJobs();
  const module = await Test.createTestingModule({ imports: [AppModule] })
    .overrideProvider(PgBossJobs)
    .useValue(jobs)
    .compile();
  const app = await module.createNestApplication().init();
  const store = app.get(PaymentStore);
  const charge = vi.spyOn(app.get(Gateway), 'charge').mockImplementationOnce(async () => {
    await store.send(1, 'note');
    return true;
  });

  await request(app.getHttpServer())
    .post('/payments')
    .send({ cents: 5000, method: { type: 'card', token: 'tok_1' } });
  await jobs.advance(1000);
  await store.send(1, 'confirm');
  await store.send(1, 'note');
  await jobs.runDue();
  await store.send(1, 'note');
  await jobs.runDue();

  expect(charge).toHaveBeenCalledTimes(1);
  expect((await store.moves(1)).map(({ event, to }) => `${event ?? 'start'}: ${to}`)).toEqual([
    'start: waiting',
    'note: waiting',
    'confirm: charging',
    'note: charging',
    'note: charging',
    'succeed: paid',
    'note: paid',
  ]);
  await app.close();
});
