// `@Kind` and `@Variant`, what they record, the table that `seal` builds from that, and finding the variant of a value
// or the arm for it.

export * from './arms.js';
export * from './build-table.js';
export * from './contract.js';
export * from './kind.js';
export * from './lazy.js';
export * from './list-faults.js';
export * from './lookup.js';
export * from './move-context.js';
export * from './option-faults.js';
export * from './own-variant.js';
export * from './records.js';
export * from './registry.js';
export * from './state-options.js';
export * from './stay.js';
export * from './table.js';
export * from './tags.js';
export * from './types.js';
export * from './variant.js';
