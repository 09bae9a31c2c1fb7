import { classify, mayBeMethod, rawTags, type ScalarType } from '../model/index.js';
import { ENTRY, type VariantEntry } from '../registry/index.js';
import { type AnyFunction, append, hasToJson, isObject, recurse, serialOf, type Step } from '../support/index.js';
import { bytesOf, comparedFieldsOf, comparesItself, copyStrategyOf, declaredScalarsOf } from './strategy.js';

type Part = readonly [value: unknown, scalar?: ScalarType];
type Link = readonly [ofKey: number, part: unknown];

/**
 * Structural hashes, for pairing the members of two sets. They only order the pairs that are tried, so a poor hash costs
 * time and never gives a wrong answer.
 */
export class StructuralHashes {
  private readonly known = new Map<unknown, number>();
  /** The objects from which a cycle can be reached. Their hashes would depend on where the search began. */
  private readonly cyclic = new Set<unknown>();
  /** For each of those: the parts that its hash has left out, each with the hash of its key. */
  private readonly links = new Map<unknown, Link[]>();
  private readonly refined = new Map<unknown, number>();
  /** The objects that are being compared, and in how many pairs. */
  private readonly open = new Map<unknown, number>();

  /** The hash of a value. Each object is visited once. */
  of(value: unknown, scalar: ScalarType | undefined): number {
    return recurse<Part, number>([value, scalar], (part) => this.step(part));
  }

  /** Notes that two objects are taken as equal for now, so that nothing in them may tell other objects apart. */
  enter(a: object, b: object): void {
    this.count(a, 1);
    this.count(b, 1);
  }

  /** Ends what `enter` began. */
  leave(a: object, b: object): void {
    this.count(a, -1);
    this.count(b, -1);
  }

  /** Like `of`, but for a value that `refine` has reached, it counts the parts that lead to a cycle too. */
  fine(value: unknown, scalar: ScalarType | undefined): number {
    return this.refined.get(value) ?? this.of(value, scalar);
  }

  /**
   * Works out the fine hashes of the members of two sets. It goes level by level and counts no link back to a level above,
   * so the order of the members makes no difference. No object is visited twice, by this call or a later one.
   */
  refine(members: readonly unknown[], scalar: ScalarType | undefined): void {
    for (const member of members) this.of(member, scalar);
    const isNew = (part: unknown): boolean => this.links.has(part) && !this.refined.has(part) && !this.open.has(part);
    const levels = new Map(members.filter(isNew).map((member) => [member, 0]));
    for (const [object, level] of levels)
      for (const [, part] of this.links.get(object) ?? [])
        if (!levels.has(part) && isNew(part)) levels.set(part, level + 1);
    for (const [object, level] of [...levels].reverse()) {
      let sum = this.known.get(object) as number;
      for (const [ofKey, part] of this.links.get(object) ?? []) {
        const other = levels.get(part) ?? Infinity;
        if (other < level || this.open.has(part)) continue;
        const ofPart = (other > level ? this.refined.get(part) : undefined) ?? this.known.get(part);
        sum = (sum + mix(mix(ofKey, 2), ofPart ?? 0)) | 0;
      }
      this.refined.set(object, sum);
    }
  }

  private count(object: object, change: number): void {
    const pairs = (this.open.get(object) ?? 0) + change;
    if (pairs > 0) this.open.set(object, pairs);
    else this.open.delete(object);
  }

  private *step([value, scalar]: Part): Step<Part, number> {
    if (!isObject(value)) return hashOf(value);
    const known = this.known.get(value);
    if (known !== undefined) return known;
    this.known.set(value, 0);
    this.cyclic.add(value);
    let sum = hashOf(rawTags.get(value) ?? (value as { [ENTRY]?: VariantEntry })[ENTRY]?.name);
    for (const [key, part, partScalar] of partsOf(value, scalar)) {
      if (part === undefined) continue;
      const ofKey = isObject(key) ? yield [key] : hashOf(key);
      const ofPart = isObject(part) ? yield [part, partScalar] : hashOf(part);
      const isPartCyclic = this.cyclic.has(part);
      if (this.cyclic.has(key)) {
        append<unknown, Link>(this.links, value, [isPartCyclic ? 0 : ofPart, key]);
        if (isPartCyclic) append<unknown, Link>(this.links, value, [1, part]);
      } else if (isPartCyclic) append<unknown, Link>(this.links, value, [ofKey, part]);
      // A sum, since the order of fields and of a set's members does not count.
      else sum = (sum + mix(mix(ofKey, 1), ofPart)) | 0;
    }
    if (!this.links.has(value)) this.cyclic.delete(value);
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
