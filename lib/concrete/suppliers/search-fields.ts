import { isObject } from '../../support/index.js';

/** Whether an object has a field, or a field of a field and so on, that passes a test. Runs no getter. */
export function hasFieldWhere(
  holder: unknown,
  test: (held: unknown) => boolean,
  depth: number,
  isSkipped?: (held: object) => boolean,
): boolean {
  const isHolder = isObject(holder);
  if (isHolder && isSkipped?.(holder)) return false;
  if (test(holder)) return true;
  if (depth === 0 || !isHolder || ArrayBuffer.isView(holder)) return false;
  const fields = Object.values(Object.getOwnPropertyDescriptors(holder));
  return fields.some(({ value }) => hasFieldWhere(value, test, depth - 1, isSkipped));
}
