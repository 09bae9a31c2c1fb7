// Applying a JSON Merge Patch (RFC 7396) to a value, under the input rules of `decode`. A field is *open* if input may
// write it, and *closed* if not, as with @Exclude. A *kept part* is what the patch does not name. A patch never changes
// a closed field or a kept part, and never moves a state.

export { attemptPatch, createPatcher, type Patching } from './patcher.js';
