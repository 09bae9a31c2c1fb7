import { defineField } from '../registry/objects.js';

/** An object whose keys are not known. */
export type Data = Record<string, unknown>;

/** Whether a value is an object, and not an array. */
export function isObject(value: unknown): value is Data {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** Sets a key of a plain object, where assigning to `__proto__` would replace its prototype. */
export function put(target: Data, key: string, value: unknown): void {
  if (key === '__proto__') defineField(target, key, value);
  else target[key] = value;
}

/** Reads a key of an input, without mistaking `constructor` or `toString` for one. */
export function take(input: Data, key: string): unknown {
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

/** A key from outside, cut short for a message. */
export function shorten(key: string): string {
  return JSON.stringify(key.length > 60 ? `${key.slice(0, 60)}…` : key).slice(1, -1);
}

/** A path as a program would write it: `items[0].name`. The middle of a long one is left out. */
export function formatPath(path: readonly (string | number)[]): string {
  if (path.length > 16) return `${formatPath(path.slice(0, 8))} … ${formatPath(path.slice(-8))}`;
  const steps = path.map((key) =>
    typeof key === 'number' ? `[${key}]` : /^[A-Za-z_$][\w$]*$/.test(key) ? `.${shorten(key)}` : `["${shorten(key)}"]`,
  );
  return steps.join('').replace(/^\./, '');
}
