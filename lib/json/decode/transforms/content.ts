import { types } from 'node:util';
import { isObject, isPlainObject, serialOf } from '../../../support/index.js';

const CHARACTERS_PER_VALUE = 16;

/** The members of an array, a set or a map, or the values of any other object. */
export function valuesIn(value: object): unknown[] {
  if (Array.isArray(value)) return value;
  return types.isMap(value) || types.isSet(value) ? [...value.values()] : Object.values(value);
}

/** How many values there are in some data. Long text counts as several, and no object counts twice. */
export function sizeOf(data: unknown, seen = new Set<object>()): number {
  let size = 0;
  for (const pending = [data]; pending.length > 0; size++) {
    const value = pending.pop();
    if (typeof value === 'string') size += Math.floor(value.length / CHARACTERS_PER_VALUE);
    if (!isObject(value) || ArrayBuffer.isView(value) || seen.has(value)) continue;
    seen.add(value);
    for (const member of valuesIn(value)) pending.push(member);
  }
  return size;
}

/**
 * A text that two values share only if their content is the same.
 *
 * @param opensInstances - Whether an instance equals a plain object with its fields. Otherwise it equals only itself.
 */
export function contentKey(data: unknown, opensInstances = false): string {
  let text = '';
  const write = (value: unknown): void => {
    if (typeof value === 'string') text += JSON.stringify(value);
    else if (!isObject(value)) text += `${typeof value} ${Object.is(value, -0) ? '-0' : String(value)}`;
    else if (Array.isArray(value)) writeAll('', value);
    else if (types.isMap(value) || types.isSet(value)) writeAll(value[Symbol.toStringTag], value);
    else if (types.isDate(value)) text += `date ${value.getTime()}`;
    else if (isPlainObject(value) || (opensInstances && Object.keys(value).length > 0))
      writeAll(
        'object',
        Object.entries(value).filter(([, member]) => !opensInstances || member !== undefined),
      );
    else text += `#${serialOf(value)}`;
  };
  const writeAll = (type: string, members: Iterable<unknown>): void => {
    text += `${type}[`;
    for (const member of members) {
      write(member);
      text += ',';
    }
    text += ']';
  };
  write(data);
  return text;
}
