import { DefinitionError, didYouMean, quote, quoteName, quoteTable } from '../support/index.js';
import { isUnderPolicy } from './catalog.js';
import type { SqlClient, SqlRow } from './client.js';
import { type ColumnType, readTableTypes, type TableTypes } from './column-types.js';
import { JsonFormat } from './formats/json-format.js';
import { MappedFormat } from './formats/mapped-format.js';
import type { RowFormat } from './formats/row-format.js';
import { existsAnywhere, type Location, locationColumns, toLocation } from './location.js';
import { andFilterSql, type RowFilter } from './row-filter.js';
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
}

/** One row that was looked up by its key. */
export interface FoundRow extends StoredRow {
  readonly location: Location | undefined;
  /** `pg_backend_pid()` and `txid_current()`, where a move has joined the caller's transaction. */
  readonly backend: string | undefined;
  readonly transactionId: string | undefined;
}

/** Which row is wanted. `lock`, `joinedMove` and `upgrade` keep others from changing it until the transaction ends. */
export type RowLookup = 'live' | 'lock' | 'joinedMove' | 'upgrade' | 'evenDeleted' | 'onlyDeleted';

const rowsByTable = new WeakMap<StateTable, Rows>();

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
  private readonly byKey: string;
  readonly writer: RowWriter;
  /** Whether the key is not unique, and only row-level security narrows it to one tenant's row. */
  readonly isKeyedByPolicy: boolean;
  private readonly byUncastKey: string;
  private readonly andLocation: string;
  /** What follows the key's condition in each look-up. */
  private readonly endings: Readonly<Record<RowLookup, string>>;

  private constructor(
    readonly table: StateTable,
    private readonly types: TableTypes,
    /** Whether moves may be recorded. Only then is a row read with its location, which costs a tenth of a move. */
    public keepsMoves: boolean,
  ) {
    const typeOf = (column: string): ColumnType => types.columns.get(column) as ColumnType;
    const names = { table: tableName(table), keys: table.keyColumns.map(quoteName) };
    this.names = names;
    // Each tenant's schema may have its own enum or domain of one name.
    this.keyTypes = table.keyColumns
      .map(typeOf)
      .map(({ qualified, cast }) => (qualified.startsWith('pg_catalog.') ? qualified : cast));
    this.isKeyedByPolicy = types.hasPolicies && isPartial(table.keyColumns, types.uniqueKeys);
    this.format = table.mapped
      ? new MappedFormat(table, table.mapped, types.columns)
      : new JsonFormat(table, typeOf(table.column));
    const keys = names.keys.map((key, index) => `${keyAsTextSql(key, this.keyTypes[index] as string)} AS key${index}`);
    this.selection = [...keys, `${this.format.selection()} AS json`].join(', ');
    this.byKey = this.condition((index) => `$${index + 1}`);
    this.byUncastKey = names.keys.map((key, index) => `${key} = $${index + 1}`).join(' AND ');
    this.andLocation = `, ${locationColumns(table)}`;
    const [own, live] = [allConditions(table.ownRows), allConditions(table.ownRows, table.liveRows)];
    // FOR UPDATE would deadlock two transactions that have each inserted a row that refers to this one.
    const locked = 'FOR NO KEY UPDATE';
    this.endings = {
      live,
      lock: `${live} ${locked}`,
      joinedMove: `${live} ${locked}`,
      upgrade: `${own} ${locked}`,
      evenDeleted: own,
      onlyDeleted: `${own} AND NOT (${allConditions(table.liveRows)})`,
    };
    this.writer = new RowWriter(
      table,
      (client) => this.byKeyOn(client),
      types,
      (client) => {
        rowsByTable.delete(table);
        return typesOf(table, client);
      },
    );
  }

  /**
   * Reads the catalog on first use, and again where a filter names a column that the table lacked then. Throws where
   * the table or a column is missing.
   */
  static async of(table: StateTable, client: SqlClient, filter: RowFilter = []): Promise<Rows> {
    const cached = rowsByTable.get(table);
    if (cached && filter.every(([name, value]) => cached.types.columns.has(table.filterOf(name, value).column)))
      return cached;
    const rows = new Rows(table, await typesOf(table, client), await existsAnywhere(client, 'sealed_kinds_moves'));
    rowsByTable.set(table, rows);
    return rows;
  }

  /** Reads the row with a key, if it passes a filter. */
  async find(
    client: SqlClient,
    key: readonly string[],
    filter: RowFilter,
    lookup: RowLookup,
  ): Promise<FoundRow | undefined> {
    const backend = lookup === 'joinedMove' ? ', pg_backend_pid()::text AS backend, txid_current()::text AS txid' : '';
    const from = `FROM ${this.names.table} WHERE ${this.byKeyOn(client)}`;
    const parameters = [...key];
    // Writes and records go by the key alone, so it must be unique without the filter.
    const rivals = filter.length > 0 ? `, (SELECT count(*) ${from})::text AS rivals` : '';
    const location = this.keepsMoves ? this.andLocation : '';
    const columns = this.selection + backend + location + rivals;
    const sql = `SELECT ${columns} ${from}${this.andFilterSql(filter, parameters)} AND ${this.endings[lookup]}`;
    const [found, second] = await client.query(sql, parameters);
    if (!found) return undefined;
    if (second || Number(found.rivals) > 1) throw this.keyIsNotUnique();
    return Object.assign(this.toRow(found), {
      location: location === '' ? undefined : toLocation(found),
      backend: found.backend as string | undefined,
      transactionId: found.txid as string | undefined,
    });
  }

  /** A filter as SQL that follows other conditions. Its values are added to the parameters. */
  andFilterSql(filter: RowFilter, parameters: string[]): string {
    return andFilterSql(filter, this.table, this.types.columns, parameters);
  }

  /** Whether a policy may hide rows from a connection. */
  mayHide(client: SqlClient): Promise<boolean> {
    return isUnderPolicy(client, this.names.table);
  }

  /** A key as histories spell it. A history outlives its row, so the row need not exist. */
  async rowIdOf(client: SqlClient, key: readonly string[]): Promise<string> {
    const [found] = await client.query(`SELECT ${this.selection} FROM ${this.names.table} WHERE ${this.byKey}`, key);
    if (found) return this.toRow(found).rowId;
    const spelled = this.keyTypes.map((type, at) => `${keyAsTextSql(`$${at + 1}::text::${type}`, type)} AS key${at}`);
    const [given] = await client.query(`SELECT ${spelled.join(', ')}`, key);
    return this.toRow(given as SqlRow).rowId;
  }

  /** The condition for one row, for a driver that writes it itself. */
  conditionFor(key: readonly string[]): RowCondition {
    return { key, sql: (parameter) => this.condition(parameter) };
  }

  /** SQL that compares each key column with a text. */
  private condition(text: (index: number) => string): string {
    return this.names.keys.map((key, index) => `${key} = ${text(index)}::text::${this.keyTypes[index]}`).join(' AND ');
  }

  /** Reads one row of a result whose columns are {@link Rows.selection}. */
  toRow(found: SqlRow): StoredRow {
    const key = this.keyTypes.map((_, index) => found[`key${index}`] as string);
    return { key, rowId: rowIdOf(key, this.keyTypes), text: found.json as string | null };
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
}

/** Whether the table's unique keys all need more than these columns, and one of them has these in it. */
function isPartial(columns: readonly string[], uniqueKeys: TableTypes['uniqueKeys']): boolean {
  if (uniqueKeys.some((key) => key.every((column) => columns.includes(column)))) return false;
  return uniqueKeys.some((key) => columns.every((column) => key.includes(column)));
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

/** SQL for a key column's text. `::text` suits few types: it depends on DateStyle for dates, and trims a `char`. */
function keyAsTextSql(column: string, type: string): string {
  return /^pg_catalog\.(int[248]|uuid|text|"varchar")$/.test(type) ? `${column}::text` : `to_jsonb(${column}) #>> '{}'`;
}

function tableName({ schema, table }: StateTable): string {
  return quoteTable(schema, table);
}
