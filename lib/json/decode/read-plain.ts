import { types } from 'node:util';
import type { DecodeRun } from '../../codec-runtime/index.js';
import { type Data, isPlainObject, writeOwnKey } from '../../support/index.js';
import type { Reader } from './config.js';

/** Copies data that has no declared type, so that the value shares nothing with its input. Instances pass as they are. */
export function readPlain(input: unknown, run: DecodeRun, depth: number): unknown {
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
    if (typeof member === 'object') writeOwnKey(copy, key, readPlain(member, run, depth + 1));
  }
  return copy;
}

/** Makes a reader like {@link readPlain} that copies only some keys, at every depth. */
export function filteringReader(takesKey: (key: string) => boolean): Reader {
  return function read(input, run, depth): unknown {
    if (typeof input !== 'object' || input === null) return input;
    run.enter(depth);
    if (Array.isArray(input)) return input.map((element) => read(element, run, depth + 1));
    if (!isPlainObject(input)) return readPlain(input, run, depth);
    const copy: Data = {};
    for (const key of Object.keys(input)) if (takesKey(key)) copy[key] = read(input[key], run, depth + 1);
    return copy;
  };
}
