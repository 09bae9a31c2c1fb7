import { shared } from './shared.js';

/** The tag that each `fallback` value came in with. It is kept beside the value, where no input key can reach it. */
export const rawTags = shared('raw tags', () => new WeakMap<object, string>());
