import { DefinitionError, didYouMean, quote, quoteName, quoteTable } from '../support/index.js';
import type { SqlClient, SqlRow } from './client.js';
import { type ColumnType, readTableTypes, type TableTypes } from './column-types.js';
import { JsonFormat } from './formats/json-format.js';
import { MappedFormat } from './formats/mapped-format.js';
import type { RowFormat } from './formats/row-format.js';
import { hasMovesTable, missingMovesTable } from './moves-table.js';
import { rowIdOf } from './row-key.js';
import { RowWriter } from './row-writer.js';
import type { RowCondition, StateTable } from './state-table.js';

/** A row as the store has read it. */
export interface StoredRow {
  /** The value of each key column, as the database spells it. */
  readonly key: readonly string[];
  readonly rowId: string;
  /** Its state, as the table's {@link RowFormat} selects it. */
  readonly text: string | null;
  /** The database's number for the connection, where that was asked for. */
  readonly backend?: string | undefined;
}

const known = new WeakMap<StateTable, Rows>();

/**
 * The statements on the states of one table. Every parameter is text, so a key that has been through a job finds its
 * row on every client.
 */
export class Rows {
  /** The table and the key's columns, quoted. */
  readonly names: { readonly table: string; readonly keys: readonly string[] };
  readonly keyTypes: readonly string[];
  readonly format: RowFormat;
  /** The `SELECT` list that {@link Rows.toRow} reads. */
  readonly selection: string;
  /** The condition for one row, whose key is in the first parameters. */
  readonly byKey: string;
  readonly writer: RowWriter;
  private readonly byUncastKey: string;
  /** What else a row must satisfy to move. */
  private readonly andLive: string;

  private constructor(
    readonly table: StateTable,
    types: TableTypes,
    /** Whether the database has the package's table. Then every move is recorded there. */
    public keepsMoves: boolean,
  ) {
    const typeOf = (column: string): ColumnType => types.columns.get(column) as ColumnType;
    const names = { table: tableName(table), keys: table.keyColumns.map(quoteName) };
    this.names = names;
    this.keyTypes = table.keyColumns.map((column) => typeOf(column).qualified);
    this.format = table.mapped
      ? new MappedFormat(table, table.mapped, types.columns)
      : new JsonFormat(table, typeOf(table.column));
    const keys = names.keys.map((key, index) => `${textOf(key, this.keyTypes[index] as string)} AS key${index}`);
    this.selection = [...keys, `${this.format.selection()} AS json`].join(', ');
    this.byKey = this.condition((index) => `$${index + 1}`);
    this.byUncastKey = names.keys.map((key, index) => `${key} = $${index + 1}`).join(' AND ');
    this.andLive = [table.ownRows, table.liveRows].map((condition) => (condition ? ` AND ${condition}` : '')).join('');
    this.writer = new RowWriter(
      table,
      (client) => this.byKeyOn(client),
      types,
      (client) => {
        known.delete(table);
        return typesOf(table, client);
      },
    );
  }

  /** The statements of a table that has been used before. */
  static known(table: StateTable): Rows | undefined {
    return known.get(table);
  }

  /** Reads the catalog on first use, and names a table or a column that is missing. */
  static of(table: StateTable, client: SqlClient): Rows | Promise<Rows> {
    return known.get(table) ?? Rows.inspect(table, client);
  }

  private static async inspect(table: StateTable, client: SqlClient): Promise<Rows> {
    const rows = new Rows(table, await typesOf(table, client), await hasMovesTable(client));
    known.set(table, rows);
    return rows;
  }

  /** Looks again for the package's table, whose migration may have run since. Throws where it is still missing. */
  async needMovesTable(client: SqlClient): Promise<void> {
    this.keepsMoves ||= await hasMovesTable(client);
    if (!this.keepsMoves) throw missingMovesTable(this.table.place);
  }

  /** Reads a row that may move. */
  find(client: SqlClient, key: readonly string[]): Promise<StoredRow | undefined> {
    return client.query(`SELECT ${this.selection} ${this.fromLive(client)}`, key).then(this.onlyRow);
  }

  /**
   * Reads a row that may move, and keeps others from changing it until the transaction ends.
   *
   * @param tellsBackend - Whether to read the database's number for the connection too.
   */
  lock(transaction: SqlClient, key: readonly string[], tellsBackend: boolean): Promise<StoredRow | undefined> {
    const backend = tellsBackend ? ', pg_backend_pid()::text AS backend' : '';
    // FOR UPDATE would deadlock two transactions that have each inserted a row that refers to this one.
    return transaction
      .query(`SELECT ${this.selection}${backend} ${this.fromLive(transaction)} FOR NO KEY UPDATE`, key)
      .then(this.onlyRow);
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
    return {
      key,
      rowId: rowIdOf(key, this.keyTypes),
      text: found.json as string | null,
      backend: found.backend as string | undefined,
    };
  }

  /** The error for two rows with one key, where a write to one would overwrite the other. */
  keyIsNotUnique(): DefinitionError {
    const { table, keys } = this.names;
    return new DefinitionError(
      'ROW_KEY_NOT_UNIQUE',
      `Several rows of ${table} have the same ${keys.join(' and ')}, so none of them was changed. Name every column of the primary key, such as id: ['tenant_id', 'id'].`,
    );
  }

  private byKeyOn({ sendsText }: SqlClient): string {
    return sendsText ? this.byUncastKey : this.byKey;
  }

  private fromLive(client: SqlClient): string {
    return `FROM ${this.names.table} WHERE ${this.byKeyOn(client)}${this.andLive}`;
  }

  private readonly onlyRow = (found: readonly SqlRow[]): StoredRow | undefined => {
    if (found.length > 1) throw this.keyIsNotUnique();
    return found[0] && this.toRow(found[0]);
  };
}

/** SQL that holds where all the given conditions do. */
export function allConditions(...conditions: readonly (string | undefined)[]): string {
  return conditions.filter((condition) => condition !== undefined).join(' AND ') || 'true';
}

async function typesOf(table: StateTable, client: SqlClient): Promise<TableTypes> {
  const types = await readTableTypes(client, tableName(table), table.schema !== undefined);
  if (types.columns.size === 0) {
    const message = `The database has no table ${tableName(table)}. Run its migration, or check the name and the schema.`;
    throw new DefinitionError('TABLE_MISSING', message);
  }
  const mapped = [...(table.mapped?.columns.values() ?? [])].map(({ name }) => name);
  const missing = [...table.keyColumns, table.column, ...mapped].find((name) => !types.columns.has(name));
  if (missing === undefined) return types;
  const cure = table.mapped ? ' Where your client has a name of its own for it, add `sqlNames` to the mapping.' : '';
  const message = `The table ${tableName(table)} has no column ${quote(missing)}. Run its migration, or check the name.${cure}`;
  throw new DefinitionError('COLUMN_MISSING', message + didYouMean(missing, types.columns.keys()));
}

/** A cast is quicker, but for dates it depends on the session's DateStyle, and it trims a `char`. */
function textOf(column: string, type: string): string {
  return /^pg_catalog\.(int[248]|uuid|text|"varchar")$/.test(type) ? `${column}::text` : `to_jsonb(${column}) #>> '{}'`;
}

function tableName({ schema, table }: StateTable): string {
  return quoteTable(schema, table);
}
