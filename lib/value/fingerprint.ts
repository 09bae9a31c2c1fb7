import { classify, mayBeMethod, rawTags, type ScalarType } from '../model/index.js';
import { ENTRY, type VariantEntry } from '../registry/index.js';
import { type AnyFunction, hasToJson, isObject, recurse, serialOf, type Step } from '../support/index.js';
import { bytesOf, comparedFieldsOf, comparesItself, declaredScalarsOf, makeupOf } from './makeup.js';

type Part = readonly [value: unknown, scalar?: ScalarType];

/**
 * Numbers that equal values share, and unequal ones seldom do. They only say which pairs to try first, so a class whose
 * own `equals` is more lenient than its JSON costs time, and never a wrong answer.
 */
export class Fingerprints {
  private readonly known = new Map<unknown, number>();
  /** The objects from which a cycle can be reached. Their numbers depend on where the search began. */
  private readonly endless = new Set<unknown>();

  /** The number of a value. Each object is looked into once. */
  of(value: unknown, scalar: ScalarType | undefined): number {
    return recurse<Part, number>([value, scalar], (part) => this.step(part));
  }

  private *step([value, scalar]: Part): Step<Part, number> {
    if (!isObject(value)) return hashOf(value);
    const known = this.known.get(value);
    if (known !== undefined) return known;
    this.known.set(value, 0);
    this.endless.add(value);
    let sum = hashOf(rawTags.get(value) ?? (value as { [ENTRY]?: VariantEntry })[ENTRY]?.name);
    let isEndless = false;
    for (const [key, held, heldScalar] of partsOf(value, scalar)) {
      if (held === undefined) continue;
      const ofKey = isObject(key) ? yield [key] : hashOf(key);
      const ofHeld = isObject(held) ? yield [held, heldScalar] : hashOf(held);
      // A sum, since the order of fields and of a set's members does not count.
      if (this.endless.has(key) || this.endless.has(held)) isEndless = true;
      else sum = (sum + mix(mix(ofKey, 1), ofHeld)) | 0;
    }
    if (!isEndless) this.endless.delete(value);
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
  const makeup = makeupOf(value);
  if (makeup === 'memory') return [...bytesOf(value).entries()];
  if (makeup === 'text' || makeup === 'error') return summary(() => String(value));
  if ((makeup === 'opaque' || comparesItself(value)) && hasToJson(value)) return summary(() => value.toJSON());
  if (makeup === 'opaque' && !comparesItself(value)) return [[0, serialOf(value)]];
  const scalars = declaredScalarsOf(value);
  return comparedFieldsOf(value).map(([key, held]) => [key, held, scalars.get(key)]);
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
