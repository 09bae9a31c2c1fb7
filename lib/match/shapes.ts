import { usesPrivateFields } from '../registry/hidden-state.js';

/** How `equals` and `clone` look into an object. */
export type Shape = 'fields' | 'array' | 'map' | 'set' | 'date' | 'bytes' | 'text' | 'error' | 'opaque';

// By tag, not by `instanceof`, so that values from another realm (a `vm` context, a test runner) count too.
const shapesByTag: Readonly<Record<string, Shape>> = {
  '[object Object]': 'fields',
  '[object Map]': 'map',
  '[object Set]': 'set',
  '[object Date]': 'date',
  '[object ArrayBuffer]': 'bytes',
  '[object RegExp]': 'text',
  '[object URL]': 'text',
  '[object URLSearchParams]': 'text',
  '[object Error]': 'error',
};

/** The shape of an object. One that keeps all its state out of sight, such as a promise, is `opaque`. */
export function shapeOf(value: object): Shape {
  if (Array.isArray(value)) return 'array';
  if (ArrayBuffer.isView(value)) return 'bytes';
  const shape =
    shapesByTag[Object.prototype.toString.call(value)] ?? (Object.keys(value).length > 0 ? 'fields' : 'opaque');
  return shape === 'fields' && hidesItsState(value) ? 'opaque' : shape;
}

/** Whether its fields are not all there is to an object: it has none, or shows something else as its JSON. */
function hidesItsState(value: object): boolean {
  return usesPrivateFields(value) && ('toJSON' in value || Object.keys(value).length === 0);
}

/** Whether a value has an identity and may have parts. */
export function isObject(value: unknown): value is object {
  return typeof value === 'object' && value !== null;
}

/** Equality of constants: `===`, but `NaN` equals itself. */
export function isSame(a: unknown, b: unknown): boolean {
  return a === b || Object.is(a, b);
}

/** Whether two fields hold the same method, each tied to its own object: an arrow function, or a bound one. */
export function isSameMethod(a: unknown, b: unknown): boolean {
  if (typeof a !== 'function' || typeof b !== 'function' || a.name !== b.name || String(a) !== String(b)) return false;
  return a.name.startsWith('bound ') || /\b_?this\b/.test(String(a));
}
