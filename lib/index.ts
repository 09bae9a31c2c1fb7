export type { DecodeResult } from './codec/decode/outcome.js';
export { OneOf, type OneOfOptions } from './codec/one-of.js';
export type { DecodeOptions, EncodeOptions, JsonSchemaOptions, ParseOptions } from './codec/options.js';
export type { Container } from './concrete/container.js';
export { InjectVariant } from './concrete/inject-variant.js';
export { SetUp } from './concrete/set-up.js';
export { MatchGroups } from './match/groups.js';
export { Case, Matcher, Otherwise } from './match/handlers.js';
export type { Total } from './match/match.js';
export { contract } from './registry/contract.js';
export {
  DecodeError,
  DefinitionError,
  EncodeError,
  type Issue,
  KindError,
  MatchError,
  ResolveError,
  TransitionError,
} from './registry/errors.js';
export { Kind, type KindOptions } from './registry/kind.js';
export { lazy } from './registry/lazy.js';
export { type GroupingInfo, type KindInfo, registry, type VariantInfo } from './registry/registry.js';
export type { AbstractClass, Class, Of, Ref, TagOf } from './registry/types.js';
export { Variant, type VariantOptions } from './registry/variant.js';
export { type Product, product } from './product.js';
export { seal, type SealOptions } from './seal.js';
export type { Sealed } from './sealed.js';
