// Draining a backlog of effects, against plain pg-boss draining as many jobs with the same payloads, five at a time.
import { strictEqual } from 'node:assert';
import { randomUUID } from 'node:crypto';
import { IsInt, IsString } from 'class-validator';
import { Pool } from 'pg';
import { AfterMove, CREATE_MOVES_TABLE, Effects, Kind, make, seal, Variant } from 'sealed-kinds';
import { PgBossJobs } from 'sealed-kinds/pg-boss';
import { fromPg, SqlStore } from 'sealed-kinds/postgres';
import { figure, median, report } from '../measure';

const EFFECTS = 10_000;
const CONCURRENCY = 5;
const ROUNDS = 3;

// pg-boss 10 is the class itself, and 12 exports it by name.
const pgBoss = require('pg-boss');
const PgBoss = pgBoss.PgBoss ?? pgBoss;

@Kind()
abstract class Plan {
  @IsString() customer!: string;
  @IsInt() changes!: number;
}
@Variant(Plan, { transitions: () => ({ toggle: Paused }) })
class Active extends Plan {
  toggle(): Paused {
    return make(Paused, { customer: this.customer, changes: this.changes + 1 });
  }
}
@Variant(Plan, { transitions: () => ({ toggle: Active }) })
class Paused extends Plan {
  toggle(): Active {
    return make(Active, { customer: this.customer, changes: this.changes + 1 });
  }
}
const Plans = seal(Plan, { active: Active, paused: Paused });

let [handled, statements] = [0, 0];
let onLast = (): void => {};
async function handle(): Promise<void> {
  if (++handled === EFFECTS) onLast();
}

@Effects(Plans)
class Mails {
  @AfterMove({ event: 'toggle' }) mail() {
    return handle();
  }
}
@Effects(Plans)
class Books {
  @AfterMove({ event: 'toggle' }) book() {
    return handle();
  }
}
@Effects(Plans)
class Search {
  @AfterMove({ event: 'toggle', ordered: true }) index() {
    return handle();
  }
}

interface Drain {
  readonly milliseconds: number;
  readonly statements: number;
}

/** A pool whose statements are counted, on schemas that last for one drain. */
async function inNewSchema<T>(work: (pool: Pool, jobSchema: string) => Promise<T>): Promise<T> {
  const schema = `bench_${randomUUID().replaceAll('-', '')}`;
  // Waiting for the disk would hide the difference between the sides.
  const options = `-c search_path=${schema} -c synchronous_commit=off`;
  const pool = new Pool({ connectionString: process.env.DATABASE_URL, options }).on('connect', (client: any) => {
    const query = client.query.bind(client);
    client.query = (...args: unknown[]) => (statements++, query(...args));
  });
  await pool.query(`CREATE SCHEMA ${schema}`);
  try {
    return await work(pool, `${schema}_jobs`);
  } finally {
    await pool.query(`DROP SCHEMA IF EXISTS ${schema}, ${schema}_jobs CASCADE`).finally(() => pool.end());
  }
}

/** Times a drain, and checks that it has run each job once and left none. */
async function measure(pool: Pool, schema: string, drain: () => Promise<void>): Promise<Drain> {
  await pool.query(`ANALYZE ${schema}.job`);
  [handled, statements] = [0, 0];
  const start = performance.now();
  await drain();
  const result = { milliseconds: performance.now() - start, statements };
  strictEqual(handled, EFFECTS);
  strictEqual((await pool.query(`SELECT FROM ${schema}.job WHERE state <> 'completed'`)).rowCount, 0);
  return result;
}

