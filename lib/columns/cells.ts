import { Buffer } from 'node:buffer';
import { types } from 'node:util';
import {
  bigintScalar,
  booleanScalar,
  classify,
  dateScalar,
  numberScalar,
  type ScalarType,
  stringScalar,
} from '../model/index.js';
import { markedScalars, markerOf } from '../stored-form/index.js';
import { isObject, isPlainObject } from '../support/index.js';
import { sortOfCell, type ValueSort, type ValueType } from './value-types.js';

// A cell is the value of one column, as a client gives or takes it. These functions convert cells to and from the
// stored form. Each gives `undefined` for a value that does not fit.

const DAY = /^\d{4}-\d\d-\d\d$/;
const MILLISECONDS_IN_DAY = 86_400_000;

type CellReader = (cell: NonNullable<unknown>, type: ValueType) => unknown;

const readers: Record<ValueSort, CellReader> = {
  string: (cell) => storedAs(stringScalar, types.isDate(cell) ? dayOf(cell) : textOfCell(cell)),
  number: (cell) => storedAs(numberScalar, typeof cell === 'number' ? cell : numberFrom(textOfCell(cell))),
  // PostgreSQL pads a whole number in a `numeric` column that has a scale.
  bigint: (cell) => storedAs(bigintScalar, bigintScalar.decode(textOfCell(cell)?.replace(/\.0+$/, '') ?? cell)),
  boolean: (cell) => booleanFrom(types.isUint8Array(cell) && cell.length === 1 ? cell[0] : cell),
  date: (cell) => storedAs(dateScalar, dateFrom(cell)),
  bytes: (cell, { scalar }) => (types.isUint8Array(cell) ? scalar?.store(Buffer.from(cell)) : undefined),
  scalar: (cell, { scalar }) => readScalar(cell, scalar as ScalarType),
  json: readJsonCell,
  unknown: readAnything,
};

/** The stored form of a cell that is not `NULL`. */
export function fromCell(cell: NonNullable<unknown>, type: ValueType): unknown {
  const { scalar } = type;
  // A JSON column may hold the stored form itself, and an ORM's transformer may have built the value.
  if (scalar?.marker && isPlainObject(cell) && markerOf(cell) === scalar.marker) return cell;
  if (scalar && !scalar.marker && isObject(cell) && !types.isDate(cell) && scalar.is(cell)) return scalar.store(cell);
  return readers[type.sort](cell, type);
}

/** The cell for a stored value that is not `null`. */
export function toCell(stored: unknown, { sort }: ValueType): unknown {
  if (sort === 'json') return isObject(stored) ? stored : undefined;
  const marker = isPlainObject(stored) ? markerOf(stored) : undefined;
  const opened: unknown = marker && markedScalars.get(marker)?.restore((stored as Record<string, unknown>)[marker]);
  const cell = opened === undefined || (isObject(opened) && sortOfCell(opened) === 'json') ? stored : opened;
  const found = sortOfCell(cell);
  // Every client would turn half of a surrogate pair into another character.
  if (typeof cell === 'string' ? !cell.isWellFormed() : types.isDate(cell) && !dateScalar.isValid?.(cell))
    return undefined;
  // Only a declaration can bring a bigint back from its text.
  if (found === 'bigint') return sort === 'bigint' ? String(cell) : undefined;
  return sort === found || sort === 'unknown' || sort === 'scalar' ? cell : undefined;
}

/** The day of a date that is a midnight. Some clients give a `date` column as the local one, and others in UTC. */
function dayOf(date: Date): string | undefined {
  const midnight = [date, wallClockOf(date)].find((time) => time.getTime() % MILLISECONDS_IN_DAY === 0);
  return midnight?.toISOString().split('T')[0];
}

/** The date whose time in UTC is the local time of this one. `getTimezoneOffset` would round an old zone's seconds. */
export function wallClockOf(date: Date): Date {
  const wall = new Date(0);
  wall.setUTCFullYear(date.getFullYear(), date.getMonth(), date.getDate());
  wall.setUTCHours(date.getHours(), date.getMinutes(), date.getSeconds(), date.getMilliseconds());
  return wall;
}

