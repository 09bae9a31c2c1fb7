/** A row of a result. The store casts all that it selects to text, and names it in one word, so that every client reads it alike. */
export type SqlRow = Readonly<Record<string, unknown>>;

/** A way to PostgreSQL: a pool, or one connection of it. This is all that the store knows of a driver. */
export interface SqlClient<Native = unknown> {
  /** The driver's own object, such as an entity manager. An `@OnMove` handler is given its transaction's. */
  readonly native: Native;
  /** Identifies the pool: the same object for every client that draws on it. */
  readonly pool: object;
  /** How many connections the pool may open. */
  readonly poolSize: number;
  /** How many milliseconds a move may wait for a connection of the pool. Without it, or with 0, there is no limit. */
  readonly connectionTimeout?: number | undefined;
  /** Set where all statements share one connection: an object that identifies it. */
  readonly connection: object | undefined;
  /** Whether that connection is in a transaction now. */
  readonly inTransaction: boolean | Promise<boolean>;
  /** Set where the driver takes a `timestamp` or a `date` to be in UTC. Others go by the process's zone. */
  readonly timeZone?: 'UTC';
  /** Set where the driver sends a string as it is, whatever type PostgreSQL expects. A move then needs no casts, and is quicker. */
  readonly sendsText?: boolean;
  /** Runs one statement, with `$1`, `$2` and so on for its parameters. */
  query(text: string, parameters?: readonly unknown[]): Promise<readonly SqlRow[]>;
  /**
   * Runs work in a new transaction. That is `READ COMMITTED`: at a stricter level, those who wait for a row's lock
   * would fail instead of seeing its new state.
   */
  transaction<T>(work: (transaction: SqlClient<Native>) => Promise<T>): Promise<T>;
}
