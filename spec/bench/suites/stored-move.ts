// A move of a stored row, against the same four statements by hand: BEGIN, SELECT with a lock, UPDATE and COMMIT.
import { deepStrictEqual } from 'node:assert';
import { randomUUID } from 'node:crypto';
import { Type } from 'class-transformer';
import { IsDate, IsInt, IsString } from 'class-validator';
import { Pool } from 'pg';
import { columns, Kind, make, seal, Variant } from 'sealed-kinds';
import { fromPg, SqlStore } from 'sealed-kinds/postgres';
import { KindColumn, KindStore } from 'sealed-kinds/typeorm';
import { Column, DataSource, Entity, PrimaryColumn } from 'typeorm';
import { report } from '../measure';

const ROWS = 100;
// About three seconds for each side, as in the other suites.
const WARM_UP_ROUNDS = 60;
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

const PlanColumns = columns(Plans, {
  tag: 'status',
  values: { active: 'ACTIVE', paused: 'PAUSED' },
  fields: { customer: 'customer', changes: 'changes', since: 'since' },
});

@Entity('ours_mapped')
class MappedRow {
  @PrimaryColumn() id!: number;
  @Column('enum', { enum: ['ACTIVE', 'PAUSED'] }) status!: string;
  @Column('text') customer!: string;
  @Column('int') changes!: number;
  @Column('timestamptz') since!: Date;
}

const InJson = columns(Plans, { tag: 'type', fields: { since: 'since' }, rest: 'data' });

type Mover = (id: number, since: Date) => Promise<unknown>;

/** Two tables of one form, and the statements that move a row of `theirs`. */
interface Layout {
  readonly ours: string;
  readonly theirs: string;
  readonly atMost: number;
  move(
    client: { query(sql: string, values: unknown[]): Promise<{ rows: any[] }> },
    id: number,
    since: Date,
  ): Promise<unknown>;
}

const inJson: Layout = {
  ours: 'ours',
  theirs: 'theirs',
  atMost: 1.5,
  async move(client, id, since) {
    const { rows } = await client.query('SELECT state FROM theirs WHERE id = $1 FOR NO KEY UPDATE', [id]);
    const { type, customer, changes } = rows[0].state;
    const next = {
      type: type === 'active' ? 'paused' : 'active',
      customer,
      changes: changes + 1,
      since: { $date: since },
    };
    return client.query('UPDATE theirs SET state = $2 WHERE id = $1', [id, JSON.stringify(next)]);
  },
};

const inColumns: Layout = {
  ours: 'ours_mapped',
  theirs: 'theirs_mapped',
  atMost: 1.3,
  async move(client, id, since) {
    const lock = 'SELECT status, customer, changes, since FROM theirs_mapped WHERE id = $1 FOR NO KEY UPDATE';
    const [{ status, changes }] = (await client.query(lock, [id])).rows;
    const values = [id, status === 'ACTIVE' ? 'PAUSED' : 'ACTIVE', changes + 1, since];
    return client.query('UPDATE theirs_mapped SET status = $2, changes = $3, since = $4 WHERE id = $1', values);
  },
};

const besideJson: Layout = {
  ours: 'ours_mixed',
  theirs: 'theirs_mixed',
  atMost: 1.3,
  async move(client, id, since) {
    const lock = 'SELECT type, since, data FROM theirs_mixed WHERE id = $1 FOR NO KEY UPDATE';
    const [{ type, data }] = (await client.query(lock, [id])).rows;
    const values = [id, type === 'active' ? 'paused' : 'active', since, { ...data, changes: data.changes + 1 }];
    return client.query('UPDATE theirs_mixed SET type = $2, since = $3, data = $4 WHERE id = $1', values);
  },
};

/** The statements by hand, and the client that they go through. */
interface Peer {
  readonly name: string;
  moverOf(layout: Layout): Mover;
}

function throughPg(pool: Pool): Peer {
  const moverOf =
    ({ move }: Layout): Mover =>
    async (id, since) => {
      const client = await pool.connect();
      try {
        await client.query('BEGIN');
        await move(client, id, since);
        await client.query('COMMIT');
      } finally {
        client.release();
      }
    };
  return { name: 'pg', moverOf };
}

function throughTypeOrm(source: DataSource): Peer {
  const moverOf =
    ({ move }: Layout): Mover =>
    (id, since) =>
      source.transaction((manager) =>
        move({ query: (sql, values) => manager.query(sql, values).then((rows) => ({ rows })) }, id, since),
      );
  return { name: 'TypeORM', moverOf };
}

