import { types } from 'node:util';
import { isDroppedByPrefix, type InputSettings } from '../../model/index.js';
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

/** Whether Nest and class-transformer silently drop a key wherever it stands, lest it reach a prototype. */
export function isProtoKey(key: string): boolean {
  return key === 'prototype' || key in Object.prototype;
}

/** Makes the reader of untyped data in a pipe's DTO, which leaves out the keys that `ValidationPipe` would. */
export function dtoPlainReader(settings: InputSettings): Reader {
  const takesKeys = settings.pipe?.transformer.strategy !== 'excludeAll';
  return function read(input, run, depth): unknown {
    if (typeof input !== 'object' || input === null) return input;
    run.enter(depth);
    if (Array.isArray(input)) return input.map((element) => read(element, run, depth + 1));
    if (!isPlainObject(input)) return readPlain(input, run, depth);
    const copy: Data = {};
    for (const key of takesKeys ? Object.keys(input) : []) {
      if (!isProtoKey(key) && !isDroppedByPrefix(key, settings)) copy[key] = read(input[key], run, depth + 1);
    }
    return copy;
  };
}
