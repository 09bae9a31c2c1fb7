import type { SqlClient } from './client.js';

/** Is told that a job begins to wait for the database, and gives what to call when that is over. */
export type OnWait = () => () => void;

/** A client that calls `onWait` around each statement, in its transactions too. */
export function reportingWaits(client: SqlClient, onWait: OnWait): SqlClient {
  const overrides: Pick<SqlClient, 'query' | 'transaction'> = {
    query: (text, parameters) => client.query(text, parameters).finally(onWait()),
    transaction: (work) => client.transaction((transaction) => work(reportingWaits(transaction, onWait))),
  };
  return Object.assign(Object.create(client) as SqlClient, overrides);
}

/** Reports the waits before and after a transaction's work: for the queue, a connection, and the commit. */
export async function reportWaitsAround<UnitOfWork, T>(
  transact: (work: (unit: UnitOfWork) => Promise<T>) => Promise<T>,
  work: (unit: UnitOfWork) => Promise<T>,
  onWait: OnWait,
): Promise<T> {
  let endWait = onWait();
  try {
    return await transact((unit) => {
      endWait();
      return work(unit).finally(() => (endWait = onWait()));
    });
  } finally {
    endWait();
  }
}
