import { type HistoryEntry, serverErrorOf, type SqlClient, type SqlRow } from '../../moves/index.js';
import { DefinitionError, quoteTable } from '../../support/index.js';

/** One move in a history table. It has the fields of a `TransitionRecord`. */
export interface SqlHistoryRecord {
  /** Rises with each move of one row. */
  readonly id: string;
  /** The primary key of the row that moved, as text. A composite key is a JSON array of texts. */
  readonly rowId: string;
  /** The tag of the state that was left. */
  readonly from: string;
  /** The event that was sent. */
  readonly event: string;
  /** The tag of the state that was reached. */
  readonly to: string;
  /** The time of the move, by the database's clock. */
  readonly at: Date;
}

/** A table with the columns of a `TransitionRecord`, so that stores on TypeORM and on other clients can share one. */
export class HistoryTable {
  /** Quoted. */
  readonly name: string;

  constructor(schema: string | undefined, table: string) {
    this.name = quoteTable(schema, table);
  }

  /** Adds a move. `now()` would be the start of a transaction that may have waited for the lock since. */
  async append(client: SqlClient, { rowId, from, event, to }: HistoryEntry): Promise<void> {
    const values = '$1::text, $2::text, $3::text, $4::text, clock_timestamp()';
    const insert = `INSERT INTO ${this.name} (row_id, from_state, event, to_state, at) VALUES (${values})`;
    await this.query(client, insert, [rowId, from, event, to]);
  }

  /** The moves of a row, oldest first. */
  async read(client: SqlClient, rowId: string): Promise<SqlHistoryRecord[]> {
    const columns = `id::text, from_state AS "from", event, to_state AS "to", floor(extract(epoch FROM at) * 1000)::text AS at`;
    const select = `SELECT ${columns} FROM ${this.name} move WHERE row_id = $1::text ORDER BY move.id`;
    const rows = await this.query(client, select, [rowId]);
    return rows.map((row) => ({ ...row, rowId, at: new Date(Number(row.at)) }) as SqlHistoryRecord);
  }

  private async query(client: SqlClient, text: string, parameters: readonly string[]): Promise<readonly SqlRow[]> {
    try {
      return await client.query(text, parameters);
    } catch (cause) {
      const { code, message } = serverErrorOf(cause);
      if (code !== '42P01' && code !== '42703') throw cause;
      throw new DefinitionError(
        code === '42P01' ? 'TABLE_MISSING' : 'COLUMN_MISSING',
        `The history table ${this.name} cannot be used: ${message}. Create it with the columns id, row_id, from_state, event, to_state and at.`,
        { cause },
      );
    }
  }
}
