import type { SqlClient } from '../../moves/index.js';

/** A taken job that is not renewed for this long goes back to the queue. */
export const LEASE_SECONDS = 15;

/** Should someone run pg-boss's maintenance on these tables, it would drop the jobs that are past their retention. */
export const RETENTION_SECONDS: number = 60 * 365 * 24 * 60 * 60;

/** A job to write, in the words that both versions of pg-boss use. */
export interface NewJob {
  readonly data: object;
  readonly singletonKey?: string;
  readonly startAfter?: string;
  readonly retryLimit: number;
  readonly retryDelay: number;
  readonly retryBackoff: boolean;
}

/** The parts of our statements that depend on the version of pg-boss's table. */
export interface JobTableSql {
  /** When the lease of an active job ends. */
  readonly leaseEnd: string;
  /** The columns that a new job copies from the job that it follows. */
  readonly inherited: string;
  /** The indexes that this version lacks: each one's name, and what follows `ON job`. */
  readonly indexes: Readonly<Record<string, string>>;
}

/** What differs between pg-boss 10 and 12, for one store. It keeps no connection and no timer. */
export interface PgBossAdapter {
  readonly dialect: JobTableSql;
  /** Creates or migrates pg-boss's tables, unless they are up to date. Call it first, under the lock for installing. */
  install(transaction: SqlClient): Promise<void>;
  /** Creates the queue for a name, unless it exists, and gives what pg-boss calls it. */
  createQueue(transaction: SqlClient, name: string): Promise<string>;
  /** Writes jobs, on that transaction alone. Returns `false` where the queue is gone. */
  insert(transaction: SqlClient, queue: string, jobs: readonly NewJob[]): Promise<boolean>;
  /** Renews the leases of active jobs. */
  renew(client: SqlClient, queue: string, ids: readonly string[]): Promise<void>;
  /** Lets a job be tried again after its delay, or keeps it as failed. The message replaces its `output`. */
  fail(client: SqlClient, queue: string, id: string, message: string): Promise<void>;
}
