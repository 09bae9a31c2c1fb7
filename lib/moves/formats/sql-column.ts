import { Buffer } from 'node:buffer';
import { types } from 'node:util';
import { sortOfCell, toCell, UNKNOWN, type ValueSort, type ValueType, wallClockOf } from '../../columns/index.js';
import { dateScalar } from '../../model/index.js';
import { isPlainObject, quoteName } from '../../support/index.js';
import type { ColumnSort, ColumnType } from '../column-types.js';

const TIMES: readonly ColumnSort[] = ['date', 'timestamp', 'timestamptz'];

/** The columns that can hold each sort of field. A JSON column can hold any. */
const COLUMN_SORTS_FOR: Record<ValueSort, readonly ColumnSort[]> = {
  string: ['text', 'enum', 'other', 'bigint', 'numeric', ...TIMES],
  number: ['integer', 'bigint', 'numeric', 'float', 'enum'],
  bigint: ['integer', 'bigint', 'numeric', 'text'],
  boolean: ['boolean', 'integer'],
  date: TIMES,
  bytes: ['bytes'],
  scalar: ['text', 'enum', 'other', 'integer', 'bigint', 'numeric', 'float', 'boolean', ...TIMES],
  json: ['text'],
  // A bigint, numeric or date column has several possible JavaScript types, so the field must declare one.
  unknown: ['text', 'enum', 'other', 'integer', 'float', 'boolean', 'bytes', 'timestamp', 'timestamptz'],
};

/** The sort that each column gives to a field without a declared type. Such a field may write only that sort. */
const UNDECLARED_SORTS: Partial<Record<ColumnSort, ValueSort>> = {
  text: 'string',
  enum: 'string',
  other: 'string',
  integer: 'number',
  float: 'number',
  boolean: 'boolean',
  bytes: 'bytes',
  timestamp: 'date',
  timestamptz: 'date',
};

/** The offset of a zone from before standard time has seconds, which ISO 8601 cannot write. */
const OFFSET_WITH_SECONDS = /^(.*([+-])\d\d:\d\d):(\d\d)$/;

/** Takes one column's values between PostgreSQL's text and what a client would give or take. */
export class SqlColumn {
  /** @param isUtc - Whether a `timestamp` or a `date` is in UTC, and not in the process's zone. */
  constructor(
    readonly name: string,
    readonly type: ColumnType,
    private readonly isUtc: boolean,
  ) {}

  /** Whether the whole column is one JSON value. */
  get isJson(): boolean {
    return this.type.sort === 'json' && !this.type.isArray;
  }

  /** Whether this column can store a field of this type. */
  canHold({ sort, member, scalar }: ValueType): boolean {
    const { isArray, sort: own } = this.type;
    const single = !isArray ? sort : sort === 'unknown' ? sort : member?.sort;
    if (single === undefined || own === 'json') return single !== undefined;
    if (own === 'bytes' && scalar?.hasOwnStoredForm) return true;
    return COLUMN_SORTS_FOR[single].includes(own) && !(isArray && (single === 'json' || own === 'bytes'));
  }

  /** SQL that selects the value so that `to_json` loses no digits, whatever the session's settings. */
  selection(alias: string | undefined): string {
    const column = `${alias ? `${alias}.` : ''}${quoteName(this.name)}`;
    const { sort, base, isArray } = this.type;
    if (sort === 'bytes' && !isArray) return `encode(${column}, 'hex')`;
    const isAsText = ['bigint', 'numeric', 'json', 'other'].includes(sort) || base === 'bpchar';
    return isAsText ? `${column}::text${isArray ? '[]' : ''}` : column;
  }

  /** The cell for what {@link SqlColumn.selection} gave. */
  read(selected: unknown, field: ValueType): unknown {
    if (Array.isArray(selected)) {
      const member = field.member ?? UNKNOWN;
      return selected.map((item) => (Array.isArray(item) ? this.read(item, field) : this.readMember(item, member)));
    }
    if (typeof selected !== 'string') return selected;
    switch (this.type.sort) {
      case 'json':
        // As text, a number keeps all its digits.
        return takesDigits(field) && /^-?\d/.test(selected) ? selected : JSON.parse(selected);
      case 'float':
        return Number(selected);
      case 'bytes':
        return Buffer.from(selected, 'hex');
      case 'date':
        return field.sort === 'date' ? this.dateFrom(`${selected}T00:00:00`) : selected;
      case 'timestamp':
      case 'timestamptz':
        return field.sort === 'string' ? selected : this.dateFrom(selected);
      default:
        return selected;
    }
  }

