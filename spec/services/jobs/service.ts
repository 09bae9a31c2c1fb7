import { Pool, type PoolConfig } from 'pg';
import { AfterMove, CREATE_MOVES_TABLE, Effects, type Move } from 'sealed-kinds';
import { PgBossJobs, type PgBossJobsOptions } from 'sealed-kinds/pg-boss';
import { fromPg, SqlStore } from 'sealed-kinds/postgres';
import { eventually } from '../../samples/pull-requests/eventually';
import { Charging, type Plan, Plans, Trial } from '../../moves/plans';
import { TestDatabase } from '../support/services';

export const JOB = 'sealed_kinds_jobs.job';

/** An `@Effects` instance that hears of each charge. */
export function onCharge(name: string, handle: (move: Move<Plan>) => unknown, ordered = false): object {
  const Handler = { [name]: class {} }[name] as any;
  Handler.prototype.handle = handle;
  (AfterMove as any)({ to: Charging, ordered })(Handler.prototype, 'handle');
  Effects(Plans)(Handler);
  return new Handler();
}

/** A database with a table of plans, and replicas on it. */
export class Service {
  readonly database: TestDatabase;
  readonly errors: any[] = [];
  private readonly replicas: { jobs: PgBossJobs; pool: Pool }[] = [];

  constructor(settings?: Record<string, string>) {
    this.database = new TestDatabase({ synchronous_commit: 'off', ...settings });
  }

  /** Runs a test on a new database whose rows are trials. */
  async with<T>(rows: number, test: (service: this) => Promise<T>): Promise<T> {
    await this.database.create();
    try {
      await this.database.query(`CREATE TABLE machines (id int PRIMARY KEY, state jsonb); ${CREATE_MOVES_TABLE}`);
      const fill = 'INSERT INTO machines SELECT generate_series(1, $1::int), $2';
      await this.database.query(fill, [rows, Plans.toStored(new Trial())]);
      return await test(this);
    } finally {
      await Promise.all(this.replicas.map(({ jobs }) => jobs.stop()));
      await this.database.drop();
      await Promise.all(this.replicas.map(({ pool }) => pool.end()));
    }
  }

  /** It is not started yet. `statements` lists all that it sends. */
  replica(effects: object[], options?: PgBossJobsOptions, config?: PoolConfig) {
    const pool = new Pool({ connectionString: this.database.url, ...config }).on('error', () => {});
    const statements: string[] = [];
    pool.on('connect', (client: any) => {
      const { query } = client;
      client.query = (...args: any[]) => statements.push(args[0]) && query.apply(client, args);
    });
    const jobs = new PgBossJobs({ retryDelay: 0, onError: (error) => this.errors.push(error), ...options });
    const store = new SqlStore(Plans, fromPg(pool), { table: 'machines', column: 'state', jobs, effects });
    this.replicas.push({ jobs, pool });
    return { pool, jobs, store, statements };
  }

  /** Charges the first rows, and leaves their jobs in the queue. */
  async charge(rows: number, options?: PgBossJobsOptions): Promise<void> {
    const { jobs, store } = this.replica([], { work: false, ...options });
    await jobs.start();
    for (let id = 1; id <= rows; id++) await store.send(id, 'charge', 500);
  }

  drained(): Promise<void> {
    return eventually(async () => expect(await this.database.query(`SELECT id FROM ${JOB} LIMIT 1`)).toEqual([]));
  }
}
