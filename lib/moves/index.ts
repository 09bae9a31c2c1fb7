// Moving a stored row, for any PostgreSQL driver: the lock, the record of moves, effects, timeouts, and upgrading old
// rows. A driver supplies a `SqlClient` and a `StateTable`, and extends `StateStore`. A job runner is a `JobRunner`.

export type { SqlClient, SqlRow } from './client.js';
export { ColumnCodec, type ColumnCollection } from './column-codec.js';
export type { MoveDetails } from './move-details.js';
export { isDatabaseFault, rethrowWithoutValues, serverErrorOf } from './driver-errors.js';
export { effectKindOf, hasMoveHandlers } from './effects/declarations.js';
export { AfterMove, Effects, OnMove } from './effects/decorators.js';
export type { EffectsProvider } from './effects/handlers.js';
export type { Move } from './effects/move.js';
export type { Assignment } from './formats/row-format.js';
export type { Job, JobQueue, JobRunner, JobSource } from './jobs.js';
export { Limiter } from './limiter.js';
export { type Machine, STORE_RULES, type StoreOptions, watchEffects } from './machine.js';
export { VISIT_LENGTH, visitIdOf } from './move-ids.js';
export { createMovesTable, dropMovesTable } from './moves-schema.js';
export { CREATE_MOVES_TABLE, type MoveRecord } from './moves-table.js';
export { isKeyValue } from './row-key.js';
export { machineOf, StateStore } from './state-store.js';
export type {
  Binding,
  Conversion,
  FurtherAssignment,
  HistoryEntry,
  MappedColumn,
  MappedColumns,
  RowCondition,
  StateTable,
  Update,
} from './state-table.js';
export type { UpgradeRowsOptions, UpgradeRowsProgress } from './upgrade-rows.js';
export type { OnWait } from './wait-reports.js';
