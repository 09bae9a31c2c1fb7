// Choosing by variant: `match` and its kin, patterns, groups, handler classes, `is` and `as`, and mirrors.

export type { Answer, Exhaustive, Hint, NoUnknownArms, Result, Text } from './arms.js';
export { type Selected, type Selector, selectVariants } from './claims.js';
export {
  createDispatching,
  type Dispatching,
  type HandlerArguments,
  type Handlers,
  type MatcherOf,
} from './dispatch.js';
export { createGrouping, type Grouping, MatchGroups } from './groups.js';
export { Case, matchedKindOf, Matcher, Otherwise } from './handlers.js';
export { createIdentification, type Identification } from './identify.js';
export { createMatching, matchCombination, type Matching, type Total } from './match.js';
export { createMirroring, mirrorFaults, type Mirroring } from './mirrors.js';
export { createOrderedMatching, type OrderedMatching } from './ordered-arms.js';
export type { ProductArms, ProductChecks, ProductGaps, ProductResult, SlotsByKey } from './product-arms.js';
