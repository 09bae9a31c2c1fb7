// What every other folder uses, and what knows nothing of kinds: errors, issues and their paths, wording,
// generated source, quoting for SQL, and helpers for objects and decorators.

export { type Data, findProperty, isBehaviour, isData, isStackOverflow, readKey, writeOwnKey } from './data.js';
export { bareUse, type Member, memberRecords, whenDefined } from './decorators.js';
export {
  DecodeError,
  DefinitionError,
  EncodeError,
  type Issue,
  KindError,
  MatchError,
  ResolveError,
  TransitionError,
} from './errors.js';
export { type DefinitionFault, importCycle, throwFaults } from './faults.js';
export {
  append,
  classOf,
  defineField,
  hasToJson,
  isInstance,
  isObject,
  isPlainObject,
  isSame,
  isThenable,
  isThunk,
  lineage,
  serialOf,
} from './objects.js';
export {
  checkOptions,
  choiceOf,
  invalidOption,
  optionFaults,
  type OptionRule,
  optionRule,
  type OptionRules,
} from './options.js';
export { type Patch, patcherOf, withTemporaryPatches } from './patch.js';
export { formatPath, shorten } from './paths.js';
export { checkPeer, isBefore, missingFunctions, type PeerRange } from './peers.js';
export { perClass, perObject } from './per-class.js';
export { recurse, type Step } from './recursion.js';
export { shared } from './shared.js';
export { literal, mayGenerateCode, MOST_CASES, Source } from './source.js';
export { arrayOfIds, isSqlName, quoteName, quoteTable, quoteText } from './sql.js';
export type {
  AbstractClass,
  AnyClass,
  AnyFunction,
  Class,
  Fields,
  IfGeneric,
  Instance,
  OnceKnown,
  OrComplaint,
  Ref,
  SharedArguments,
} from './types.js';
export { warn } from './warnings.js';
export { asKey, describe, didYouMean, nameOf, quote, quoteAll } from './wording.js';
