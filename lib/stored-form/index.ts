// The stored form: JSON for a column or a job, which holds every field and opens in every later release. Also the
// upgrades that bring old values up to date, and what a store must know to find the rows that still need them.

export { expectedFieldsOf, scalarOfRule } from './expected.js';
export {
  escapeKey,
  isFormatKey,
  KEPT,
  markedScalars,
  markerOf,
  MAX_STORED_DEPTH,
  needsDeclaring,
  RAW_TAG,
  UNDEFINED,
  unescapeKey,
  VERSION_KEY,
} from './format.js';
export { openStored, upgradeStored } from './from-stored.js';
export { createStoring, type Storing } from './handle.js';
export { declares } from './stray-keys.js';
export {
  holdsUpgradedKinds,
  retagsOf,
  storedVersionOf,
  tagsRetaggedBy,
  upgradeFaults,
  upgradesOf,
} from './versions.js';
