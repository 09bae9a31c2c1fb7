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
import { keptInputs } from '../../model/index.js';
import { entryOf, type VariantEntry } from '../../registry/index.js';
import { declares, openStored, unescapeKey } from '../../stored-form/index.js';
import { type Data, DecodeError, quoteName, readKey, writeOwnKey } from '../../support/index.js';
import { deepEquals } from '../../value/index.js';
import type { ColumnCodec } from '../column-codec.js';
import { ExactNumbers } from './exact-numbers.js';
import { keepUnchanged } from './keep-unchanged.js';
import { READY, type RowColumn } from './row-column.js';
import type { Assignment, OpenRow, RowChange } from './row-format.js';

/** What all the rows of one table have in common. */
export interface RowLayout {
  readonly mapping: Mapping;
  readonly codec: ColumnCodec;
  /** By the mapping's names. */
  readonly columns: ReadonlyMap<string, RowColumn>;
  /** The SQL that selects them all. */
  readonly whole: string;
}

/** The sorts in which equal values can have different texts, such as 1.5 and 1.50. */
const SPELT_FREELY: readonly ValueSort[] = ['json', 'scalar', 'unknown'];

/** A row of mapped columns. A move writes its status, and of the other columns only those whose value it changes. */
export class MappedRow implements OpenRow, RowSource {
  readonly state: object;
  readonly isOutdated: boolean;
  private readonly selected: Data;
  private readonly opened: OpenedRow;
  /** The JSON text of the columns that the state was read from. */
  private sources: Map<string, string> | undefined;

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
    const own = this.columnOf(column);
    const selected = this.selected[own.key];
    const json = own.jsonIn(selected, type);
    if (json !== undefined) (this.sources ??= new Map()).set(own.sql.name, json);
    const cell = own.cellOf(selected, type);
    return column === mapping.tag && typeof cell === 'string' ? mapping.statusOfSql(cell) : cell;
  }

  json(): string {
    return JSON.stringify(this.opened.stored);
  }

  /** @param clears - Whether the mapping's `clear` applies. */
  changeTo(next: object, clears = true): RowChange {
    const { mapping, codec } = this.layout;
    const after = codec.store(next) as Data;
    const entry = entryOf(mapping.table, next, 'send');
    const { status, cells, cleared, rest } = splitState(mapping, entry, next, after, (column) => this.label(column));
    const numbers = this.sources && new ExactNumbers(this.sources);
    const tag = this.columnOf(mapping.tag);
    const ofStatus = tag.assign(mapping.sqlValueOf(status), READY, undefined);
    const assignments = [ofStatus];
    let kept: Data | undefined;
    const keptAt = (key: string): unknown => readKey((kept ??= this.keptOf(after)), key);

    for (const { field, column, cell } of cells) {
      const { type, storedKey } = field;
      const old = this.storedIn(column, field);
      let stored = cell === null ? null : after[storedKey];
      if (deepEquals(old, stored)) continue;
      if (old !== null && stored !== null && SPELT_FREELY.includes(type.sort)) {
        stored = keptAt(storedKey);
        if (deepEquals(old, stored)) continue;
      }
      const own = this.columnOf(column);
      const assignment = own.assign(own.takesStored(type) ? stored : cell, type, numbers);
      // An upgrade may move a time from `rest` to its own column. It keeps the microseconds that a `Date` drops.
      const inRow = type.sort === 'date' && readKey(this.opened.stored, storedKey);
      assignments.push(
        typeof inRow === 'string' && keptAt(storedKey) === inRow ? withMicroseconds(assignment, inRow) : assignment,
      );
    }
    for (const column of clears ? cleared : []) {
      const own = this.columnOf(column);
      if (this.selected[own.key] !== null) assignments.push(own.assign(null, UNKNOWN, numbers));
    }
    if (mapping.rest !== undefined) {
      const data = this.restOf(rest, keptAt, entry);
      const isSame = deepEquals(cellIn(mapping, this, mapping.rest, JSON_DATA) ?? {}, data);
      if (!isSame) assignments.push(this.columnOf(mapping.rest).assign(data, JSON_DATA, numbers));
    }
    return { json: () => JSON.stringify(after), assignments, probe: this.probeOf(tag, ofStatus) };
  }

  /** What the `UPDATE` returns to show that it took effect: the status, or all columns if that is unchanged. */
  private probeOf({ key, sql }: RowColumn, { text }: Assignment): RowChange['probe'] {
    const before = String(this.selected[key]);
    return text === before
      ? { sql: this.layout.whole, before: this.text }
      : { sql: `${quoteName(sql.name)}::text`, before };
  }

  private columnOf(column: string): RowColumn {
    return this.layout.columns.get(column) as RowColumn;
  }

  /** The stored form of a column's present value, read as the type of the given field. */
  private storedIn(column: string, { key, storedKey, type }: MappedField): unknown {
    const { mapping } = this.layout;
    const { entry, stored, isOutdated } = this.opened;
    const isRead = !isOutdated && mapping.fieldsOf(entry).some((old) => old.key === key && old.type.sort === type.sort);
    return isRead ? (readKey(stored, storedKey) ?? null) : cellIn(mapping, this, column, type);
  }

  /** The next state's stored form. Each unchanged value keeps the row's own text, if that opens as the same. */
  private keptOf(after: Data): Data {
    const { codec, mapping } = this.layout;
    const open = (stored: Data): ReturnType<typeof openStored> => openStored(mapping.table, stored);
    // The row is opened again, since an event's method may have changed the state in place.
    const kept = keepUnchanged(this.opened.stored, codec.store(open(this.opened.stored).value) as Data, after);
    if (deepEquals(kept, after)) return after;
    try {
      const { value, isOutdated } = open(kept);
      if (isOutdated) return after;
      const reread = codec.store(value) as Data;
      return Object.fromEntries(
        Object.entries(after).map(([key, written]) => [key, deepEquals(reread[key], written) ? kept[key] : written]),
      );
    } catch (error) {
      if (error instanceof DecodeError) return after;
      throw error;
    }
  }

  /** The new value of the `rest` column. Keys that no field declares, such as another program's, stay in it. */
  private restOf(rest: Data, keptAt: (key: string) => unknown, { variant }: VariantEntry): Data {
    const { stored, entry } = this.opened;
    const { discriminator, unknownKeys } = entry.table;
    const data = { ...keptInputs.get(this.state)?.displaced };
    for (const name of unknownKeys === 'keep' ? [] : Object.keys(stored)) {
      const key = unescapeKey(name);
      const isKnown =
        key === undefined || key === discriminator || declares(entry.variant, key) || declares(variant, key);
      if (!isKnown) writeOwnKey(data, name, stored[name]);
    }
    for (const [key, written] of Object.entries(rest)) {
      const old = readKey(stored, key);
      const areNumbers = typeof old === 'number' && typeof written === 'number';
      const isSettled = old === undefined || areNumbers || written === readKey(data, key) || deepEquals(old, written);
      writeOwnKey(data, key, isSettled ? written : (keptAt(key) ?? written));
    }
    return data;
  }
}

/** Gives a time that was written to the millisecond the further digits of its source. */
function withMicroseconds(assignment: Assignment, source: string): Assignment {
  const digits = /:\d\d\.\d{3}(\d+)/.exec(source)?.[1] ?? '';
  return {
    ...assignment,
    text: assignment.text?.replace(/:\d\d\.\d{3}/, (upToMilliseconds) => upToMilliseconds + digits) ?? null,
  };
}
