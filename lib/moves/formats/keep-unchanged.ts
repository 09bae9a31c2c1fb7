import { markerOf, VERSION_KEY } from '../../stored-form/index.js';
import { type Data, isPlainObject, readKey } from '../../support/index.js';
import { deepEquals } from '../../value/index.js';

const UNCHANGED = Symbol('unchanged');

/**
 * The stored form of a new state, in which each value that the move left alone is spelt as the row has it. So a time
 * keeps its microseconds and a decimal its zeros, and other programs can still read what they wrote.
 *
 * @param inRow - The old state as the row has it.
 * @param before - The old state as this program would have stored it.
 */
export function keepUnchanged(inRow: Data, before: Data, after: Data): Data {
  return Object.fromEntries(mergeParts(inRow, before, after).map(({ key, kept }) => [key, kept]));
}

function mergeParts(inRow: Data, before: Data, after: Data): { key: string; kept: unknown; isUnchanged: boolean }[] {
  return Object.keys(after).map((key) => {
    const old = readKey(inRow, key);
    const merged = merge(old, readKey(before, key), after[key]);
    const isUnchanged = merged === UNCHANGED;
    return { key, kept: !isUnchanged ? merged : old === undefined ? after[key] : old, isUnchanged };
  });
}

function merge(inRow: unknown, before: unknown, after: unknown): unknown {
  const areAll = (isOfSort: (value: unknown) => boolean): boolean => [inRow, before, after].every(isOfSort);
  const areArrays = areAll(Array.isArray);
  if (!areArrays && !areAll(hasFields)) return deepEquals(before, after) ? UNCHANGED : after;
  // The keys of an older variant may have meant something else.
  if ((inRow as Data)[VERSION_KEY] !== (after as Data)[VERSION_KEY]) return after;
  const parts = mergeParts(inRow as Data, before as Data, after as Data);
  if (parts.length === Object.keys(before as Data).length && parts.every(({ isUnchanged }) => isUnchanged))
    return UNCHANGED;
  return areArrays ? parts.map(({ kept }) => kept) : Object.fromEntries(parts.map(({ key, kept }) => [key, kept]));
}

function hasFields(value: unknown): boolean {
  return isPlainObject(value) && markerOf(value) === undefined;
}
