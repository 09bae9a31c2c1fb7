// What every reader and writer needs during a call: its groups, the issues of a decode, the path of a failed encode,
// and the limits.

export {
  CALL_GROUPS,
  type CallGroups,
  callGroupsOf,
  groupsAskedFor,
  isOneOfMany,
  perGroups,
  planOnce,
  runningGroups,
  underGroups,
} from './call-groups.js';
export { type DecodeResult, errorOf, isPending, issuesOf, readRoot, resultOf, settle } from './decode-result.js';
export { DecodeRun, rethrowUnlessFromInput, TooDeep, trialRun } from './decode-run.js';
export { bundled } from './issue-bundles.js';
export type { PendingIssue } from './pending-issue.js';
export { addToPath, type Ancestors, descend, EncodeAbort, SHALLOW, toEncodeError } from './encode-abort.js';