  /**
   * The text of a cell that is not `NULL`, or `undefined` where it would not come back from this column.
   *
   * @param stringify - Gives the JSON text of a value.
   */
  write(cell: unknown, field: ValueType, stringify: (value: unknown) => string): string | undefined {
    if (!this.type.isArray) return this.writeSingle(cell, field, stringify);
    const members = isPlainObject(cell) && field.member ? cell.$set : cell;
    if (!Array.isArray(members)) return undefined;
    const member = field.member ?? UNKNOWN;
    const texts = members.map((item: unknown): string | undefined => {
      if (item === null) return 'NULL';
      if (Array.isArray(item) && this.type.sort !== 'json') return this.write(item, field, stringify);
      // A time that the move left alone is still the row's own text.
      const isReady = this.type.sort === 'json' || (member.sort === 'date' && typeof item === 'string');
      const single = isReady ? item : toCell(item, member);
      const text = single === undefined ? undefined : this.writeSingle(single, member, stringify);
      return text === undefined ? undefined : `"${text.replace(/["\\]/g, '\\$&')}"`;
    });
    return texts.includes(undefined) ? undefined : `{${texts.join(',')}}`;
  }

  private readMember(selected: unknown, member: ValueType): unknown {
    const cell = this.read(selected, member);
    const { sort } = this.type;
    // A time stays text, so that it keeps its microseconds when the array is written again.
    const isTime = member.sort === 'date' && sort !== 'date' && typeof selected === 'string' && types.isDate(cell);
    return isTime && !OFFSET_WITH_SECONDS.test(selected) ? this.withZone(selected) : cell;
  }

  private writeSingle(cell: unknown, field: ValueType, stringify: (value: unknown) => string): string | undefined {
    const { sort } = this.type;
    if (sort === 'json' || field.sort === 'json') return stringify(cell);
    const found = sortOfCell(cell);
    if (found === 'json' || (field.sort === 'unknown' && found !== UNDECLARED_SORTS[sort])) return undefined;
    if (types.isDate(cell)) return this.textOfDate(cell);
    if ((found === 'bytes') !== (sort === 'bytes') || (sort === 'boolean' && found !== 'boolean')) return undefined;
    if (types.isUint8Array(cell)) return `\\x${Buffer.from(cell).toString('hex')}`;
    if (typeof cell === 'boolean' && sort === 'integer') return cell ? '1' : '0';
    // The column would drop the offset from a scalar's text.
    const instant = sort === 'timestamp' && field.sort === 'scalar' ? dateScalar.decode(cell) : undefined;
    if (instant) return this.textOfDate(instant);
    return typeof cell === 'number' && Number.isFinite(cell) ? stringify(cell) : String(cell);
  }

  private textOfDate(date: Date): string {
    const { sort } = this.type;
    if (sort !== 'date' && sort !== 'timestamp') return date.toISOString();
    const wall = (this.isUtc ? date : wallClockOf(date)).toISOString();
    return sort === 'date' ? (wall.split('T')[0] as string) : wall.slice(0, -1);
  }

  /** Gives the text itself where it is no date, such as `infinity`. */
  private dateFrom(text: string): Date | string {
    const [, upToMinutes = text, sign = '', seconds = 0] = OFFSET_WITH_SECONDS.exec(text) ?? [];
    const date = dateScalar.decode(this.withZone(upToMinutes));
    return date ? new Date(date.getTime() - Number(`${sign}${seconds}`) * 1000) : text;
  }

  private withZone(text: string): string {
    return this.isUtc && this.type.sort !== 'timestamptz' ? `${text}Z` : text;
  }
}

function takesDigits({ sort, scalar }: ValueType): boolean {
  return sort === 'bigint' || (sort === 'scalar' && !scalar?.hasOwnStoredForm);
}
