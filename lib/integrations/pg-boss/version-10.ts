import type PgBoss from 'pg-boss';
import type { SqlClient } from '../../store/index.js';
import { type Boss, type Dialect, LEASE_SECONDS, type NewJob, RETENTION_SECONDS } from './boss.js';
import { databaseOf } from './database.js';

/** pg-boss 10. */
export class Boss10 implements Boss {
  readonly dialect: Dialect = { leaseEnd: 'started_on + expire_in', inherited: 'expire_in, keep_until', indexes: {} };
  private readonly boss: PgBoss;

  constructor(
    private readonly create: (options: PgBoss.ConstructorOptions) => PgBoss,
    client: SqlClient,
    private readonly schema: string,
  ) {
    this.boss = this.on(client);
  }

  async install(transaction: SqlClient): Promise<void> {
    await this.on(transaction).start();
  }

  async createQueue(transaction: SqlClient, name: string): Promise<string> {
    await this.on(transaction).createQueue(name);
    return name;
  }

  async insert(transaction: SqlClient, queue: string, jobs: readonly NewJob[]): Promise<boolean> {
    const shared = { db: databaseOf(transaction), expireInSeconds: LEASE_SECONDS, retentionSeconds: RETENTION_SECONDS };
    for (const { data, ...options } of jobs) {
      if ((await this.boss.send(queue, data, { ...options, ...shared })) === null) return false;
    }
    return true;
  }

  async renew(client: SqlClient, queue: string, ids: readonly string[]): Promise<void> {
    const sql = `UPDATE ${this.schema}.job SET started_on = now()
      WHERE name = $1::text AND id = ANY($2::text::uuid[]) AND state = 'active'`;
    await client.query(sql, [queue, `{${ids.join(',')}}`]);
  }

  async fail(client: SqlClient, queue: string, id: string, message: string): Promise<void> {
    await this.boss.fail(queue, id, { message }, { db: databaseOf(client) });
  }

  async retry(client: SqlClient, queue: string, id: string): Promise<boolean> {
    // pg-boss's declarations leave this result out.
    const result: unknown = await this.boss.retry(queue, id, { db: databaseOf(client) });
    return (result as { affected: number }).affected > 0;
  }

  /** It has no timers, which nothing would await at shutdown. So it archives nothing, and failed jobs stay. */
  private on(client: SqlClient): PgBoss {
    return this.create({ db: databaseOf(client), schema: this.schema, schedule: false, supervise: false });
  }
}
