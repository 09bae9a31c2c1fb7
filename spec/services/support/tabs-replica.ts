// A replica of a service with three tenants. It does what its parent asks, and answers each command by its number.
import 'reflect-metadata';
import { Pool, type PoolClient } from 'pg';
import { AfterMove, Effects, type Move, OnMove } from 'sealed-kinds';
import { PgBossJobs } from 'sealed-kinds/pg-boss';
import { fromPg, SqlStore } from 'sealed-kinds/postgres';
import { type Command, type Open, type Request, type Separation, type Tab, Tabs, TENANTS } from './tabs';

const [separation, connectionString, role] = process.argv.slice(2) as [Separation, string, string];
const jobs = new PgBossJobs({ pollInterval: 200, onError: (error) => process.send!({ error: String(error) }) });
const poolOn = (path: string) =>
  new Pool({ connectionString, max: 3, options: `-c role=${role} -c search_path=${path}` });
const outside = poolOn('public');
let reportHanging: (() => void) | undefined;

@Effects(Tabs)
class Work {
  /** @param tenant - Set where the tenant has a store of its own. */
  constructor(private readonly tenant?: string) {}

  /** The transaction decides whose ledger this is. */
  @OnMove() async book({ event, after }: Move<Tab>, transaction: PoolClient) {
    await transaction.query('INSERT INTO ledger (owner, event) VALUES ($1, $2)', [after.owner, event]);
  }

  @AfterMove({ event: 'add', ordered: true }) async publish({ rowId, after, context }: Move<Tab>) {
    if (reportHanging) await new Promise(reportHanging);
    const line = [this.tenant ?? context?.tenant, after.owner, rowId.replace(/\D/g, ''), after.count];
    await outside.query('INSERT INTO feed (tenant, owner, id, count) VALUES ($1, $2, $3, $4)', line);
  }

  @AfterMove({ event: 'bill' }) async confirm(move: Move<Tab, Open>) {
    await move.send('confirm');
  }
}

function sender(): (request: Request) => Promise<Tab> {
  const options = { table: 'tabs', column: 'state', jobs, effects: [new Work()] };
  if (separation === 'row-level security') {
    const store = new SqlStore(Tabs, fromPg(poolOn('public')), {
      ...options,
      id: ['tenant', 'id'],
      prepare: (transaction: PoolClient, context) =>
        transaction.query(`SELECT set_config('app.tenant', $1, true)`, [context?.tenant]),
    });
    return ({ tenant, id, event, key }) => store.as({ key, context: { tenant } }).send({ tenant, id }, event);
  }
  if (separation === 'a pool for each schema') {
    const stores = TENANTS.map(
      (tenant) => new SqlStore(Tabs, fromPg(poolOn(tenant)), { ...options, effects: [new Work(tenant)] }),
    );
    return ({ tenant, id, event, key }) => stores[TENANTS.indexOf(tenant)]!.as({ key }).send(id, event);
  }
  const pool = poolOn('public');
  const store = new SqlStore(Tabs, fromPg(pool), options);
  return async ({ tenant, id, event, key }) => {
    const client = await pool.connect();
    try {
      await client.query(`BEGIN; SET LOCAL search_path = ${tenant}, public`);
      return await store.within(fromPg(client)).as({ key, context: { tenant } }).send(id, event);
    } finally {
      await client.query('COMMIT').finally(() => client.release());
    }
  };
}

const send = sender();

function obey(command: Command): Promise<unknown> {
  if (command === 'hang') return new Promise<void>((resolve) => (reportHanging = () => resolve()));
  return typeof command === 'string' ? jobs[command]() : send(command);
}

process.on('disconnect', () => process.exit());
process.on('message', ({ number, command }: { number: number; command: Command }) => {
  obey(command).then(
    (result) => process.send!({ number, result }),
    (error) => process.send!({ number, error: String(error) }),
  );
});
