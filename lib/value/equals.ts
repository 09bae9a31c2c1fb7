import { classify, keptInputs, type ScalarType } from '../model/index.js';
import type { Data } from '../support/index.js';
import { IterativeComparison } from './equals-iterative.js';
import { generateComparer } from './generate-equals.js';
import { comparesItself } from './strategy.js';

/** Compares two objects that have the same prototype, or gives `undefined` where they are unusual. */
export type Comparer = (
  a: Data,
  b: Data,
  comparison: Comparison,
  depth: number,
  scalar?: ScalarType,
) => boolean | undefined;

// Past either limit the data may be cyclic, or share its parts so that a plain descent would never end.
const MOST_LEVELS = 64;
const MOST_OBJECTS = 2 ** 20;

/** Whether two values have the same classes and the same data, at any depth. */
export function deepEquals(a: unknown, b: unknown): boolean {
  return new Comparison().equals(a, b, 0);
}

/** One call of `equals`. It recurses through ordinary data, and leaves deep or unusual data to the iterative comparison. */
export class Comparison {
  private objectsLeft = MOST_OBJECTS;
  private iterative: IterativeComparison | undefined = undefined;

  /** Whether two values at some depth are equal. `scalar` is the one that their field declares. */
  equals(a: unknown, b: unknown, depth: number, scalar?: ScalarType): boolean {
    if (a === b) return true;
    if (typeof a !== 'object' || typeof b !== 'object' || a === null || b === null) return a !== a && b !== b;
    if (scalar?.is(a) && scalar.is(b)) return scalar.equals(a, b);
    const prototype = Object.getPrototypeOf(a) as object | null;
    const isOrdinary = this.mayDescend(depth) && prototype !== null && prototype === Object.getPrototypeOf(b);
    const verdict = isOrdinary ? comparerOf(prototype, a)(a as Data, b as Data, this, depth + 1, scalar) : undefined;
    return verdict ?? (this.iterative ??= new IterativeComparison()).equals(a, b, scalar);
  }

  private mayDescend(depth: number): boolean {
    if (depth > MOST_LEVELS) this.objectsLeft = 0;
    return this.objectsLeft-- > 0;
  }
}

const compareArrays: Comparer = (a, b, comparison, depth, scalar) => {
  if (!Array.isArray(a) || !Array.isArray(b)) return undefined;
  if (a.length !== b.length) return false;
  for (let at = 0; at < a.length; at++) if (!comparison.equals(a[at], b[at], depth, scalar)) return false;
  return true;
};

const comparePlainObjects: Comparer = (a, b, comparison, depth, scalar) => {
  const [keys, others] = [Object.keys(a), Object.keys(b)];
  const hasSameKeys = keys.every((key, at) => key === others[at] || Object.prototype.propertyIsEnumerable.call(b, key));
  if (keys.length !== others.length || !hasSameKeys || keptInputs.get(a) !== keptInputs.get(b)) return undefined;
  return keys.every((key) => comparison.equals(a[key], b[key], depth, scalar));
};

const comparers = new WeakMap<object, Comparer>([
  [Array.prototype, compareArrays],
  [Object.prototype, comparePlainObjects],
]);

function comparerOf(prototype: object, sample: object): Comparer {
  let comparer = comparers.get(prototype);
  if (!comparer) comparers.set(prototype, (comparer = chooseComparer(sample) ?? (() => undefined)));
  return comparer;
}

function chooseComparer(sample: object): Comparer | undefined {
  const found = classify(sample);
  if (found.is !== 'scalar' || comparesItself(sample)) return generateComparer(sample);
  const { is, equals } = found.scalar;
  return (a, b) => (is(a) && is(b) ? equals(a, b) : undefined);
}
