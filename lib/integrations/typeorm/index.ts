// TypeORM: a column that holds a kind, finding rows by variant, and the driver that lets a store move them.

export { IsVariant } from './is-variant.js';
export { KindColumn, type KindColumnOptions } from './kind-column.js';
export { KindStore } from './kind-store.js';
export { TransitionRecord } from './transition-record.js';
export { CreateMovesTable } from './moves-migration.js';
