// What every reader and writer needs during a call: the issues of a decode, the path of a failed encode, and the limits.

export { type DecodeResult, errorOf, isPending, issuesOf, readRoot, resultOf, settle } from './decode-result.js';
export { DecodeRun, type PendingIssue, rethrowUnlessFromInput, TooDeep, trialRun } from './decode-run.js';
export { addToPath, type Ancestors, descend, EncodeAbort, SHALLOW, toEncodeError } from './encode-abort.js';
