import type { AnyClass } from './types.js';

/** Whether a value is an object literal, from this realm or another, or has no prototype. */
export function isPlainObject(value: unknown): value is Record<string, unknown> {
  if (typeof value !== 'object' || value === null) return false;
  const prototype: unknown = Object.getPrototypeOf(value);
  return prototype === null || Object.getPrototypeOf(prototype) === null;
}

/** Gives an object an own data field, whatever the key: assignment would run setters, `__proto__` among them. */
export function defineField(target: object, key: PropertyKey, value: unknown): void {
  Object.defineProperty(target, key, { value, writable: true, enumerable: true, configurable: true });
}

/** The class of an object, even where it has a field named `constructor`. */
export function classOf(value: object): AnyClass {
  return (Object.getPrototypeOf(value) as object | null)?.constructor ?? Object;
}

/** A class and its base classes, nearest first. */
export function lineage(target: AnyClass): AnyClass[] {
  const classes: AnyClass[] = [];
  for (let at = target; typeof at === 'function' && at.prototype; at = Object.getPrototypeOf(at)) classes.push(at);
  return classes;
}

/** Whether a value is an instance of a class. Unlike `instanceof`, it takes one with a private constructor. */
export function isInstance(value: unknown, target: AnyClass): boolean {
  return Object.prototype.isPrototypeOf.call(target.prototype, value as object);
}

/** Whether a value is a function, and not a class. Only a class's `prototype` is read-only. */
export function isThunk(value: unknown): boolean {
  return typeof value === 'function' && Object.getOwnPropertyDescriptor(value, 'prototype')?.writable !== false;
}

/** Whether a value is a promise, of any realm or library. */
export function isThenable(value: unknown): value is PromiseLike<unknown> {
  return typeof (value as Partial<PromiseLike<unknown>> | null | undefined)?.then === 'function';
}

/** Whether an object says for itself what its JSON is. */
export function hasToJson(value: object): value is { toJSON(): unknown } {
  return typeof (value as { toJSON?: unknown }).toJSON === 'function';
}

/** Whether a value has an identity and may have parts. */
export function isObject(value: unknown): value is object {
  return typeof value === 'object' && value !== null;
}

/** Equality of constants: `===`, but `NaN` equals itself. */
export function isSame(a: unknown, b: unknown): boolean {
  return a === b || Object.is(a, b);
}

/** A `Map` or a `WeakMap` of lists. */
interface Lists<Key, T> {
  get(key: Key): T[] | undefined;
  set(key: Key, list: T[]): unknown;
}

/** Adds a record to the list that is kept under a key. */
export function append<Key, T>(lists: Lists<Key, T>, key: Key, record: T): void {
  const list = lists.get(key);
  if (list) list.push(record);
  else lists.set(key, [record]);
}

const serials = new WeakMap<object, number>();
let lastSerial = 0;

/** A number that stands for an object's identity. */
export function serialOf(value: object): number {
  if (!serials.has(value)) serials.set(value, ++lastSerial);
  return serials.get(value) as number;
}
