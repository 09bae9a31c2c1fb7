import { type Data, isPlainObject } from '../../support/index.js';

/** Thrown where generated code could not give exactly the stock result. The message says why. */
export class NotReproducible extends Error {}

/** Thrown where only this one value is beyond the generated code. It is made once, since its stack is never shown. */
export const UNUSUAL_VALUE = new NotReproducible('A value is neither plain data nor an instance of a DTO.');

const MOST_DEPTH = 200;

/**
 * Whether a value is what a body parser gives: a tree of plain objects, dense arrays, dates and primitives, without
 * the keys that Nest deletes from it. It is asked first, so that no user's code has run when the answer is no.
 */
export function isPlainInput(value: unknown, depth = 0): boolean {
  if (typeof value !== 'object') return typeof value !== 'function';
  if (value === null) return true;
  if (depth > MOST_DEPTH) return false;
  if (Array.isArray(value)) {
    for (let at = 0; at < value.length; at++) {
      const element: unknown = value[at];
      if (typeof element !== 'string' && (element === undefined || !isPlainInput(element, depth + 1))) return false;
    }
    return true;
  }
  if (value.constructor !== Object && !isPlainObject(value)) return value instanceof Date;
  for (const key in value) {
    if (key === 'constructor' || key === '__proto__' || key === 'prototype') return false;
    const member = (value as Data)[key];
    if (typeof member !== 'string' && typeof member !== 'number' && !isPlainInput(member, depth + 1)) return false;
  }
  return true;
}
