import { DefinitionError } from '../support/index.js';
import type { SqlClient } from './client.js';

/**
 * The migration for the table in which stores keep visits, actors, notes, idempotency keys and their results.
 * It is one statement, and may be run again.
 */
export const CREATE_MOVES_TABLE: string = `CREATE TABLE IF NOT EXISTS sealed_kinds_moves (
  store text NOT NULL,
  row_id text NOT NULL,
  position bigint GENERATED ALWAYS AS IDENTITY,
  id uuid NOT NULL,
  from_state text,
  event text,
  to_state text NOT NULL,
  actor text,
  note text,
  key text,
  result jsonb,
  at timestamptz NOT NULL,
  PRIMARY KEY (store, row_id, position),
  UNIQUE (store, row_id, key)
)`;

/** One move of a row, as the package's table has it. */
export interface MoveRecord {
  /** The same as `move.id` in its effects. */
  readonly id: string;
  /** The tag of the state that was left. `start` leaves none. */
  readonly from: string | undefined;
  /** The event that was sent. `start` sends none. */
  readonly event: string | undefined;
  /** The tag of the state that was reached. */
  readonly to: string;
  /** As given to `as`. */
  readonly actor: string | undefined;
  /** As given to `as`. */
  readonly note: string | undefined;
  /** As given to `as`. */
  readonly key: string | undefined;
  /** The time of the move, by the database's clock. */
  readonly at: Date;
}

const MILLISECONDS = 'floor(extract(epoch FROM at) * 1000)::bigint::text AS at';
const OF_ROW = 'FROM sealed_kinds_moves WHERE store = $1::text AND row_id = $2::text';

// `now()` would be the start of a transaction that may have waited for the lock since.
const APPEND = `
  INSERT INTO sealed_kinds_moves (store, row_id, id, from_state, event, to_state, actor, note, key, result, at)
  VALUES ($1::text, $2::text, $3::text::uuid, $4::text, $5::text, $6::text, $7::text, $8::text, $9::text,
    $10::text::jsonb, coalesce($11::text::timestamptz, clock_timestamp()))
  RETURNING ${MILLISECONDS}`;

/** The recorded moves of one row. Whoever appends holds the row's lock, so their order is that of the moves. */
export class RowMoves {
  private readonly row: readonly string[];

  constructor(
    private readonly client: SqlClient,
    store: string,
    rowId: string,
  ) {
    this.row = [store, rowId];
  }

  /** Records a move, at the database's time unless one is given. Returns that time. */
  async append(move: Omit<MoveRecord, 'at'>, result: string | undefined, at: Date | undefined): Promise<Date> {
    const values = [move.id, move.from, move.event, move.to, move.actor, move.note, move.key, result, at?.toJSON()];
    const [added] = await this.client.query(APPEND, [...this.row, ...values.map((value) => value ?? null)]);
    return new Date(Number(added?.at));
  }

  /** The move that began the row's present visit. */
  async latest(): Promise<{ readonly id: string; readonly to: string } | undefined> {
    const sql = `SELECT id::text AS id, to_state AS "to" ${OF_ROW} ORDER BY position DESC LIMIT 1`;
    const [found] = await this.client.query(sql, this.row);
    return found as { id: string; to: string } | undefined;
  }

  /** The move that has used an idempotency key, with the JSON text of the state that it gave. */
  async withKey(key: string): Promise<{ readonly event: string | null; readonly result: string } | undefined> {
    const sql = `SELECT event, result::text AS result ${OF_ROW} AND key = $3::text`;
    const [found] = await this.client.query(sql, [...this.row, key]);
    return found as { event: string | null; result: string } | undefined;
  }

  /** Whether a move is recorded. */
  async has(id: string): Promise<boolean> {
    const found = await this.client.query(`SELECT store ${OF_ROW} AND id = $3::text::uuid`, [...this.row, id]);
    return found.length > 0;
  }

  /** Every move, oldest first. */
  async all(): Promise<MoveRecord[]> {
    const columns = `id::text AS id, from_state AS "from", event, to_state AS "to", actor, note, key, ${MILLISECONDS}`;
    const found = await this.client.query(`SELECT ${columns} ${OF_ROW} ORDER BY position`, this.row);
    return found.map((row) => {
      const texts = Object.fromEntries(Object.entries(row).map(([name, text]) => [name, text ?? undefined]));
      return { ...texts, at: new Date(Number(row.at)) } as MoveRecord;
    });
  }
}

/** Those of some ids that belong to the moves of a store. */
export async function recordedAmong(client: SqlClient, store: string, ids: readonly string[]): Promise<string[]> {
  const sql = 'SELECT id::text AS id FROM sealed_kinds_moves WHERE store = $1::text AND id = ANY($2::text::uuid[])';
  return (await client.query(sql, [store, `{${ids.join(',')}}`])).map(({ id }) => id as string);
}

/** Whether the migration has run. Asking this way cannot abort the caller's transaction. */
export async function hasMovesTable(client: SqlClient): Promise<boolean> {
  const [found] = await client.query(`SELECT to_regclass('sealed_kinds_moves')::text AS name`);
  return typeof found?.name === 'string';
}

/** The error for a database without the table. */
export function missingMovesTable(place: string): DefinitionError {
  return new DefinitionError(
    'MOVES_TABLE_MISSING',
    `The store of ${place} needs the table sealed_kinds_moves for jobs, actors, notes and keys. List CreateMovesTable from sealed-kinds/typeorm in your migrations, or run the SQL in CREATE_MOVES_TABLE.`,
  );
}
