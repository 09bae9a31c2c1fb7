import {
  cellIn,
  JSON_DATA,
  type MappedField,
  type Mapping,
  type OpenedRow,
  readRow,
  type RowSource,
  splitState,
  UNKNOWN,
  type ValueSort,
  type ValueType,
} from '../../columns/index.js';
import { keptInputs, strayKeysOf } from '../../model/index.js';
import { entryOf, handleOf, type VariantEntry } from '../../registry/index.js';
import { declares, escapeKey } from '../../stored/index.js';
import { type Data, DecodeError, describe, EncodeError, quoteName, readKey, writeOwnKey } from '../../support/index.js';
import { deepEquals } from '../../value/index.js';
import type { ColumnCodec } from '../column-codec.js';
import type { Conversion, StateTable } from '../state-table.js';
import { ExactNumbers } from './exact-numbers.js';
import { keepUnchanged } from './keep-unchanged.js';
import type { Assignment, Change, OpenRow } from './row-format.js';
import type { SqlColumn } from './sql-column.js';

/** One column of a mapping, in one table. */
export interface RowColumn {
  readonly sql: SqlColumn;
  /** Its key in the JSON of the selected row. */
  readonly key: string;
  /** What messages call it. */
  readonly label: string;
  readonly conversion: Conversion | undefined;
}

/** What all the rows of one table have in common. */
export interface RowLayout {
  readonly table: StateTable;
  readonly mapping: Mapping;
  readonly codec: ColumnCodec;
  /** By the mapping's names. */
  readonly columns: ReadonlyMap<string, RowColumn>;
  /** The SQL that selects them all. */
  readonly whole: string;
}

/** Stands for a value that is ready for its column, whatever it is. */
const CONVERTED: ValueType = { sort: 'scalar' };

/** The sorts of value that a row can spell in more than one way. */
const SPELT_FREELY: readonly ValueSort[] = ['json', 'scalar', 'unknown'];

/** A row of mapped columns. A move writes its status, and of the other columns only those whose value it changes. */
export class MappedRow implements OpenRow, RowSource {
  readonly state: object;
  readonly isOutdated: boolean;
  private readonly selected: Data;
  private readonly opened: OpenedRow;
  /** The JSON text of the columns that the state was read from. */
  private sources: Map<string, string> | undefined;
  private numbers: ExactNumbers | undefined;

  constructor(
    private readonly layout: RowLayout,
    private readonly text: string,
  ) {
    this.selected = JSON.parse(text) as Data;
    this.opened = readRow(layout.mapping, this);
    this.state = this.opened.state;
    this.isOutdated = this.opened.isOutdated;
  }

  label(column: string): string {
    return this.columnOf(column).label;
  }

  cell(column: string, type: ValueType): unknown {
    const { mapping } = this.layout;
    const { sql, key, conversion } = this.columnOf(column);
    const selected = this.selected[key];
    const isJsonText = mapping.isJsonText(column) && !conversion;
    if (selected !== null && (sql.type.sort === 'json' || isJsonText || (type.sort === 'json' && !sql.type.isArray))) {
      (this.sources ??= new Map()).set(
        column,
        Array.isArray(selected) ? `[${selected.map(String).join()}]` : String(selected),
      );
    }
    if (conversion) return conversion.read(sql.read(selected, UNKNOWN));
    if (column === mapping.tag && typeof selected === 'string') return mapping.statusOfSql(selected);
    return isJsonText ? selected : sql.read(selected, type);
  }

  json(): string {
    return JSON.stringify(this.opened.stored);
  }

