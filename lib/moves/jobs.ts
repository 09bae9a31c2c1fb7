import { KindError } from '../support/index.js';
import type { SqlClient } from './client.js';
import type { OnWait } from './wait-reports.js';

// Queued jobs outlive a deploy, so every later release must read these.

/** A move as its jobs carry it. */
export interface MoveData {
  readonly id: string;
  readonly rowId: string;
  /** The value of each key column. */
  readonly key: readonly string[];
  readonly event?: string | undefined;
  /** The tag and the JSON text of the state that was left. */
  readonly before?: StateData | undefined;
  readonly after: StateData;
  readonly actor?: string | undefined;
  readonly note?: string | undefined;
  readonly at: string;
  /** The JSON text of the caller's context. */
  readonly context?: string | undefined;
  readonly isStay?: true | undefined;
  /**
   * A whole number that rises with each move of one row. Jobs of format 2 lack it. Only the runner reads it, and a
   * plain job's stored data must stay that of format 2, so a runner keeps it beside the data (`singleton_key`).
   */
  readonly position?: string | undefined;
  /** The schema in which the table was found, as SQL spells it. It is left out where `public` was the whole path. */
  readonly schema?: string | undefined;
  /** The `search_path` under which the move was made. */
  readonly searchPath?: string | undefined;
  /** Set where its record is under a name with the schema in it, which a worker of format 2 would not find. */
  readonly isRecordedApart?: true | undefined;
}

/** A state as a job carries it. It is text, so that no client renames its keys or rounds its numbers. */
export interface StateData {
  readonly tag: string;
  readonly json: string;
}

/** An `@AfterMove` handler as a job names it. */
export interface HandlerData {
  readonly handler: string;
  readonly method: string;
  /** Set where it gets the moves of one row one at a time, in their order. */
  readonly ordered?: true | undefined;
}

/** A timeout as its job names it. Jobs of format 2 have only `dueAt`. */
export interface TimeoutData {
  /** When the job is to run. */
  readonly dueAt: string;
  readonly event?: string | undefined;
  /** Its place in the state's list. */
  readonly index?: number | undefined;
  /** Its place among those of the list that have the same event. It survives more changes of the list than `index`. */
  readonly repeat?: number | undefined;
  /** @internal How many of the list have that event, where several do. */
  readonly repeats?: number | undefined;
  /** When it fell due, where it has been postponed since because its row is soft-deleted. */
  readonly overdueSince?: string | undefined;
  /** @internal Set while it is postponed because workers lack its timeout: when one first did, and when it fell due. */
  readonly unknown?: { readonly since: string; readonly dueAt: string } | undefined;
}

/**
 * Work that follows a move. A `move` job becomes one `effect` job for each handler that selects the move: the worker's
 * own, and any further ones in `handlers`, which the mover had. In a deploy, the worker may be the older of the two.
 *
 * A `stay` is a `move`, and a `timer` is a `timeout`, that a worker of format 2 would get wrong. It refuses these names.
 */
export type Job = { readonly move: MoveData } & (
  | { readonly task: 'move' | 'stay'; readonly handlers?: readonly HandlerData[] }
  | ({ readonly task: 'effect' } & HandlerData)
  | ({ readonly task: 'timeout' | 'timer' } & TimeoutData)
);

/** A store, as a job runner sees it. */
export interface JobSource {
  /** The store's own database. */
  readonly client: SqlClient;
  /** The store's name. */
  name(): string;
  /** Where the store's own pool finds its table, or would create it, as SQL spells it. Unset where the store names its schema. */
  home(): Promise<{ readonly schema: string; readonly table: string } | undefined>;
  /** Those of some moves' ids that are recorded in the schema of {@link JobSource.home}. */
  recorded(ids: readonly string[]): Promise<string[]>;
  /** What the store declares, of all that costs a worker more. */
  features(): { readonly hasTimeouts: boolean; readonly hasOrderedEffects: boolean };
  /** Whether the transaction of a job's move has committed. */
  isCommitted(job: Job): Promise<boolean>;
  /** Checks what the store needs before it can write jobs, or before it can also run them. */
  check(willWork: boolean): Promise<void>;
  /** Does a job. Returns the jobs that follow from it. */
  run(job: Job, isLastAttempt?: boolean, onWait?: OnWait): Promise<readonly Job[]>;
}

/** The jobs of one store. */
export interface JobQueue {
  /** Throws where no job can be written yet. */
  checkIsOpen(): void;
  /** Writes jobs in a move's transaction, so that they exist exactly when the move does. */
  add(transaction: SqlClient, jobs: readonly Job[]): Promise<void>;
  /** Hints at new jobs. They are committed, unless the id of the caller's transaction is given. */
  notify?(openTransaction?: string): void;
  /** The time, where it is not the real one. */
  now?(): Date;
}

/** What runs `@AfterMove` handlers and timeouts: `PgBossJobs`, or `TestJobs` in a test. Do not implement it yourself. */
export interface JobRunner {
  /** Called by each store that is given this runner. */
  attach(source: JobSource): JobQueue;
  /** Makes the stores able to write jobs. */
  install(): Promise<void>;
  /** Installs, and begins to run jobs. */
  start(): Promise<void>;
  /** Takes no more jobs, and waits for those that are running. */
  stop(): Promise<void>;
}

/** The error for a job that newer code has written. */
export function unknownJob(what: string): KindError {
  return new KindError(
    'JOB_UNKNOWN',
    `The job names ${what} that this worker does not know. A newer worker may. If none does, discard the job.`,
  );
}
