// Applying a JSON Merge Patch (RFC 7396) to a value, under the input rules of `decode`.

export { attemptPatch, createPatcher, type Patching } from './patcher.js';
