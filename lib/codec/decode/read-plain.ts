import { types } from 'node:util';
import { isPlainObject } from '../../registry/objects.js';
import { type Data, put } from '../values.js';
import type { Run } from './run.js';

/** Copies data that has no declared type, so that the value shares nothing with its input. Instances pass as they are. */
export function readPlain(input: unknown, run: Run, depth: number): unknown {
  if (typeof input !== 'object' || input === null) return input;
  run.enter(depth);
  if (Array.isArray(input)) {
    // Slicing keeps an array of numbers unboxed, and leaves no room to spare.
    const copy: unknown[] = input.slice();
    for (let at = 0; at < copy.length; at++) {
      const element = copy[at];
      if (typeof element === 'object') copy[at] = readPlain(element, run, depth + 1);
    }
    return copy;
  }
  if (!isPlainObject(input)) return types.isDate(input) ? new Date(input.getTime()) : input;
  const copy: Data = { ...input };
  for (const key of Object.keys(copy)) {
    const member = copy[key];
    if (typeof member === 'object') put(copy, key, readPlain(member, run, depth + 1));
  }
  return copy;
}
