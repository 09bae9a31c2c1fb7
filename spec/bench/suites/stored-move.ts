// A move of a stored row, against the same four statements by hand: BEGIN, SELECT with a lock, UPDATE and COMMIT.
import { deepStrictEqual } from 'node:assert';
import { randomUUID } from 'node:crypto';
import { Type } from 'class-transformer';
import { IsDate, IsInt, IsString } from 'class-validator';
import { Pool } from 'pg';
import { Kind, make, seal, Variant } from 'sealed-kinds';
import { fromPg, SqlStore } from 'sealed-kinds/postgres';
import { KindColumn, KindStore } from 'sealed-kinds/typeorm';
import { DataSource, Entity, PrimaryColumn } from 'typeorm';
import { report } from '../measure';

const ROWS = 100;
const WARM_UP_ROUNDS = 20;
const ROUNDS = 21;

@Kind()
abstract class Plan {
  @IsString() customer!: string;
  @IsInt() changes!: number;
  @Type(() => Date) @IsDate() since!: Date;
}
@Variant(Plan, { transitions: () => ({ toggle: Paused }) })
class Active extends Plan {
  toggle(since: Date): Paused {
    return make(Paused, { customer: this.customer, changes: this.changes + 1, since });
  }
}
@Variant(Plan, { transitions: () => ({ toggle: Active }) })
class Paused extends Plan {
  toggle(since: Date): Active {
    return make(Active, { customer: this.customer, changes: this.changes + 1, since });
  }
}
const Plans = seal(Plan, { active: Active, paused: Paused });

@Entity('ours')
class PlanRow {
  @PrimaryColumn() id!: number;
  @KindColumn(() => Plans) state!: Plan;
}

type Mover = (id: number, since: Date) => Promise<unknown>;

function byHand(pool: Pool): Mover {
  return async (id, since) => {
    const client = await pool.connect();
    try {
      await client.query('BEGIN');
      const { rows } = await client.query('SELECT state FROM theirs WHERE id = $1 FOR NO KEY UPDATE', [id]);
      const { type, customer, changes } = rows[0].state;
      const next = {
        type: type === 'active' ? 'paused' : 'active',
        customer,
        changes: changes + 1,
        since: { $date: since },
      };
      await client.query('UPDATE theirs SET state = $2 WHERE id = $1', [id, JSON.stringify(next)]);
      await client.query('COMMIT');
    } finally {
      client.release();
    }
  };
}

/** Moves every row once, one after another, and gives the microseconds of one move. */
async function time(move: Mover, since: Date): Promise<number> {
  const start = process.hrtime.bigint();
  for (let id = 1; id <= ROWS; id++) await move(id, since);
  return Number(process.hrtime.bigint() - start) / ROWS / 1000;
}

async function compareMoves(label: string, ours: Mover, pool: Pool): Promise<void> {
  const theirs = byHand(pool);
  const pairs: number[][] = [];
  for (let round = 0; round < WARM_UP_ROUNDS + ROUNDS; round++) {
    const since = new Date();
    const [first, second] = round % 2 === 0 ? [ours, theirs] : [theirs, ours];
    const times = [await time(first, since), await time(second, since)];
    pairs.push(round % 2 === 0 ? times : times.reverse());
  }
  const rowsOf = async (table: string) => (await pool.query(`SELECT * FROM ${table} ORDER BY id`)).rows;
  deepStrictEqual(await rowsOf('ours'), await rowsOf('theirs'), `${label}: the two sides disagree`);
  report(`${label} / the same by hand through pg`, pairs.slice(WARM_UP_ROUNDS), 'µs', 1.5);
}

async function main(url: string): Promise<void> {
  const schema = `sealed_kinds_${randomUUID().replaceAll('-', '')}`;
  // Waiting for the disk would cost both sides the same, and hide the difference between them.
  const options = `-c search_path=${schema} -c synchronous_commit=off`;
  const pool = new Pool({ connectionString: url, options });
  const source = new DataSource({ type: 'postgres', url, extra: { options }, entities: [PlanRow] });
  await pool.query(`CREATE SCHEMA ${schema}`);
  try {
    const first = Plans.toStored(make(Active, { customer: 'cus_4QFJOjw2pOmAGJ', changes: 0, since: new Date() }));
    for (const table of ['ours', 'theirs']) {
      await pool.query(`CREATE TABLE ${table} (id int PRIMARY KEY, state jsonb)`);
      await pool.query(`INSERT INTO ${table} SELECT generate_series(1, ${ROWS}), $1`, [first]);
    }
    const onPg = new SqlStore(Plans, fromPg(pool), { table: 'ours', column: 'state' });
    await compareMoves('a stored move, SqlStore on pg', (id, since) => onPg.send(id, 'toggle', since), pool);
    const onTypeOrm = new KindStore(Plans, (await source.initialize()).getRepository(PlanRow), 'state');
    await compareMoves('a stored move, KindStore on TypeORM', (id, since) => onTypeOrm.send(id, 'toggle', since), pool);
  } finally {
    await pool.query(`DROP SCHEMA ${schema} CASCADE`);
    await Promise.all([pool.end(), source.isInitialized && source.destroy()]);
  }
}

if (process.env.DATABASE_URL) void main(process.env.DATABASE_URL);
else console.log('  Not run: set DATABASE_URL to a PostgreSQL database in which it may create a schema.');
