// Variants as values: building, comparing and copying them, walking and folding trees, and payloads.

export { deepEquals } from './equals.js';
export { make } from './make.js';
export { createPayloads, type Payloads } from './payloads.js';
export { createTraversal, type Traversal } from './traversal.js';
export { createValues, type Values } from './values.js';