  changeTo(next: object): Change {
    const { mapping, codec, table, whole } = this.layout;
    const after = codec.store(next) as Data;
    const entry = entryOf(mapping.table, next, `send on ${table.place}`);
    const { status, cells, cleared, rest } = splitState(mapping, entry, next, after, (column) => this.label(column));
    this.numbers ??= this.sources && new ExactNumbers(this.sources);
    let kept: Data | undefined;
    const keptAt = (key: string): unknown => readKey((kept ??= this.keptOf(after)), key);

    const tag = this.columnOf(mapping.tag);
    const first = this.assign(mapping.tag, tag.conversion ? status : mapping.sqlValueOf(status), CONVERTED, status);
    const assignments = [first];
    for (const { field, column, cell } of cells) {
      const { type, storedKey } = field;
      const old = this.storedIn(column, field);
      if (deepEquals(old, cell === null ? null : after[storedKey])) continue;
      const stored =
        cell !== null && old !== null && SPELT_FREELY.includes(type.sort) ? keptAt(storedKey) : after[storedKey];
      if (cell !== null && deepEquals(old, stored)) continue;
      // JSON keeps its own encodings, where the field's type would not bring the value back without them.
      const { sql } = this.columnOf(column);
      const isStored =
        type.sort === 'json' || sql.type.isArray || (sql.isJson && type.sort !== 'date' && type.sort !== 'bigint');
      assignments.push(this.assign(column, isStored && cell !== null ? stored : cell, type));
    }
    for (const column of cleared) {
      if (this.selected[this.columnOf(column).key] !== null) assignments.push(this.assign(column, null, UNKNOWN));
    }
    if (mapping.rest !== undefined) {
      const data = this.restOf(rest, keptAt, entry);
      const isSame = deepEquals(cellIn(mapping, this, mapping.rest, JSON_DATA) ?? {}, data);
      if (!isSame) assignments.push(this.assign(mapping.rest, data, JSON_DATA));
    }

    const oldStatus = String(this.selected[tag.key]);
    const witness =
      first.text === oldStatus
        ? { sql: whole, before: this.text }
        : { sql: `${quoteName(tag.sql.name)}::text`, before: oldStatus };
    return { json: () => JSON.stringify(after), assignments, witness };
  }

  private columnOf(column: string): RowColumn {
    return this.layout.columns.get(column) as RowColumn;
  }

  /** What a column holds now, as some field would read it. */
  private storedIn(column: string, { key, storedKey, type }: MappedField): unknown {
    const { mapping } = this.layout;
    const { entry, stored, isOutdated } = this.opened;
    const isRead = !isOutdated && mapping.fieldsOf(entry).some((old) => old.key === key && old.type.sort === type.sort);
    return isRead ? (readKey(stored, storedKey) ?? null) : cellIn(mapping, this, column, type);
  }

  /** The next state's stored form, in the row's own spelling wherever its variant reads that as the same value. */
  private keptOf(after: Data): Data {
    const { codec, mapping } = this.layout;
    const normalised = (stored: Data): Data => codec.store(handleOf(mapping.table).fromStored(stored)) as Data;
    // The row is opened again, since an event's method may have changed the state in place.
    const kept = keepUnchanged(this.opened.stored, normalised(this.opened.stored), after);
    if (deepEquals(kept, after)) return after;
    try {
      const reread = normalised(kept);
      return Object.fromEntries(
        Object.entries(after).map(([key, held]) => [key, deepEquals(reread[key], held) ? kept[key] : held]),
      );
    } catch (error) {
      if (error instanceof DecodeError) return after;
      throw error;
    }
  }

  /** Keys that no field knows, such as those that other code wrote, stay in the row as an unmapped column does. */
  private restOf(rest: Data, keptAt: (key: string) => unknown, { variant }: VariantEntry): Data {
    const { stored } = this.opened;
    const data = { ...keptInputs.get(this.state)?.displaced };
    for (const key of strayKeysOf(this.state) ?? []) {
      const held = readKey(stored, escapeKey(key));
      if (held !== undefined && !declares(variant, key)) writeOwnKey(data, escapeKey(key), held);
    }
    for (const [key, held] of Object.entries(rest)) {
      const old = readKey(stored, key);
      const areNumbers = typeof old === 'number' && typeof held === 'number';
      const isSettled = old === undefined || areNumbers || held === readKey(data, key) || deepEquals(old, held);
      writeOwnKey(data, key, isSettled ? held : (keptAt(key) ?? held));
    }
    return data;
  }

  private assign(column: string, cell: unknown, type: ValueType, value: unknown = cell): Assignment {
    const { sql, label, conversion } = this.columnOf(column);
    const refuse = (problem: string): never => {
      throw new EncodeError('COLUMN_VALUE_REFUSED', `${label} cannot be written: ${problem}`);
    };
    if (this.layout.table.keyColumns.includes(sql.name)) refuse('it is part of the primary key. Leave it as it is.');
    const converted = conversion ? conversion.write(cell) : cell;
    if (converted === null) return { column: sql.name, text: null, value };
    const stringify = (json: unknown): string =>
      this.numbers?.stringify(json, sql.type.isArray ? undefined : column, label) ?? JSON.stringify(json);
    const textType = conversion
      ? { ...CONVERTED, member: CONVERTED }
      : this.layout.mapping.isJsonText(column)
        ? JSON_DATA
        : type;
    const text = converted === undefined ? undefined : sql.write(converted, textType, stringify);
    if (text !== undefined) return { column: sql.name, text, value };
    return refuse(
      `it is ${sql.type.declared}, from which ${describe(converted)} would not come back. ${conversion ? 'Its transformer must take what toRow() gives.' : "Declare the field's type, or map it to a jsonb column."}`,
    );
  }
}
