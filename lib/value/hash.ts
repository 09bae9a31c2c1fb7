import { classify, mayBeMethod, rawTags, type ScalarType } from '../model/index.js';
import { ENTRY, type VariantEntry } from '../registry/index.js';
import { type AnyFunction, hasToJson, isObject, recurse, serialOf, type Step } from '../support/index.js';
import { bytesOf, comparedFieldsOf, comparesItself, copyStrategyOf, declaredScalarsOf } from './strategy.js';

type Part = readonly [value: unknown, scalar?: ScalarType];

/**
 * Structural hashes, for pairing the members of two sets. They only order the pairs that are tried, so a poor hash costs
 * time and never gives a wrong answer.
 */
export class StructuralHashes {
  private readonly known = new Map<unknown, number>();
  /** The objects from which a cycle can be reached. Their hashes would depend on where the search began. */
  private readonly cyclic = new Set<unknown>();

  /** The hash of a value. Each object is visited once. */
  of(value: unknown, scalar: ScalarType | undefined): number {
    return recurse<Part, number>([value, scalar], (part) => this.step(part));
  }

  private *step([value, scalar]: Part): Step<Part, number> {
    if (!isObject(value)) return hashOf(value);
    const known = this.known.get(value);
    if (known !== undefined) return known;
    this.known.set(value, 0);
    this.cyclic.add(value);
    let sum = hashOf(rawTags.get(value) ?? (value as { [ENTRY]?: VariantEntry })[ENTRY]?.name);
    let isCyclic = false;
    for (const [key, part, partScalar] of partsOf(value, scalar)) {
      if (part === undefined) continue;
      const ofKey = isObject(key) ? yield [key] : hashOf(key);
      const ofPart = isObject(part) ? yield [part, partScalar] : hashOf(part);
      // A sum, since the order of fields and of a set's members does not count.
      if (this.cyclic.has(key) || this.cyclic.has(part)) isCyclic = true;
      else sum = (sum + mix(mix(ofKey, 1), ofPart)) | 0;
    }
    if (!isCyclic) this.cyclic.delete(value);
    this.known.set(value, sum);
    return sum;
  }
}

function partsOf(value: object, declared: ScalarType | undefined): [unknown, unknown, ScalarType?][] {
  const found = classify(value);
  const scalar = declared?.encode && declared.is(value) ? declared : found.is === 'scalar' ? found.scalar : undefined;
  if (scalar) return summary(() => (scalar.encode ?? scalar.store)(value));
  if (found.is === 'collection') {
    const { entries, isKeyed, isOrdered } = found.collection;
    return Array.from(entries(value), ([key, member]) => [isKeyed || isOrdered ? key : 0, member, declared]);
  }
  const strategy = copyStrategyOf(value);
  if (strategy === 'memory') return [...bytesOf(value).entries()];
  if (strategy === 'text' || strategy === 'error') return summary(() => String(value));
  if ((strategy === 'opaque' || comparesItself(value)) && hasToJson(value)) return summary(() => value.toJSON());
  if (strategy === 'opaque' && !comparesItself(value)) return [[0, serialOf(value)]];
  const scalars = declaredScalarsOf(value);
  return comparedFieldsOf(value).map(([key, part]) => [key, part, scalars.get(key)]);
}

/** One part that stands for a whole value, or none where it has no such form, as an invalid date has not. */
function summary(summarise: () => unknown): [unknown, unknown][] {
  try {
    return [[0, summarise()]];
  } catch {
    return [];
  }
}

function hashOf(primitive: unknown): number {
  if (typeof primitive === 'function' && !mayBeMethod(primitive as AnyFunction)) return serialOf(primitive);
  const text = typeof primitive === 'function' ? primitive.name : String(primitive);
  let hash = text.length;
  for (let at = 0; at < text.length; at++) hash = mix(hash, text.charCodeAt(at));
  return hash;
}

function mix(hash: number, part: number): number {
  const product = Math.imul(hash ^ part, 0x9e3779b1);
  return Math.imul(product ^ (product >>> 15), 0x85ebca6b) + 1;
}
