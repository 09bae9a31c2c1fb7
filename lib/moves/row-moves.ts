import { arrayOfIds, KindError, quoteText } from '../support/index.js';
import type { SqlClient } from './client.js';
import type { Location } from './location.js';
import { IS_OF_FORMAT_2 } from './move-ids.js';
import type { MoveRecord } from './moves-table.js';

const MILLISECONDS = 'floor(extract(epoch FROM at) * 1000)::bigint::text AS at';
const ofRow = (table: string): string => `${table} WHERE store = $1::text AND row_id = $2::text`;
// Format 2 recorded the moves of all schemas under one store name. Their schema is unknown, so every schema reads them.
const ofRowInBothFormats = (table: string): string => `(SELECT * FROM ${ofRow(table)} UNION ALL
  SELECT * FROM ${table} WHERE store = $3::text AND row_id = $2::text AND ${IS_OF_FORMAT_2}) moves WHERE true`;

// `now()` would be the start of a transaction that may have waited for the lock since.
const COLUMNS = 'store, row_id, id, from_state, event, to_state, actor, note, key, result, at';
const VALUES = `$1::text, $2::text, $3::text::uuid, $4::text, $5::text, $6::text, $7::text, $8::text, $9::text,
  $10::text::jsonb, coalesce($11::text::timestamptz, clock_timestamp())`;
const appendSql = (table: string): string => `INSERT INTO ${table} (${COLUMNS}) VALUES (${VALUES})
  RETURNING position::text AS position, ${MILLISECONDS}`;
// A row's first record takes position 0, so that two concurrent `start` calls collide on the primary key at any
// isolation level. Its jobs still get a new number, so that they follow those of a deleted row with the same key.
function appendFirstSql(table: string): string {
  const sequence = `pg_get_serial_sequence(${quoteText(table)}, 'position')`;
  return `INSERT INTO ${table} (position, ${COLUMNS}) OVERRIDING SYSTEM VALUE
    VALUES (0, ${VALUES}) ON CONFLICT DO NOTHING RETURNING ${MILLISECONDS},
    CASE WHEN has_sequence_privilege(${sequence}, 'USAGE') THEN nextval(${sequence}) ELSE 0 END::text AS position`;
}

/** A row's last move, with the name under which it is kept. */
export type LatestMove = Pick<MoveRecord, 'id' | 'to' | 'at'> & { readonly store: string };

/** The recorded moves of one row. They are appended under the row's lock, so their order is that of the moves. */
export class RowMoves {
  /** Whether other schemas share this `sealed_kinds_moves`. Then the recorded store name begins with the schema. */
  readonly isApart: boolean;
  /** The table, as SQL spells it. */
  readonly table: string;
  private readonly row: readonly [store: string, rowId: string];
  private readonly plainName: string;
  /** Set by `claimStart` where the row has no move yet, to what messages call the row. */
  private unmoved: string | undefined;

  constructor(
    private readonly client: SqlClient,
    store: string,
    { schema, movesSchema }: Location,
    rowId: string,
  ) {
    this.isApart = schema !== undefined && schema !== 'public' && schema !== movesSchema;
    this.table = `${movesSchema}.sealed_kinds_moves`;
    this.row = [this.isApart ? `${schema}.${store}` : store, rowId];
    this.plainName = store;
  }

  /** Records a move, at the database's time unless one is given. */
  async append(
    move: Omit<MoveRecord, 'at'>,
    result: string | undefined,
    at: Date | undefined,
  ): Promise<{ readonly position: string; readonly at: Date }> {
    const values = [move.id, move.from, move.event, move.to, move.actor, move.note, move.key, result, at?.toJSON()];
    const sql = this.unmoved === undefined ? appendSql(this.table) : appendFirstSql(this.table);
    const [added] = await this.client.query(sql, [...this.row, ...values.map((value) => value ?? null)]);
    if (!added) throw alreadyStarted(this.unmoved ?? 'row');
    return { position: added.position as string, at: new Date(Number(added.at)) };
  }

  /** Makes sure that a start in some state is the only one, at any isolation level. Call it before `append`. */
  async claimStart(tag: string, rowName: string): Promise<void> {
    const latest = await this.latest();
    if (!latest) return void (this.unmoved = rowName);
    if (latest.to === tag) throw alreadyStarted(rowName);
    // The state was written without the store. Updating the last record makes two concurrent starts conflict.
    const [right] = await this.client.query(`SELECT has_table_privilege($1::text, 'UPDATE')::text AS granted`, [
      this.table,
    ]);
    if (right?.granted !== 'true') return;
    const touch = `UPDATE ${this.table} SET at = at WHERE store = $1::text AND row_id = $2::text AND id = $3::text::uuid`;
    await this.client.query(touch, [latest.store, this.row[1], latest.id]);
  }

  /** The row's last move, which belongs to its present visit. */
  async latest(): Promise<LatestMove | undefined> {
    const columns = `store, id::text AS id, to_state AS "to", ${MILLISECONDS}`;
    const [found] = await this.select(columns, () => 'ORDER BY position DESC LIMIT 1');
    return found && ({ ...found, at: new Date(Number(found.at)) } as LatestMove);
  }

  /** The move that has used an idempotency key, with the JSON text of the state that it gave. */
  async withKey(key: string): Promise<{ readonly event: string | null; readonly result: string } | undefined> {
    const [found] = await this.select('event, result::text AS result', (bind) => `AND key = ${bind(key)}`);
    return found as { event: string | null; result: string } | undefined;
  }

  /** Whether a move is recorded. */
  async has(id: string): Promise<boolean> {
    return (await this.select('store', (bind) => `AND id = ${bind(id)}::uuid`)).length > 0;
  }

  /** Every move, oldest first. */
  async all(): Promise<MoveRecord[]> {
    const columns = `id::text AS id, from_state AS "from", event, to_state AS "to", actor, note, key, ${MILLISECONDS}`;
    return (await this.select(columns, () => 'ORDER BY position')).map((row) => {
      const texts = Object.fromEntries(Object.entries(row).map(([name, text]) => [name, text ?? undefined]));
      return { ...texts, at: new Date(Number(row.at)) } as MoveRecord;
    });
  }

  private select(columns: string, rest: (bind: (text: string) => string) => string): ReturnType<SqlClient['query']> {
    const parameters = this.isApart ? [...this.row, this.plainName] : [...this.row];
    const ending = rest((text) => `$${parameters.push(text)}::text`);
    const from = this.isApart ? ofRowInBothFormats(this.table) : ofRow(this.table);
    return this.client.query(`SELECT ${columns} FROM ${from} ${ending}`, parameters);
  }
}

/** Those of some ids that belong to the moves of a store. */
export async function recordedAmong(client: SqlClient, store: string, ids: readonly string[]): Promise<string[]> {
  const sql = 'SELECT id::text AS id FROM sealed_kinds_moves WHERE store = $1::text AND id = ANY($2::text::uuid[])';
  return (await client.query(sql, [store, arrayOfIds(ids)])).map(({ id }) => id as string);
}

function alreadyStarted(rowName: string): KindError {
  return new KindError(
    'ROW_ALREADY_STARTED',
    `This ${rowName} has been started or moved before, and start() would repeat its effects. To make start() repeatable, give it a key with as(). Where a deleted row had the same primary key, delete its moves from sealed_kinds_moves.`,
  );
}
