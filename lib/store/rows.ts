import { DefinitionError, didYouMean, quote } from '../support/index.js';
import { quoteName, quoteTable, type SqlClient, type SqlRow } from './client.js';
import { hasMovesTable, missingMovesTable } from './moves-table.js';
import { rowIdOf } from './row-key.js';
import type { RowCondition, StateTable } from './state-table.js';

/** A row as the store has read it. */
export interface StoredRow {
  /** The value of each key column, as the database spells it. */
  readonly key: readonly string[];
  readonly rowId: string;
  /** The JSON text of its state. */
  readonly json: string | null;
}

const COLUMN_TYPES = `
  SELECT a.attname::text AS name, format('%I.%I', n.nspname, t.typname) AS type
  FROM pg_attribute a JOIN pg_type t ON t.oid = a.atttypid JOIN pg_namespace n ON n.oid = t.typnamespace
  WHERE a.attrelid = to_regclass($1::text) AND a.attnum > 0 AND NOT a.attisdropped`;

const known = new WeakMap<StateTable, Rows>();

/**
 * The statements on one column of one table. Every parameter is text that the statement casts, so a key that has
 * been through a job finds its row on every client.
 */
export class Rows {
  /** The table, the column and the key's columns, quoted. */
  readonly names: { readonly table: string; readonly column: string; readonly keys: readonly string[] };
  /** The `SELECT` list that {@link Rows.toRow} reads. */
  readonly selection: string;
  /** The condition for one row, whose key is in the first parameters. */
  readonly byKey: string;
  private readonly findLive: string;
  private readonly update: string;

  private constructor(
    readonly table: StateTable,
    readonly keyTypes: readonly string[],
    /** Whether the database has the package's table. Then every move is recorded there. */
    public keepsMoves: boolean,
  ) {
    const names = { table: tableName(table), column: quoteName(table.column), keys: table.keyColumns.map(quoteName) };
    this.names = names;
    const keys = names.keys.map((key, index) => `${textOf(key, keyTypes[index] as string)} AS key${index}`);
    this.selection = [...keys, `${names.column}::text AS json`].join(', ');
    this.byKey = this.condition((index) => `$${index + 1}`);
    this.findLive = `SELECT ${this.selection}, pg_backend_pid()::text AS backend FROM ${names.table} WHERE ${allConditions(this.byKey, table.ownRows, table.liveRows)}`;
    this.update = `UPDATE ${names.table} SET ${names.column} = $${keys.length + 1}::text::jsonb WHERE ${this.byKey}`;
  }

  /** Reads the catalog on first use, and names a table or a column that is missing. */
  static of(table: StateTable, client: SqlClient): Rows | Promise<Rows> {
    return known.get(table) ?? Rows.inspect(table, client);
  }

  private static async inspect(table: StateTable, client: SqlClient): Promise<Rows> {
    const columns = await client.query(COLUMN_TYPES, [tableName(table)]);
    const types = new Map(columns.map(({ name, type }) => [name as string, type as string]));
    if (types.size === 0) {
      const message = `The database has no table ${tableName(table)}. Run its migration, or check the name and the schema.`;
      throw new DefinitionError('TABLE_MISSING', message);
    }
    const missing = [...table.keyColumns, table.column].find((name) => !types.has(name));
    if (missing !== undefined) {
      const message = `The table ${tableName(table)} has no column ${quote(missing)}. Run its migration, or check the name.`;
      throw new DefinitionError('COLUMN_MISSING', message + didYouMean(missing, types.keys()));
    }
    const keyTypes = table.keyColumns.map((name) => types.get(name) as string);
    const rows = new Rows(table, keyTypes, await hasMovesTable(client));
    known.set(table, rows);
    return rows;
  }

  /** Looks again for the package's table, whose migration may have run since. Throws where it is still missing. */
  async needMovesTable(client: SqlClient): Promise<void> {
    this.keepsMoves ||= await hasMovesTable(client);
    if (!this.keepsMoves) throw missingMovesTable(this.table.place);
  }

  /** Reads a row that may move. */
  async find(client: SqlClient, key: readonly string[]): Promise<StoredRow | undefined> {
    const found = this.atMostOne(await client.query(this.findLive, key));
    return found && this.toRow(found);
  }

  /** Reads a row that may move, and keeps others from changing it until the transaction ends. */
  async lock(transaction: SqlClient, key: readonly string[]): Promise<(StoredRow & { backend: string }) | undefined> {
    // FOR UPDATE would deadlock two transactions that have each inserted a row that refers to this one.
    const found = this.atMostOne(await transaction.query(`${this.findLive} FOR NO KEY UPDATE`, key));
    return found && { ...this.toRow(found), backend: found.backend as string };
  }

  /** Writes the column and nothing else. */
  async write(transaction: SqlClient, key: readonly string[], json: string): Promise<void> {
    await transaction.query(this.update, [...key, json]);
  }

  /** A key as histories spell it. A history outlives its row, so the row need not exist. */
  async rowIdOf(client: SqlClient, key: readonly string[]): Promise<string> {
    const [found] = await client.query(`SELECT ${this.selection} FROM ${this.names.table} WHERE ${this.byKey}`, key);
    if (found) return this.toRow(found).rowId;
    const spelled = this.keyTypes.map((type, at) => `${textOf(`$${at + 1}::text::${type}`, type)} AS key${at}`);
    const [given] = await client.query(`SELECT ${spelled.join(', ')}`, key);
    return this.toRow(given as SqlRow).rowId;
  }

  /** The condition for one row, for a driver that writes it itself. */
  conditionFor(key: readonly string[]): RowCondition {
    return { key, sql: (parameter) => this.condition(parameter) };
  }

  /** SQL that compares each key column with a text. */
  condition(text: (index: number) => string): string {
    return this.names.keys.map((key, index) => `${key} = ${text(index)}::text::${this.keyTypes[index]}`).join(' AND ');
  }

  /** Reads one row of a result whose columns are {@link Rows.selection}. */
  toRow(found: SqlRow): StoredRow {
    const key = this.keyTypes.map((_, index) => found[`key${index}`] as string);
    return { key, rowId: rowIdOf(key, this.keyTypes), json: found.json as string | null };
  }

  /** The error for two rows with one key, where a write to one would overwrite the other. */
  keyIsNotUnique(): DefinitionError {
    const { table, keys } = this.names;
    return new DefinitionError(
      'ROW_KEY_NOT_UNIQUE',
      `Several rows of ${table} have the same ${keys.join(' and ')}, so none of them was changed. Name every column of the primary key, such as id: ['tenant_id', 'id'].`,
    );
  }

  private atMostOne(found: readonly SqlRow[]): SqlRow | undefined {
    if (found.length > 1) throw this.keyIsNotUnique();
    return found[0];
  }
}

/** SQL that holds where all the given conditions do. */
export function allConditions(...conditions: readonly (string | undefined)[]): string {
  return conditions.filter((condition) => condition !== undefined).join(' AND ') || 'true';
}

/** A cast is quicker, but for dates it depends on the session's DateStyle, and it trims a `char`. */
function textOf(column: string, type: string): string {
  return /^pg_catalog\.(int[248]|uuid|text|"varchar")$/.test(type) ? `${column}::text` : `to_jsonb(${column}) #>> '{}'`;
}

function tableName({ schema, table }: StateTable): string {
  return quoteTable(schema, table);
}
