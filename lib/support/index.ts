// What every other folder uses, and what knows nothing of kinds: errors, issues and their paths, wording,
// generated source, quoting for SQL, and helpers for objects and decorators.

export * from './data.js';
export * from './decorators.js';
export * from './errors.js';
export * from './faults.js';
export * from './objects.js';
export * from './options.js';
export * from './patch.js';
export * from './paths.js';
export * from './peers.js';
export * from './per-class.js';
export * from './recursion.js';
export * from './shared.js';
export * from './source.js';
export * from './sql.js';
export * from './types.js';
export * from './warnings.js';
export * from './wording.js';
