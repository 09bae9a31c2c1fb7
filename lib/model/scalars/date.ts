import { types } from 'node:util';
import { isSame, Refusal } from '../../support/index.js';
import { dateFromIsoText, isoTextOf } from './iso-date.js';
import type { ScalarType } from './scalar-type.js';

const DATE_TEXT = /^((?:\d{4}|[+-]\d{6})-\d\d-(\d\d))(T\d\d:\d\d(:\d\d(\.\d+)?)?(Z|[+-]\d\d:\d\d)?)?$/;
// PostgreSQL's text of a timestamp has a space for the T, and may leave out the offset's minutes.
const SQL_TIMESTAMP = /^(\d{4}-\d\d-\d\d)[ T]([\d:.]+)(?:([+-]\d\d)(?::?(\d\d))?)?$/;

const isValid = (date: Date): boolean => !Number.isNaN(date.getTime());

/** Dates, which JSON holds as ISO 8601 text. */
export const dateScalar: ScalarType<Date> = {
  type: Date,
  is: types.isDate,
  code: 'isDate',
  expected: 'a valid date',
  decode(input) {
    const usual = typeof input === 'string' ? dateFromIsoText(input) : undefined;
    if (usual) return usual;
    const parts = typeof input === 'string' ? DATE_TEXT.exec(input) : null;
    // The engine reads 30 February as a day in March.
    const exists = parts && new Date(`${parts[1]}T00:00Z`).getUTCDate() === Number(parts[2]);
    const date = exists || types.isDate(input) ? new Date(input as string) : undefined;
    return date && isValid(date) ? date : undefined;
  },
  cast: (input) => (typeof input === 'string' && dateFromIsoText(input)) || new Date(input as string),
  isValid,
  encode(date) {
    if (!isValid(date)) throw new Refusal('ENCODE_INVALID_DATE', 'is an invalid Date. Set a valid one.');
    return isoTextOf(date);
  },
  schema: { type: 'string', format: 'date-time' },
  marker: '$date',
  store: (date) => ({ $date: isValid(date) ? isoTextOf(date) : null }),
  restore(text) {
    const date = typeof text === 'string' ? (dateFromIsoText(text) ?? new Date(text)) : new Date(NaN);
    return text === null || isValid(date) ? date : undefined;
  },
  fromPlainRow(text) {
    const [, day, time, hours, minutes = '00'] = (typeof text === 'string' && SQL_TIMESTAMP.exec(text)) || [];
    return dateScalar.decode(day ? `${day}T${time}${hours ? `${hours}:${minutes}` : ''}` : text);
  },
  equals: (a, b) => isSame(a.getTime(), b.getTime()),
  clone(date) {
    const copy = new Date(date.getTime());
    const prototype = Object.getPrototypeOf(date) as object;
    return prototype === Date.prototype ? copy : (Object.setPrototypeOf(copy, prototype) as Date);
  },
};
