/** For how many milliseconds a worker waits for the database's answer. No client has such a limit by default. */
export const DATABASE_TIMEOUT = 10_000;

/** The database has not answered in time. It may yet. */
export class DatabaseTimeout extends Error {
  constructor() {
    super(
      `The database has not answered for ${DATABASE_TIMEOUT} ms. A connection has gone silent, the pool is full, or a row stays locked.`,
    );
  }
}

/** Rejects with {@link DatabaseTimeout} where a call to the database takes too long. */
export function withDatabaseTimeout<T>(call: Promise<T>): Promise<T> {
  return withTimeout(call, (reject) => setTimeout(() => reject(new DatabaseTimeout()), DATABASE_TIMEOUT));
}

/** Gives the result of work, unless a timer rejects it first. The work goes on either way. */
export function withTimeout<T>(
  work: Promise<T>,
  start: (reject: (error: Error) => void) => NodeJS.Timeout,
): Promise<T> {
  return new Promise((resolve, reject) => {
    const timer = start(reject);
    void work.then(resolve, reject).finally(() => clearTimeout(timer));
  });
}
