import type PgBoss from 'pg-boss';
import type { SqlClient } from '../../moves/index.js';
import { arrayOfIds, DefinitionError } from '../../support/index.js';
import { type JobTableSql, LEASE_SECONDS, type NewJob, type PgBossAdapter, RETENTION_SECONDS } from './adapter.js';
import { databaseOf, insertOn } from './database.js';
import { fitsVersion10, portableName } from './queue-names.js';
import { construct, LAST_OF_VERSION_10, versionIn } from './schema.js';

/** What pg-boss 10 exports. */
export type Module10 = typeof PgBoss;

/** pg-boss 10. */
export class PgBoss10Adapter implements PgBossAdapter {
  readonly dialect: JobTableSql = {
    leaseEnd: 'started_on + expire_in',
    inherited: 'expire_in, keep_until',
    indexes: {},
  };
  private readonly boss: PgBoss;

  constructor(
    private readonly PgBoss: Module10,
    client: SqlClient,
    private readonly schema: string,
  ) {
    this.boss = this.on(client);
  }

  async install(transaction: SqlClient): Promise<void> {
    const { schema } = this;
    const version = await versionIn(transaction, schema);
    if (version === undefined) return construct(transaction, schema, this.PgBoss.getConstructionPlans(schema));
    if (version > LAST_OF_VERSION_10) {
      throw new DefinitionError(
        'PEER_UNSUPPORTED',
        `The schema ${schema} has the tables of a later pg-boss, but pg-boss 10 is installed. Install pg-boss 12: jobs that were carried over to it cannot go back.`,
      );
    }
    await this.on(transaction).start();
  }

  async createQueue(transaction: SqlClient, name: string): Promise<string> {
    const boss = this.on(transaction);
    // Some names that `fitsVersion10` refuses do work. A queue that exists under such a name is kept.
    const sql = `SELECT 'yes' AS found FROM ${this.schema}.queue WHERE to_json(name)::text = $1::text`;
    const isKept = fitsVersion10(name) || (await transaction.query(sql, [JSON.stringify(name)])).length > 0;
    const queue = isKept ? name : portableName(name);
    await boss.createQueue(queue);
    return queue;
  }

  insert(transaction: SqlClient, queue: string, jobs: readonly NewJob[]): Promise<boolean> {
    const rows = jobs.map((job) => ({ ...job, name: queue, expireInSeconds: LEASE_SECONDS }));
    return insertOn(transaction, [this.schema, queue], (db) => this.boss.insert(rows, { db }));
  }

  async renew(client: SqlClient, queue: string, ids: readonly string[]): Promise<void> {
    const sql = `UPDATE ${this.schema}.job SET started_on = now()
      WHERE name = $1::text AND id = ANY($2::text::uuid[]) AND state = 'active'`;
    await client.query(sql, [queue, arrayOfIds(ids)]);
  }

  async fail(client: SqlClient, queue: string, id: string, message: string): Promise<void> {
    await this.boss.fail(queue, id, { message }, { db: databaseOf(client, 3) });
  }

  /** Its timers are off, since nothing would await them at shutdown. So failed jobs are never archived. */
  private on(client: SqlClient): PgBoss {
    const options = { schema: this.schema, schedule: false, supervise: false, retentionSeconds: RETENTION_SECONDS };
    return new this.PgBoss({ ...options, db: databaseOf(client) });
  }
}
