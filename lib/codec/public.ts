export type { DecodeResult } from './decode/outcome.js';
export { OneOf, type OneOfOptions } from './one-of.js';
export type { DecodeOptions, EncodeOptions, JsonSchemaOptions, ParseOptions } from './options.js';
