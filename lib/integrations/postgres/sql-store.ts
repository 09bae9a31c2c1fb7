import { type SqlClient, StateStore } from '../../moves/index.js';
import type { Handle } from '../../registry/index.js';
import type { ContextOf } from '../../registry/index.js';
import { DefinitionError, describe, type Instance } from '../../support/index.js';
import type { SqlHistoryRecord } from './history-table.js';
import {
  checkTableOptions,
  type SqlColumnsOptions,
  type SqlStoreOptions,
  type SqlTable,
  stateTableOf,
} from './sql-table.js';

/** The value of a primary key, or an object with a property for each of its columns, such as the row. */
type RowId = string | number | bigint | object;

/**
 * Moves the states of one table, safely among any number of processes, through any PostgreSQL client. They are in one
 * `jsonb` column, or in the ordinary columns of a mapping.
 *
 * @example `await new SqlStore(Orders, fromPg(pool), { table: 'orders', column: 'state' }).send(id, 'pay', 500)`
 */
export class SqlStore<S extends Handle> extends StateStore<S, RowId, SqlStore<S>> {
  /** Nothing is read from the database before the first call. */
  constructor(
    kind: S,
    client: SqlClient,
    options: SqlStoreOptions<ContextOf<Instance<NoInfer<S>['kind']>>> | SqlColumnsOptions<NoInfer<S>>,
  ) {
    checkTableOptions(options);
    const { effects, jobs, name, prepare } = options;
    const table = stateTableOf(kind, checked(client), options);
    super(kind, { client, table: () => table }, { effects, jobs, name, prepare }, SqlStore);
  }

  /** The same store on another client: give it a transaction's, and its moves join that transaction. */
  within(client: SqlClient): SqlStore<S> {
    const { client: home, table } = this.binding;
    // A transaction does not tell which pool it is from.
    const joined = checked(client).connection
      ? (Object.create(client, { pool: { value: home.pool } }) as SqlClient)
      : client;
    return this.boundTo({ client: joined, table });
  }

  /** The moves of a row in the table that the `history` option names, oldest first. */
  async history(id: RowId): Promise<SqlHistoryRecord[]> {
    const { history, place } = this.binding.table() as SqlTable;
    if (history) return this.readRecordsOf(id, (client, rowId) => history.read(client, rowId), history.name);
    throw new DefinitionError(
      'HISTORY_MISSING',
      `${place} keeps no history table. Name one in the store's \`history\` option, or read the package's own table with moves().`,
    );
  }
}

function checked(client: SqlClient): SqlClient {
  if (typeof client?.transaction === 'function' && 'native' in client) return client;
  throw new DefinitionError(
    'OPTION_INVALID',
    `SqlStore was given ${describe(client)} as its client. Wrap it in fromPg, fromKysely, fromDrizzle or fromPrisma.`,
  );
}
