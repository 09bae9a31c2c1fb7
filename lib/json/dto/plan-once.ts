import { CALL_GROUPS, perGroups } from '../../codec-runtime/index.js';

/** Makes a function that plans on first use: once, or for each selection of groups where those are the call's. */
export function planOnce<Plan extends object>(groups: readonly string[] | undefined, plan: () => Plan): () => Plan {
  if (groups === CALL_GROUPS) return perGroups(plan);
  let known: Plan | undefined;
  return () => (known ??= plan());
}