/** Whether the number that a large numeral is read as prints with the same digits. */
export function keepsDigits(numeral: string): boolean {
  const significant = (text: string): string => text.replace(/e.*|\D/gi, '').replace(/(?<!0)0+$/, '');
  return Number.isFinite(Number(numeral)) && significant(numeral) === significant(String(Number(numeral)));
}

function storedAs<T>(scalar: ScalarType<T>, value: T | undefined): unknown {
  return value === undefined ? undefined : scalar.store(value);
}

/** Text, or the text of a bigint or of a client's own class for a decimal or an id. */
function textOfCell(cell: unknown): string | undefined {
  if (typeof cell === 'string' || typeof cell === 'bigint') return String(cell);
  if (classify(cell).is !== 'instance') return undefined;
  const own = cell as { toFixed?(): string; toString(): string };
  // A decimal's `toString` may use an exponent.
  if (typeof own.toFixed === 'function') return own.toFixed();
  const text = own.toString();
  return text === Object.prototype.toString.call(own) ? undefined : text;
}

/** A fraction may round, as any float does. A whole part may not. */
function numberFrom(text: string | undefined): number | undefined {
  if (text === undefined) return undefined;
  const value = Number(text);
  if (String(value) === text) return value;
  if (Math.abs(value) <= Number.MAX_SAFE_INTEGER) return numberScalar.fromText?.(text);
  return keepsDigits(text) ? value : undefined;
}

function booleanFrom(cell: unknown): boolean | undefined {
  return isObject(cell) ? undefined : booleanScalar.fromText?.(String(cell));
}

function dateFrom(cell: unknown): Date | undefined {
  if (types.isDate(cell)) return dateScalar.isValid?.(cell) ? cell : undefined;
  // TypeORM gives a day as text, and writes a date as its local day.
  return dateScalar.fromPlainRow?.(typeof cell === 'string' && DAY.test(cell) ? `${cell}T00:00` : cell);
}

function readScalar(cell: NonNullable<unknown>, { schema, hasOwnStoredForm }: ScalarType): unknown {
  const text = textOfCell(cell);
  if (hasOwnStoredForm) return readAnything(text ?? cell);
  const takes = (type: string): boolean => [schema.type].flat().includes(type);
  const takesNumbers = takes('number') || takes('integer');
  if (types.isDate(cell)) return schema.format === 'date' ? dayOf(cell) : (cell.toJSON() ?? undefined);
  if (text !== undefined) return takesNumbers && !takes('string') ? numberFrom(text) : stringScalar.store(text);
  if (typeof cell !== 'number' || takesNumbers) return readAnything(cell);
  if (takes('boolean')) return booleanFrom(cell);
  // The client may have rounded a larger number.
  return Math.abs(cell) <= Number.MAX_SAFE_INTEGER ? String(cell) : undefined;
}

function readJsonCell(cell: NonNullable<unknown>, { member }: ValueType): unknown {
  if (!Array.isArray(cell) || !member) return isPlainObject(cell) || Array.isArray(cell) ? cell : undefined;
  const members = Array.from(cell, (item: unknown): unknown => {
    if (item === null || item === undefined) return null;
    if (Array.isArray(item)) return readJsonCell(item, { sort: 'json', member });
    // These are valid stored form as they are. A date stays text, so that it keeps its microseconds.
    const isJson = isPlainObject(item) || (member.sort === 'date' && typeof item === 'string');
    return isJson || (member.sort === 'json' && !isObject(item)) ? item : fromCell(item, member);
  });
  return members.includes(undefined) ? undefined : members;
}

function readAnything(cell: unknown): unknown {
  const found = classify(cell);
  if (found.is === 'scalar') return found.scalar.store(cell);
  if (Array.isArray(cell)) return readJsonCell(cell, { sort: 'json', member: { sort: 'unknown' } });
  return isPlainObject(cell) ? cell : undefined;
}
