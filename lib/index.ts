import { bridgeHeldFields } from './json/index.js';

export type { AnyHandle } from './any-handle.js';
export type { DecodeResult } from './codec-runtime/index.js';
export { type Columns, columns } from './columns/index.js';
export { type Container, InjectVariant, SetUp } from './concrete/index.js';
export {
  codec,
  type DecodeOptions,
  type DtoCodec,
  type EncodeOptions,
  type JsonSchemaOptions,
  type ParseOptions,
} from './json/index.js';
export { Case, Matcher, MatchGroups, Otherwise, type Total } from './match/index.js';
export { Holds, OneOf, type OneOfOptions, scalar, type Scalar, Secret } from './model/index.js';
export { make } from './value/index.js';
export { type Product, product } from './product.js';
export {
  contract,
  type GroupingInfo,
  Kind,
  type KindInfo,
  type KindOptions,
  lazy,
  moveContext,
  type Of,
  type OwnVariant,
  registry,
  stay,
  type TagOf,
  Variant,
  type VariantInfo,
  type VariantOptions,
} from './registry/index.js';
export { seal, type SealOptions } from './seal.js';
export type { Sealed } from './sealed.js';
export {
  type AbstractClass,
  type Class,
  DecodeError,
  DefinitionError,
  EncodeError,
  type Issue,
  KindError,
  MatchError,
  type Ref,
  ResolveError,
  TransitionError,
} from './support/index.js';
export {
  AfterMove,
  CREATE_MOVES_TABLE,
  Effects,
  type JobRunner,
  type Move,
  type MoveDetails,
  type MoveRecord,
  OnMove,
  type StoreOptions,
  type UpgradeRowsOptions,
  type UpgradeRowsProgress,
} from './moves/index.js';
export type { EventOf } from './transition/index.js';

// The decorators belong to the model, which cannot import the decoders that class-transformer is to call.
bridgeHeldFields();
