// What a class is made of, read once from all decorators: its fields, what each holds, its key on the wire, and whether
// input may write it or output show it. Also the scalars, the containers, and how to build an instance.

export { shapeChosenBy } from './chosen-shape.js';
export { type FieldModel, modelOf } from './class-model.js';
export { type Classified, classify } from './classify.js';
export { type Collection, type CollectionName, collectionOf, collections } from './collections.js';
export type { BuiltIn } from './decorators/built-in-rules.js';
export {
  FIELD,
  fieldsOfOptions,
  type HeldField,
  heldFieldOf,
  heldFieldsOf,
  usesHolds,
} from './decorators/held-fields.js';
export { heldFieldListeners, Holds, OneOf } from './decorators/holds.js';
export type { OneOfOptions } from './decorators/holds-types.js';
export {
  type Condition,
  type Demands,
  demandsOf,
  demandsText,
  hasRule,
  ONE_OF_CONSTRAINT,
  passesNothing,
  type Rule,
  rulesOf,
} from './decorators/rules.js';
export {
  choosesType,
  type Exposure,
  STOCK_ONLY,
  type Transformer,
  transformerDecoratorsOf,
} from './decorators/transformer-metadata.js';
export { CLASS_TRANSFORMER, expectClass, readingManyClasses } from './decorators/transformer-stores.js';
export { stockValidationsOf, validationsAbove } from './decorators/validated-classes.js';
export {
  addInheritedValidation,
  appliesTo,
  fillStockTokens,
  isOptional,
  newValidationError,
  patchValidatorStore,
  type Validation,
  validationsOf,
  validatorStorage,
} from './decorators/validator-metadata.js';
export { collectionOfField, shapeOfHeldField } from './field-shape.js';
export {
  hasField,
  hidesUndeclaredKeys,
  outermostKindOf,
  showsItsFields,
  variantsDeclaring,
  withholds,
} from './hidden-keys.js';
export { mayHaveHeldFields } from './outline.js';
export { groupsForPlanning } from './input/named-groups.js';
export { isForOtherGroups } from './input/held-groups.js';
export { type InputField, typeUnknown } from './input/input-field.js';
export { type InputPlan, planInput } from './input/input-plan.js';
export { type LenientScalarShape, shapeOfImplied } from './input/input-shapes.js';
export { isProtoKey, OWN_READING, type ReadingPolicy, STOCK_READING } from './input/reading-policy.js';
export { isSetByServer, optionalIfSetByServer } from './input/server-fields.js';
export type { InputSettings, KeyMode, PipeSettings } from './input/settings.js';
export {
  hasOneTransformer,
  planStockConversion,
  type StockConversion,
  type StockKey,
  withTransformDefaults,
} from './input/stock-plan.js';
export { type Blank, blankForCodeOf, blankOf, compiledKeysOf } from './instances/blank.js';
export { hideCarriedKeys, isCoveredByKind } from './instances/carry-hidden-keys.js';
export { carryStrayKeys, hideSpreadStrays } from './instances/carry-stray-keys.js';
export { declaredKeysOf, fieldStyleOf, usesPrivateFields } from './declared-keys.js';
export {
  creationOf,
  type Factory,
  factoryOf,
  FieldReads,
  frozenWithout,
  isCreated,
  isUnbuildable,
  needsArguments,
  writeFields,
} from './instances/construct.js';
export { copyWith, finishCopy } from './instances/copy-with.js';
export { isErrorClass, isErrorVariant } from './instances/error-class.js';
export {
  carryErrorParts,
  carryStack,
  dataKeysOf,
  holdsForeignCause,
  isErrorProperty,
  ownFieldsIn,
  reserveErrorParts,
} from './instances/error-parts.js';
export { handOverInput, keepInput, keptInputs, rawTags } from './instances/kept-input.js';
export { haveSameMethod, mayBeMethod } from './instances/own-methods.js';
export { addStrayKeys, strayKeysOf, wasStrayIn } from './instances/stray-keys.js';
export { secondTrialInstanceOf, trialInstanceOf } from './instances/trial.js';
export { checkClassSource, definedKeysOf, haveSameSource, usesKeyOfThis } from './class-source.js';
export { serialized } from './instances/serialized.js';
export { nameOnWire, namingOf, wireName } from './naming.js';
export {
  GIVES_ENCODED,
  hasExcludedPrefix,
  hasOwnJson,
  narrowOutput,
  type OutputField,
  type OutputOptions,
  type OutputPlan,
  type OutputSettings,
  planOutput,
} from './output-plan.js';
export { builtInScalars, isListOnWire, scalarOfClass } from './scalars/built-in.js';
export { DATE_FORM } from './scalars/date-text.js';
export { dateScalar } from './scalars/date.js';
export { declaredScalarOf, type Scalar, scalar } from './scalars/declare-scalar.js';
export { bigintScalar, booleanScalar, isStorable, numberScalar, stringScalar, unquote } from './scalars/primitives.js';
export { holdsRoundedNumber, judgingNumbers, losesDigits, WOULD_BE_ROUNDED } from './scalars/rounded-numbers.js';
export type { ScalarType } from './scalars/scalar-type.js';
export { openSecret, Secret, SECRET_MASK, secretScalar } from './scalars/secret.js';
export {
  ANY,
  castOf,
  type CollectionShape,
  holdsObjects,
  holdsSecrets,
  type KindShape,
  leafOf,
  type ScalarShape,
  type Shape,
  shapeOfClass,
  shapeOfEmitted,
  type SubtypesShape,
  within,
  withoutStandard,
} from './shape.js';
export { offeredSchemaOf, takesItsOutput } from './standard/offered-schema.js';
export { fieldValueOf, handOverOrigins, noteBuilt, noteOrigin, originOf } from './standard/origins.js';
export { hasStandardFields, isRequiredHeld, takesEmpty } from './standard/standard-fields.js';
export { outcomeOfEmpty, type StandardProps, type StandardShape } from './standard/standard-shape.js';
export {
  holdsOnlyScalars,
  classesOf,
  holdsVariants,
  mayStoreSecrets,
  reachableClasses,
  reachableLeaves,
  reachesSecrets,
  shapeOfSubject,
} from './subjects.js';
export { taggingFaults } from './tagging/faults.js';
export {
  checkTagFieldName,
  demandedTagsOf,
  plainTagKeyOf,
  renamedTagKeyOf,
  tagFieldNameOf,
  tagFieldRulesOf,
  taggedEntriesOf,
  tagPathsOf,
  usesTaggedBy,
  wireTagOf,
} from './tagging/keys.js';
export {
  findTagKey,
  readTag,
  showTag,
  showTagValue,
  type TagKey,
  tagTypeOf,
  type TagValue,
  withTag,
} from './tagging/paths.js';
export {
  bareFieldOf,
  checkTagField,
  fillTagField,
  hasTagAmongFields,
  inlineTagging,
  isFlat,
  standsAsFields,
  type Tagging,
  taggingOf,
} from './tagging/tagging.js';
