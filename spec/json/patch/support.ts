import { DecodeError } from 'sealed-kinds';

/** The issues of a patch as `path:code`, and none where it is valid. */
export function patchFaults(handle: any, value: unknown, patch: unknown, options?: object): string[] {
  try {
    handle.patch(value, patch, options);
    return [];
  } catch (error) {
    if (!(error instanceof DecodeError)) throw error;
    return error.issues.map(({ path, code }) => `${path.join('.')}:${code}`);
  }
}

export const isObject = (value: unknown): value is object =>
  typeof value === 'object' && !!value && !Array.isArray(value);

/** The algorithm of RFC 7396, on plain data. */
export function mergePatch(target: unknown, patch: unknown): unknown {
  if (!isObject(patch)) return patch;
  const members = new Map(isObject(target) ? Object.entries(target) : []);
  for (const [key, change] of Object.entries(patch)) {
    if (change === null) members.delete(key);
    else members.set(key, mergePatch(members.get(key), change));
  }
  return Object.fromEntries(members);
}
