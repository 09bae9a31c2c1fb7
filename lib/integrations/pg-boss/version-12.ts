import type { SqlClient } from '../../moves/index.js';
import { KindError } from '../../support/index.js';
import { type JobTableSql, LEASE_SECONDS, type NewJob, type PgBossAdapter, RETENTION_SECONDS } from './adapter.js';
import { carryOver } from './carry-over.js';
import { type Database, databaseOf, insertOn, runScript, withoutTransaction } from './database.js';
import { refuseMissing } from './peer.js';
import { portableName } from './queue-names.js';
import { asOwner, construct, LAST_OF_VERSION_10, migrateTables, versionIn } from './schema.js';

/** What is used of pg-boss 12. The package is compiled against 10. */
export interface Module12 {
  readonly PgBoss: new (options: object) => PgBoss12;
  getConstructionPlans(schema: string): string;
  getMigrationPlans(schema: string, version: number, options: { partitionTables: readonly object[] }): string;
}

interface PgBoss12 {
  getQueue(name: string): Promise<{ readonly table?: string } | null>;
  createQueue(name: string, options: object): Promise<void>;
  insert(name: string, jobs: readonly object[], options: { db: Database }): Promise<unknown>;
  touch(name: string, ids: readonly string[], options: { db: Database }): Promise<unknown>;
  fail(name: string, id: string, output: object, options: { db: Database }): Promise<unknown>;
}

/** Only pg-boss's maintenance reads these, should someone run it. Early releases of 12 take an expiry below a day. */
const LIFETIMES = {
  heartbeatSeconds: LEASE_SECONDS,
  expireInSeconds: 24 * 60 * 60 - 1,
  retentionSeconds: RETENTION_SECONDS,
  deleteAfterSeconds: 0,
};

/** pg-boss 12. It is never started, so it has no timers, registers no instance and migrates nothing in the background. */
export class PgBoss12Adapter implements PgBossAdapter {
  readonly dialect: JobTableSql = {
    leaseEnd: `greatest(started_on, heartbeat_on) + interval '${LEASE_SECONDS} seconds'`,
    inherited: 'expire_seconds, deletion_seconds, heartbeat_seconds, keep_until, policy',
    indexes: { sealed_kinds_due: `(name, start_after) WHERE state < 'active'` },
  };
  private readonly boss: PgBoss12;
  private installing: SqlClient | undefined;

  constructor(
    private readonly pgBoss: Module12,
    private readonly schema: string,
  ) {
    const db: Database = { executeSql: (text, values) => this.executeOwn(text, values) };
    this.boss = new pgBoss.PgBoss({ db, schema, openTelemetry: { enabled: false } });
  }

  async install(transaction: SqlClient): Promise<void> {
    const { schema } = this;
    const plans = this.pgBoss.getConstructionPlans(schema);
    const builder = {
      construct: () => construct(transaction, schema, plans),
      createQueue: (name: string) => this.createQueue(transaction, name),
    };
    const version = await versionIn(transaction, schema);
    if (version === undefined) return builder.construct();
    if (version <= LAST_OF_VERSION_10)
      return migrateTables(transaction, schema, () => carryOver(transaction, schema, builder));
    // Later tables are used as they are, as pg-boss itself does: its migrations leave older replicas working.
    if (version < this.versionBuiltBy(plans))
      await migrateTables(transaction, schema, () => this.migrate(transaction, version));
  }

  async createQueue(transaction: SqlClient, name: string): Promise<string> {
    const queue = portableName(name);
    this.installing = transaction;
    try {
      let row = await this.boss.getQueue(queue);
      if (!row) {
        // A table for each queue has statistics of its own.
        await asOwner(transaction, this.schema, () => this.boss.createQueue(queue, { ...LIFETIMES, partition: true }));
        row = await this.boss.getQueue(queue);
      }
      if (row?.table !== 'job') refuseMissing('`table` in the row of a queue');
      // pg-boss caches the queue's row on first use, and can read it only while `installing` is set.
      await this.insert(transaction, queue, []);
    } finally {
      this.installing = undefined;
    }
    return queue;
  }

  insert(transaction: SqlClient, queue: string, jobs: readonly NewJob[]): Promise<boolean> {
    const rows = jobs.map((job) => ({ ...job, ...LIFETIMES }));
    return insertOn(transaction, [this.schema, queue], (db) => this.boss.insert(queue, rows, { db }));
  }

  async renew(client: SqlClient, queue: string, ids: readonly string[]): Promise<void> {
    await this.boss.touch(queue, ids, { db: databaseOf(client) });
  }

  async fail(client: SqlClient, queue: string, id: string, message: string): Promise<void> {
    await this.boss.fail(queue, id, { message }, { db: databaseOf(client, 3) });
  }

  /**
   * Runs the statements for which pg-boss takes no `db` option, in the installing transaction. They never go to the
   * pool, whose last connection a move may have.
   */
  private async executeOwn(text: string, values?: readonly unknown[]): ReturnType<Database['executeSql']> {
    if (!this.installing) {
      throw new KindError('JOBS_NOT_STARTED', 'A pg-boss queue has been deleted. Restart the service to create it.');
    }
    const { rows } = await databaseOf(this.installing).executeSql(text, values);
    // pg-boss writes to the partition that `table` names. With the parent table `job` instead, as in 10, rights on that
    // one table are enough, and all statements take their locks in one order. `createQueue` checks that this worked.
    return { rows: rows.map((row) => ('table' in row ? { ...row, table: 'job' } : row)) };
  }

  /** The version of the tables that this pg-boss creates. It exports no such number, but its plans write it. */
  private versionBuiltBy(plans: string): number {
    const [, version] = /\.version ?\(version\) VALUES \('(\d+)'\)/.exec(plans) ?? [];
    return Number(version ?? refuseMissing("the tables' version in getConstructionPlans()"));
  }

  private async migrate(transaction: SqlClient, version: number): Promise<void> {
    const rows = await transaction.query(`SELECT table_name AS name, policy FROM ${this.schema}.queue WHERE partition`);
    // Before 12.28 pg-boss takes each as a text.
    const partitionTables = rows.map(({ name, policy }) => ({ tableName: name, policy, toString: () => name }));
    const plans = this.pgBoss.getMigrationPlans(this.schema, version, { partitionTables });
    // The indexes that follow its COMMIT are built in the transaction too, so that no migration is left half done.
    await runScript(transaction, withoutTransaction(plans).replaceAll('INDEX CONCURRENTLY', 'INDEX'));
  }
}
