import { fork } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { CREATE_MOVES_TABLE } from 'sealed-kinds';
import { eventually } from '../samples/pull-requests/eventually';
import { bundled } from './support/programs';
import { TestDatabase } from './support/services';
import { type Command, Open, type Request, type Separation, Tabs, TENANTS } from './support/tabs';

const program = bundled('tabs-replica');
const IDS = [1, 2, 3];
const COUNTS = [1, 2, 3, 4, 5, 6];
/** Every tenant has the same ids. */
const ROWS = TENANTS.flatMap((tenant) => IDS.map((id) => ({ tenant, id })));
/** Each tenant leaves another row unbilled, which only a timeout of the wrong tenant could close. */
const isBilled = ({ tenant, id }: { tenant: string; id: number }) => TENANTS[id - 1] !== tenant;

function tablesFor(separation: Separation): string {
  const tables = (tenant: string, key: string) => `
    CREATE TABLE tabs (tenant text DEFAULT ${tenant}, id int, state jsonb, PRIMARY KEY (${key}));
    CREATE TABLE ledger (tenant text DEFAULT ${tenant}, owner text, event text);`;
  const secure = (table: string) => `ALTER TABLE ${table} ENABLE ROW LEVEL SECURITY;
    CREATE POLICY own ON ${table} USING (tenant = current_setting('app.tenant', true));`;
  if (separation === 'row-level security') {
    return `${tables(`current_setting('app.tenant')`, 'tenant, id')} ${secure('tabs')} ${secure('ledger')} ${CREATE_MOVES_TABLE}`;
  }
  // With a pool each, tenants have their own table of moves too. Otherwise they share one.
  const [own, common] = separation === 'a pool for each schema' ? [CREATE_MOVES_TABLE, ''] : ['', CREATE_MOVES_TABLE];
  const schemas = TENANTS.map(
    (name) => `CREATE SCHEMA ${name}; SET search_path = ${name}; ${tables(`'${name}'`, 'id')} ${own};`,
  );
  return `${common}; ${schemas.join('')}`;
}

type Replica = ReturnType<typeof replica>;

/** A process of the service. Its errors are added to a list. */
function replica(args: string[], errors: string[]) {
  const child = fork(program, args, { execArgv: [] });
  const exited = once(child, 'exit');
  const answers: ((result: unknown) => void)[] = [];
  child.on('message', ({ number, result, error }: any) => {
    if (error) errors.push(error);
    answers[number]?.(result);
  });
  return {
    ask: (command: Command) =>
      Promise.race([exited, new Promise((resolve) => child.send({ number: answers.push(resolve) - 1, command }))]),
    kill: () => (child.kill('SIGKILL'), exited),
  };
}

// They run side by side, since each waits for the killed replica's leases to end.
it.concurrent.each<Separation>(['row-level security', 'a pool for each schema', "the caller's search_path"])(
  'keeps the effects, keys and timeouts of three tenants apart by %s, and loses none with a killed replica',
  async (separation) => {
    const database = new TestDatabase();
    const role = `sealed_kinds_${randomUUID().slice(0, 8)}`;
    const schemaOf = (tenant: string) => (separation === 'row-level security' ? 'public' : tenant);
    const errors: string[] = [];
    await database.create();
    await database.query(`CREATE ROLE ${role}`);
    const replicas = ['none', role, role].map((as) => replica([separation, database.url, as], errors));
    const [owner, doomed, survivor] = replicas as [Replica, Replica, Replica];
    try {
      await database.query(
        'CREATE TABLE feed (at int GENERATED ALWAYS AS IDENTITY, tenant text, owner text, id int, count int)',
      );
      await database.query(tablesFor(separation));
      for (const { tenant, id } of ROWS) {
        const row = [tenant, id, Tabs.toStored(new Open(tenant, 0))];
        await database.query(`INSERT INTO ${schemaOf(tenant)}.tabs VALUES ($1, $2, $3)`, row);
      }
      await owner.ask('install');
      await owner.kill();
      const schemas = [...new Set(['public', 'sealed_kinds_jobs', ...TENANTS.map(schemaOf)])].join();
      await database.query(`GRANT USAGE ON SCHEMA ${schemas} TO ${role};
        GRANT SELECT, INSERT, UPDATE, DELETE ON ALL TABLES IN SCHEMA ${schemas} TO ${role}`);
      await Promise.all([doomed.ask('start'), survivor.ask('start')]);

      const adds = (count: number) => ROWS.map((row): Request => ({ ...row, event: 'add', key: `add ${count}` }));
      const bills = ROWS.filter(isBilled).map((row): Request => ({ ...row, event: 'bill', key: 'bill' }));
      async function add(count: number, to: Replica) {
        const states = await Promise.all(adds(count).map(to.ask));
        expect([errors, states]).toMatchObject([[], ROWS.map(({ tenant }) => ({ owner: tenant, count }))]);
      }
      for (const count of [1, 2, 3]) await Promise.all([add(count, doomed), add(count, survivor)]);

      // With the survivor at rest, the other is sure to die with effects in hand, and with requests too.
      await survivor.ask('stop');
      const isHanging = doomed.ask('hang');
      await add(4, doomed);
      await isHanging;
      await survivor.ask('start');
      await Promise.race(adds(5).map(doomed.ask));
      await doomed.kill();
      for (const count of COUNTS) await add(count, survivor);
      await Promise.all(bills.map(survivor.ask));

      const left = () => database.query(`SELECT data ->> 'task' AS task, state, output FROM sealed_kinds_jobs.job`);
      await eventually(async () => expect(await left()).toEqual([]), 70_000);
      expect(errors).toEqual([]);

      for (const row of ROWS) {
        const { tenant, id } = row;
        const of = [tenant, id];
        const [{ state }] = await database.query(
          `SELECT state FROM ${schemaOf(tenant)}.tabs WHERE (tenant, id) = ($1, $2)`,
          of,
        );
        expect(state).toMatchObject({ type: isBilled(row) ? 'closed' : 'open', owner: tenant, count: COUNTS.length });
        const feed = await database.query(
          'SELECT owner, count FROM feed WHERE (tenant, id) = ($1, $2) ORDER BY at',
          of,
        );
        // An effect that was done as its worker died is done again.
        const withoutRepeats = feed.filter((line, at) => JSON.stringify(line) !== JSON.stringify(feed[at - 1]));
        expect(withoutRepeats).toEqual(COUNTS.map((count) => ({ owner: tenant, count })));
      }
      for (const tenant of TENANTS) {
        const ledger = `SELECT owner, event, count(*)::int FROM ${schemaOf(tenant)}.ledger WHERE tenant = $1 GROUP BY 1, 2 ORDER BY 2`;
        const counts = { add: IDS.length * COUNTS.length, bill: 2, close: 2, confirm: 2, remind: 2 };
        expect(await database.query(ledger, [tenant])).toEqual(
          Object.entries(counts).map(([event, count]) => ({ owner: tenant, event, count })),
        );
      }
    } finally {
      await Promise.all(replicas.map(({ kill }) => kill()));
      await database.query(`DROP OWNED BY ${role}; DROP ROLE ${role}`);
      await database.drop();
    }
  },
);