function drainEffects(effects: object[], rows: number): Promise<Drain & { payloads: object[] }> {
  return inNewSchema(async (pool, schema) => {
    const first = make(Active, { customer: 'cus_4QFJOjw2pOmAGJ', changes: 0 });
    await pool.query(`${CREATE_MOVES_TABLE}; CREATE TABLE plans (id int PRIMARY KEY, state jsonb)`);
    await pool.query(`INSERT INTO plans SELECT generate_series(0, ${rows - 1}), $1`, [Plans.toStored(first)]);
    const storeOn = (jobs: PgBossJobs) =>
      new SqlStore(Plans, fromPg(pool), { table: 'plans', column: 'state', jobs, effects });

    const writer = new PgBossJobs({ schema, work: false });
    const store = storeOn(writer);
    await writer.start();
    for (let move = 0; move < EFFECTS / effects.length; move++) await store.send(move % rows, 'toggle');
    await writer.stop();
    const payloads = (await pool.query(`SELECT data FROM ${schema}.job`)).rows.map(({ data }) => data);

    const worker = new PgBossJobs({ schema });
    storeOn(worker);
    const drain = await measure(pool, schema, async () => {
      await Promise.all([new Promise<void>((resolve) => (onLast = resolve)), worker.start()]);
      // It waits for the last jobs to be deleted.
      await worker.stop();
    });
    return { ...drain, payloads };
  });
}

/** `work` would rest after each batch, and fail a batch as a whole. So this fetches in a loop. */
function drainPlain(payloads: object[], completes: 'each' | 'batch'): Promise<Drain> {
  return inNewSchema(async (pool, schema) => {
    const db = { executeSql: (text: string, values: unknown[]) => pool.query(text, values) };
    const boss = new PgBoss({ db, schema, supervise: false, schedule: false });
    await boss.start();
    try {
      await boss.createQueue('plain');
      await boss.insert(...insertion(payloads));
      return await measure(pool, schema, async () => {
        // Priorities slow the fetch of pg-boss 10. On 12 they cannot be turned off.
        const fetch = () => boss.fetch('plain', { batchSize: CONCURRENCY, ...(!pgBoss.PgBoss && { priority: false }) });
        for (let jobs = await fetch(); jobs.length > 0; jobs = await fetch()) {
          const ids: string[] = jobs.map(({ id }: { id: string }) => id);
          await Promise.all(ids.map((id) => handle().then(() => completes === 'each' && boss.complete('plain', id))));
          if (completes === 'batch') await boss.complete('plain', ids);
        }
      });
    } finally {
      await boss.stop({ graceful: false });
    }
  });
}

function insertion(payloads: object[]): unknown[] {
  const jobs = payloads.map((data) => ({ name: 'plain', data }));
  return pgBoss.PgBoss ? ['plain', jobs] : [jobs];
}

function compare(label: string, pairs: readonly (readonly Drain[])[], atMost?: number): void {
  const times = pairs.map((pair) => pair.map(({ milliseconds }) => milliseconds));
  report(label, times, 'ms', atMost);
  const counts = [0, 1].map((side) => figure(median(pairs.map((pair) => pair[side]!.statements / EFFECTS))));
  console.log(`    ${counts.join(' / ')} statements for each`);
}

async function main(): Promise<void> {
  const plain = `pg-boss ${pgBoss.PgBoss ? 12 : 10}`;
  const pairs = [];
  for (let round = 0; round < ROUNDS; round++) {
    const ours = await drainEffects([new Mails()], EFFECTS);
    pairs.push([ours, await drainPlain(ours.payloads, 'each')] as const);
  }
  compare(`draining 10,000 effects / ${plain}, completing each job`, pairs, 1.5);

  // A drain takes seconds, so those without a goal run once, against the last round.
  const [ours, theirs] = pairs.at(-1)!;
  compare(`the same / ${plain}, completing each batch`, [[ours, await drainPlain(ours.payloads, 'batch')]]);
  const two = await drainEffects([new Mails(), new Books()], EFFECTS / 2);
  compare(`from two handlers / ${plain}, completing each job`, [[two, theirs]]);
  const ordered = await drainEffects([new Search()], EFFECTS / 10);
  compare(`ordered, ten to a row / ${plain}, completing each job`, [[ordered, theirs]]);
}

if (process.env.DATABASE_URL) void main();
else console.log('  Not run: set DATABASE_URL to a PostgreSQL database in which it may create a schema.');
