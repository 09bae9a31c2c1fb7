import { defineField } from './objects.js';

/** An object whose keys are not known. */
export type Data = Record<string, unknown>;

/** Whether a value is an object, and not an array. */
export function isData(value: unknown): value is Data {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** Sets a key of a plain object, where assigning to `__proto__` would replace its prototype. */
export function writeOwnKey(target: Data, key: string, value: unknown): void {
  if (key === '__proto__') defineField(target, key, value);
  else target[key] = value;
}

/** Reads a key of an input, without mistaking `constructor` or `toString` for one. */
export function readKey(input: Data, key: string): unknown {
  return key in Object.prototype && !Object.hasOwn(input, key) ? undefined : input[key];
}

/** The descriptor of a property that an object owns or inherits. */
export function findProperty(start: object, key: string): PropertyDescriptor | undefined {
  for (let at: object | null = start; at !== null; at = Object.getPrototypeOf(at)) {
    const descriptor = Object.getOwnPropertyDescriptor(at, key);
    if (descriptor) return descriptor;
  }
  return undefined;
}

/** Whether a key names a method, an accessor or the prototype of an object, which data must never replace. */
export function isBehaviour(instance: object, key: string): boolean {
  const descriptor = key in instance ? findProperty(instance, key) : undefined;
  return descriptor !== undefined && (!('value' in descriptor) || typeof descriptor.value === 'function');
}

/** Whether an error is the engine's own for a full stack. */
export function isStackOverflow(error: unknown): boolean {
  const { name, message } = Object(error) as Partial<Error>;
  return name === 'RangeError' && /call stack/i.test(String(message));
}
