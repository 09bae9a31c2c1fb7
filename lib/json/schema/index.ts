// JSON Schema and OpenAPI, for what is decoded, patched and encoded. A `View` says which of these is meant, and in which
// dialect. Kinds, variants and classes become `Definition`s, which get their names when a document is printed.

export { checkDefinitions } from './check-definitions.js';
export type { ApiHooks, Side } from './definitions.js';
export { annotate, type Schema } from './dialect.js';
export { COMPONENTS, type Description, jsonSchemaOf } from './document.js';
export { apiComponentsOf } from './document.js';
