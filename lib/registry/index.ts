// `@Kind` and `@Variant`, what they record, the table that `seal` builds from that, and finding the variant of a value
// or the arm for it.

export { armFinder, armsFor, type ArmTable, findArm, isBuiltIn, missingArms, unknownArm } from './arms.js';
export { buildTable } from './build-table.js';
export { Kind, type KindOptions, type Naming, type Upgrade } from './kind.js';
export { lazy, loadIfLazy } from './lazy.js';
export { listFaults } from './list-faults.js';
export {
  entriesNamedBy,
  entriesToSearch,
  ENTRY,
  entryOf,
  findEntry,
  findEntryOfClass,
  linkPrototypes,
  notAVariant,
} from './lookup.js';
export { kindOptionFaults } from './option-faults.js';
export type { NotAVariantOf, OwnVariant, SeveralHandles, Unless, Verdict } from './own-variant.js';
export {
  groupingsByKind,
  kindRecords,
  kindsAround,
  leavesOf,
  nearestVariant,
  type RecordedOptions,
  type RecordedTimeout,
  type TaggedBy,
  variantListeners,
  type VariantRecord,
  variantRecords,
} from './records.js';
export { type GroupingInfo, type KindInfo, registry, type VariantInfo } from './registry.js';
export { declarationsOf, declaredTimeoutsOf, hasTransitions } from './state-options.js';
export { type ContextOf, contract, type Contract, moveContext, stay } from './symbols.js';
export { handleOf, handles, kindOf, type KindTable, SEAL_LAST, tableOf, tables, type VariantEntry } from './table.js';
export { entriesByTag, refuseTag, tagsOf } from './tags.js';
export type {
  AnyVariants,
  Cases,
  Handle,
  Instances,
  Of,
  Prototypes,
  TagField,
  TagOf,
  Tags,
  TagsLike,
  VariantOf,
} from './types.js';
export { Variant, type VariantOptions } from './variant.js';