/** Moves every row once, one after another, and gives the microseconds of one move. */
async function time(move: Mover, since: Date): Promise<number> {
  const start = process.hrtime.bigint();
  for (let id = 1; id <= ROWS; id++) await move(id, since);
  return Number(process.hrtime.bigint() - start) / ROWS / 1000;
}

async function compareMoves(label: string, ours: Mover, peer: Peer, pool: Pool, layout: Layout): Promise<void> {
  const theirs = peer.moverOf(layout);
  const pairs: number[][] = [];
  for (let round = 0; round < WARM_UP_ROUNDS + ROUNDS; round++) {
    const since = new Date();
    const [first, second] = round % 2 === 0 ? [ours, theirs] : [theirs, ours];
    const times = [await time(first, since), await time(second, since)];
    pairs.push(round % 2 === 0 ? times : times.reverse());
  }
  const rowsOf = async (table: string) => (await pool.query(`SELECT * FROM ${table} ORDER BY id`)).rows;
  deepStrictEqual(await rowsOf(layout.ours), await rowsOf(layout.theirs), `${label}: the two sides disagree`);
  report(`${label} / the same by hand through ${peer.name}`, pairs.slice(WARM_UP_ROUNDS), 'µs', layout.atMost);
}

async function main(url: string): Promise<void> {
  const schema = `sealed_kinds_${randomUUID().replaceAll('-', '')}`;
  // Waiting for the disk would cost both sides the same, and hide the difference between them.
  const options = `-c search_path=${schema} -c synchronous_commit=off`;
  const pool = new Pool({ connectionString: url, options });
  const source = new DataSource({ type: 'postgres', url, extra: { options }, entities: [PlanRow, MappedRow] });
  await pool.query(`CREATE SCHEMA ${schema}`);
  try {
    const first = make(Active, { customer: 'cus_4QFJOjw2pOmAGJ', changes: 0, since: new Date() });
    const ids = `generate_series(1, ${ROWS})`;
    for (const table of [inJson.ours, inJson.theirs]) {
      await pool.query(`CREATE TABLE ${table} (id int PRIMARY KEY, state jsonb)`);
      await pool.query(`INSERT INTO ${table} SELECT ${ids}, $1`, [Plans.toStored(first)]);
    }
    await pool.query(`CREATE TYPE status AS ENUM ('ACTIVE', 'PAUSED')`);
    for (const table of [inColumns.ours, inColumns.theirs]) {
      await pool.query(
        `CREATE TABLE ${table} (id int PRIMARY KEY, status status, customer text, changes int, since timestamptz)`,
      );
      await pool.query(`INSERT INTO ${table} SELECT ${ids}, 'ACTIVE', $1, 0, $2`, [first.customer, first.since]);
    }
    for (const table of [besideJson.ours, besideJson.theirs]) {
      await pool.query(`CREATE TABLE ${table} (id int PRIMARY KEY, type text, since timestamptz, data jsonb)`);
      await pool.query(`INSERT INTO ${table} SELECT ${ids}, 'active', $1, $2`, [first.since, InJson.toRow(first).data]);
    }
    const [pg, typeOrm] = [throughPg(pool), throughTypeOrm(await source.initialize())];
    const mappedOnTypeOrm = new KindStore(Plans, source.getRepository(MappedRow), PlanColumns);
    const cases = [
      ['a stored move, SqlStore', inJson, pg, new SqlStore(Plans, fromPg(pool), { table: 'ours', column: 'state' })],
      ['a stored move, KindStore', inJson, pg, new KindStore(Plans, source.getRepository(PlanRow), 'state')],
      [
        'a mapped move, SqlStore',
        inColumns,
        pg,
        new SqlStore(Plans, fromPg(pool), { table: 'ours_mapped', columns: PlanColumns }),
      ],
      [
        'the same beside JSON',
        besideJson,
        pg,
        new SqlStore(Plans, fromPg(pool), { table: 'ours_mixed', columns: InJson }),
      ],
      ['a mapped move, KindStore', inColumns, typeOrm, mappedOnTypeOrm],
      ['a mapped move, KindStore', inColumns, pg, mappedOnTypeOrm],
    ] as const;
    for (const [label, layout, peer, store] of cases) {
      await compareMoves(label, (id, since) => store.send(id, 'toggle', since), peer, pool, layout);
    }
  } finally {
    await pool.query(`DROP SCHEMA ${schema} CASCADE`);
    await Promise.all([pool.end(), source.isInitialized && source.destroy()]);
  }
}

if (process.env.DATABASE_URL) void main(process.env.DATABASE_URL);
else console.log('  Not run: set DATABASE_URL to a PostgreSQL database in which it may create a schema.');
