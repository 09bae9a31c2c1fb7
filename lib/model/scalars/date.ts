import { types } from 'node:util';
import { EncodeAbort } from '../../codec-runtime/index.js';
import { isSame } from '../../support/index.js';
import { DATE_FORM, dateFromIsoText, dateFromText, faultInDateText } from './date-text.js';
import { isoTextOf } from './iso-date.js';
import type { ScalarType } from './scalar-type.js';

const isValid = (date: Date): boolean => !Number.isNaN(date.getTime());

/** Dates, which JSON holds as ISO 8601 text. */
export const dateScalar: ScalarType<Date> = {
  type: Date,
  is: types.isDate,
  code: 'isDate',
  expected: 'a valid date',
  decode(input) {
    if (typeof input === 'string') return dateFromIsoText(input) ?? dateFromText(input);
    return types.isDate(input) && isValid(input) ? new Date(input) : undefined;
  },
  explain(input, run) {
    if (input === null || input === undefined) return;
    const fault = typeof input === 'string' ? faultInDateText(input) : undefined;
    run.mismatch(input, 'isDate', `must be a valid date, written as ${DATE_FORM}${fault ? `, but ${fault}` : ''}`);
  },
  cast: (input) => new Date(input as string),
  isValid,
  encode(date) {
    if (!isValid(date)) throw new EncodeAbort('ENCODE_INVALID_DATE', 'is an invalid Date. Set a valid one.');
    return isoTextOf(date);
  },
  schema: { type: 'string', format: 'date-time' },
  marker: '$date',
  store: (date) => ({ $date: isValid(date) ? isoTextOf(date) : null }),
  restore(text) {
    const date = new Date(typeof text === 'string' ? text : NaN);
    return text === null || isValid(date) ? date : undefined;
  },
  fromPlainRow: (text) => dateScalar.decode(text),
  equals: (a, b) => isSame(a.getTime(), b.getTime()),
  clone(date) {
    const copy = new Date(date.getTime());
    const prototype = Object.getPrototypeOf(date) as object;
    return prototype === Date.prototype ? copy : (Object.setPrototypeOf(copy, prototype) as Date);
  },
};
