// A kind in the ordinary columns of a table: a status with nullable siblings, a type beside JSON, or a mix. A row is
// the stored form taken apart, so this builds on `stored-form`. Only `constraint` knows a database.

export { keepsDigits, toCell, wallClockOf } from './cells.js';
export { columns, mappingOf } from './columns.js';
export { jsonForColumn } from './dollar-keys.js';
export type { MappedField, Mapping } from './mapping.js';
export { cellIn, type OpenedRow, readRow, type RowSource } from './read-row.js';
export type { Columns, MappedKind } from './types.js';
export { JSON_DATA, sortOfCell, UNKNOWN, type ValueSort, type ValueType } from './value-types.js';
export { splitState } from './write-row.js';
