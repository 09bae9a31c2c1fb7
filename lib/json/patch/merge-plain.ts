import { type Data, isPlainObject, readKey, writeOwnKey } from '../../support/index.js';
import type { PatchContext } from './context.js';

/** RFC 7396 on plain data. The result may share parts with both arguments. */
export function mergePlain(
  target: unknown,
  patch: unknown,
  { run, depth }: Pick<PatchContext, 'run' | 'depth'>,
): unknown {
  if (!isPlainObject(patch)) return patch;
  run.enter(depth);
  const merged: Data = isPlainObject(target) ? { ...target } : {};
  for (const [key, change] of Object.entries(patch)) {
    if (change === null) delete merged[key];
    else if (change !== undefined)
      writeOwnKey(merged, key, mergePlain(readKey(merged, key), change, { run, depth: depth + 1 }));
  }
  return merged;
}
