// A worker process that the charges of some rows kill. It prints the other rows as it finishes them.
import 'reflect-metadata';
import { writeSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { Pool } from 'pg';
import { AfterMove, Effects, type Move } from 'sealed-kinds';
import { PgBossJobs } from 'sealed-kinds/pg-boss';
import { fromPg, SqlStore } from 'sealed-kinds/postgres';
import { Charging, type Plan, Plans } from '../../moves/plans';

const [connectionString, ...killers] = process.argv.slice(2);

@Effects(Plans)
class Billing {
  @AfterMove({ to: Charging }) async charge({ rowId }: Move<Plan>) {
    const isKiller = killers.includes(rowId);
    await sleep(isKiller ? 20 : 100);
    if (isKiller) process.kill(process.pid, 'SIGKILL');
    writeSync(1, `${rowId}\n`);
  }
}

async function main() {
  const pool = new Pool({ connectionString });
  const jobs = new PgBossJobs({ retries: 0 });
  new SqlStore(Plans, fromPg(pool), { table: 'machines', column: 'state', jobs, effects: [new Billing()] });
  await jobs.start();
  while ((await jobs.counts()).some(({ due, active }) => due + active > 0)) await sleep(50);
  await jobs.stop();
  await pool.end();
}
void main();
