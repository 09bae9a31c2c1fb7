import { DefinitionError } from '../support/index.js';

/**
 * The migration for the table in which stores record moves, with their actors, notes, idempotency keys and results. It
 * is one statement, and may be run again. To create the table in a store's `schema`, run `SET LOCAL search_path` before
 * it.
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

/** The error for a database without the table. */
export function missingMovesTable(place: string): DefinitionError {
  return new DefinitionError(
    'MOVES_TABLE_MISSING',
    `The store of ${place} needs the table sealed_kinds_moves for jobs, actors, notes and keys. List CreateMovesTable from sealed-kinds/typeorm in your migrations, or run the SQL in CREATE_MOVES_TABLE.`,
  );
}
