import { perClass } from '../../registry/per-class.js';
import type { AnyClass } from '../../registry/types.js';
import { declarationsOf } from '../plan/declaration.js';
import { ANY, type Shape } from '../plan/shape.js';
import { findProperty } from '../values.js';

// Every later release must read what this folder writes. docs/stored-form.md describes the format.

/** How deeply a stored value may nest. `JSON.stringify` and PostgreSQL both take this much. */
export const MAX_STORED_DEPTH = 1024;

/** Beside a `fallback` value's fields: the tag that it came in with. */
export const RAW_TAG = '$rawTag';
/** Beside a variant's fields: the parts of its input that no field holds. */
export const KEPT = '$kept';
/** Beside an object's fields: its name among the `subTypes` of a `@Type`. */
export const SUBTYPE = '$subtype';

// With the `u` flag, this range matches only a surrogate that stands alone.
// eslint-disable-next-line no-control-regex
const UNSTORABLE = /[\u0000\uD800-\uDFFF]/u;

/** Whether PostgreSQL's jsonb takes a string. */
export function isStorable(text: string): boolean {
  return !UNSTORABLE.test(text);
}

/** A user's key as it is stored. A single `$` and a letter are left to the format. */
export function escapeKey(key: string): string {
  if (!isStorable(key)) return `$${JSON.stringify(key)}`;
  return key.startsWith('$') ? `$${key}` : key;
}

/** The user's key that a stored one stands for, or `undefined` where it belongs to the format. */
export function unescapeKey(key: string): string | undefined {
  if (!key.startsWith('$')) return key;
  return key.startsWith('$$') ? key.slice(1) : unquote(key.slice(1));
}

/** The string that a JSON string literal stands for. */
export function unquote(literal: unknown): string | undefined {
  try {
    return typeof literal === 'string' && literal.startsWith('"') ? (JSON.parse(literal) as string) : undefined;
  } catch {
    return undefined;
  }
}

/** The shape that the members of an array, set or map are stored under. */
export function elementOf(shape: Shape): Shape {
  return 'element' in shape ? shape.element : shape;
}

const shapesOf = perClass((target) => new Map(declarationsOf(target).map((field) => [field.key, field.shape()])));

/** What a class declares its field to hold. This, and never a name, decides which class comes back. */
export function fieldShape(target: AnyClass, key: string): Shape {
  return shapesOf(target).get(key) ?? ANY;
}

/** Whether a field has any decorator. */
export function isDecorated(target: AnyClass, key: string): boolean {
  return shapesOf(target).has(key);
}

/** The decorated properties that have a setter, through which input can reach a `#private` field. */
export const accessorsOf = perClass((target): readonly string[] =>
  [...shapesOf(target).keys()].filter((key) => findProperty(target.prototype, key)?.set),
);
