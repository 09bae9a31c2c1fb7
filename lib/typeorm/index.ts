export { IsVariant } from './is-variant.js';
export { KindColumn, type KindColumnOptions } from './kind-column.js';
export { KindStore } from './kind-store.js';
export { TransitionRecord } from './transition-record.js';
