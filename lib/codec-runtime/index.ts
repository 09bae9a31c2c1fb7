// What every reader and writer needs during a call: the issues of a decode, the path of a failed encode, and the limits.

export * from './cycles.js';
export * from './decode-result.js';
export * from './decode-run.js';
export * from './encode-abort.js';
