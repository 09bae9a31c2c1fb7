import { classify, handOverInput, type ScalarType } from '../model/index.js';
import { type Data, isObject, writeOwnKey } from '../support/index.js';
import { cloneIteratively, type Copies } from './clone-iterative.js';
import { generateCloner } from './generate-copies.js';

/** Copies an object of one prototype and adds the copy to `copies`, or gives `undefined` where the object is unusual. */
export type Cloner = (value: Data, copies: Copies, depth: number, scalar?: ScalarType) => unknown;

/** Deeper data is left to code that does not use the call stack. */
const MOST_LEVELS = 64;

/** A copy that shares no data with the original. What was shared within it, cycles included, is shared in the copy. */
export function deepClone<T>(root: T): T {
  return clone(root, new Map(), 0) as T;
}

/** Recurses through ordinary data, and leaves the rest to `cloneIteratively`. `scalar` is the one that the value's field declares. */
function clone(value: unknown, copies: Copies, depth: number, scalar?: ScalarType): unknown {
  if (!isObject(value)) return value;
  const prototype = Object.getPrototypeOf(value) as object | null;
  const isOrdinary = depth < MOST_LEVELS && prototype !== null && !copies.has(value) && !scalar?.is(value);
  const copy = isOrdinary ? clonerOf(prototype, value)(value as Data, copies, depth + 1, scalar) : undefined;
  return copy ?? cloneIteratively(value, copies, scalar);
}

const cloneArray: Cloner = (array, copies, depth, scalar) => {
  if (!Array.isArray(array)) return undefined;
  const copy: unknown[] = array.slice();
  copies.set(array, copy);
  for (let at = 0; at < copy.length; at++) if (isObject(copy[at])) copy[at] = clone(copy[at], copies, depth, scalar);
  return copy;
};

const clonePlainObject: Cloner = (value, copies, depth, scalar) => {
  const copy: Data = {};
  copies.set(value, copy);
  for (const key of Object.keys(value)) writeOwnKey(copy, key, clone(value[key], copies, depth, scalar));
  handOverInput(value, copy);
  return copy;
};

const cloners = new WeakMap<object, Cloner>([
  [Array.prototype, cloneArray],
  [Object.prototype, clonePlainObject],
]);

function clonerOf(prototype: object, sample: object): Cloner {
  let cloner = cloners.get(prototype);
  if (!cloner) cloners.set(prototype, (cloner = chooseCloner(sample) ?? (() => undefined)));
  return cloner;
}

function chooseCloner(sample: object): Cloner | undefined {
  const found = classify(sample);
  if (found.is !== 'scalar') return generateCloner(sample, clone);
  const { scalar } = found;
  return (value, copies) => (scalar.is(value) ? copies.set(value, scalar.clone(value)).get(value) : undefined);
}
