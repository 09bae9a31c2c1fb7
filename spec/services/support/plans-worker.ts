// A worker process that takes a charge and never finishes it, for a test to kill.
import 'reflect-metadata';
import { AfterMove, Effects } from 'sealed-kinds';
import { PgBossJobs } from 'sealed-kinds/pg-boss';
import { KindStore } from 'sealed-kinds/typeorm';
import { DataSource } from 'typeorm';
import { PlanRow } from '../../integrations/typeorm/driver';
import { Charging, Plans } from '../../moves/plans';

@Effects(Plans)
class Billing {
  @AfterMove({ to: Charging }) charge() {
    console.log('charging');
    return new Promise(() => {});
  }
}

async function main() {
  const database = await new DataSource({ type: 'postgres', url: process.argv[2], entities: [PlanRow] }).initialize();
  const jobs = new PgBossJobs();
  new KindStore(Plans, database.getRepository(PlanRow), 'state', { jobs, effects: [new Billing()] });
  await jobs.start();
}
void main();
