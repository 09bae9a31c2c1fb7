// JSON on the wire: decoding and validating it, encoding it, and describing it in schemas.

export { codec, type DtoCodec, dtoOfCodec } from './codec.js';
export { decoderFor, pipeDecoderFor, readResponse, validateBuilt } from './decode/index.js';
export {
  type CompiledDto,
  DtoCompiler,
  errorsOf,
  isPlainInput,
  NotReproducible,
  type StockOutcome,
  UNUSUAL_VALUE,
} from './dto/index.js';
export {
  type EncodeConfig,
  encodeConfigOf,
  encodeField,
  encodeWithConfig,
  fieldAt,
  hidesFieldsWithin,
  innerClasses,
  jsonWithoutHidden,
  nestedClassesOf,
  onlyDeclared,
  shapeIn,
  withoutHidden,
} from './encode/index.js';
export { type Codec, createCodec } from './handle.js';
export type { DecodeOptions, EncodeOptions, JsonSchemaOptions, ParseOptions } from './options.js';
export { attemptPatch } from './patch/index.js';
export {
  annotate,
  apiComponentsOf,
  type ApiHooks,
  checkDefinitions,
  COMPONENTS,
  type Description,
  jsonSchemaOf,
  type Schema,
  type Side,
} from './schema/index.js';
export { bridgeHeldFields } from './stock-bridge.js';
