import { Buffer } from 'node:buffer';
import { type Collection, haveSameMethod, keptInputs, rawTags, type ScalarType } from '../model/index.js';
import { nearestVariant } from '../registry/index.js';
import { hasToJson, isObject, isPlainObject, isSame, recurse } from '../support/index.js';
import { compareUnordered, type Comparing, type Pair } from './equals-unordered.js';
import { StructuralHashes } from './hash.js';
import {
  bytesOf,
  classifyReadable,
  comparedFieldsOf,
  comparesItself,
  copyStrategyOf,
  declaredScalarsOf,
} from './strategy.js';

/** A pair that is being compared. It is taken as equal meanwhile, which ends cycles. */
interface OpenPair {
  /** How many verdicts rested on open pairs when the comparison of its current part began. */
  partStart: number;
  /** The same for the first part that led back to this pair, if one has. */
  reliedOnFrom: number | undefined;
}

/**
 * `unpaired` is "unequal", where that may follow from how members of sets were paired. While an unequal pair is taken as
 * equal, a member can take another's partner, so this verdict rests on the open pairs as one of "equal" does.
 */
type Verdicts = Map<object, boolean | 'unpaired' | OpenPair>;

/** Compares any data, with cycles and shared parts. It uses no call stack, and caches the result for each pair. */
export class IterativeComparison {
  private readonly verdicts = new Map<object, Verdicts>();
  // Where an open pair proves unequal, the verdicts that may rest on it are forgotten.
  private readonly assumed: [Verdicts, object][] = [];
  private innermost: OpenPair | undefined;
  /** How often a pairing has failed, or such a verdict has been used. */
  private failedPairings = 0;
  private readonly hashes = new StructuralHashes();

  /** Whether two values have the same classes and the same data. */
  equals(a: unknown, b: unknown, scalar?: ScalarType): boolean {
    return recurse<Pair, boolean>([a, b, scalar], (pair) => this.compare(pair));
  }

  private *compare([a, b, scalar]: Pair): Comparing {
    if (isSame(a, b)) return true;
    if (!isObject(a) || !isObject(b)) return false;
    if (scalar?.is(a) && scalar.is(b)) return scalar.equals(a, b);
    let known = this.verdicts.get(a);
    if (!known) this.verdicts.set(a, (known = new Map()));
    const verdict = known.get(b);
    if (typeof verdict === 'boolean') return verdict;
    if (verdict === 'unpaired') {
      this.failedPairings++;
      return false;
    }
    if (verdict) {
      verdict.reliedOnFrom ??= verdict.partStart;
      return true;
    }

    const { innermost: outer, failedPairings } = this;
    const partStart = this.assumed.length;
    if (outer) outer.partStart = partStart;
    const pair: OpenPair = { partStart, reliedOnFrom: undefined };
    known.set(b, (this.innermost = pair));
    this.hashes.enter(a, b);
    const isEqual = yield* this.compareObjects(a, b, scalar);
    this.hashes.leave(a, b);
    this.innermost = outer;
    if (!isEqual && pair.reliedOnFrom !== undefined)
      for (const [holder, other] of this.assumed.splice(pair.reliedOnFrom)) holder.delete(other);
    const isUnpaired = !isEqual && this.failedPairings !== failedPairings;
    known.set(b, isUnpaired ? 'unpaired' : isEqual);
    if (isEqual || isUnpaired) this.assumed.push([known, b]);
    return isEqual;
  }

  private *compareObjects(a: object, b: object, scalar: ScalarType | undefined): Comparing {
    const [ofA, ofB] = [classifyReadable(a, 'equals'), classifyReadable(b, 'equals')];
    if (comparesItself(a) && (ofA.is !== 'scalar' || ofA.scalar.marker))
      return isSameClass(a, b) && a.equals(b) === true;
    if (ofA.is === 'scalar' && ofB.is === 'scalar') {
      // A Buffer is a Uint8Array too.
      return (ofA.scalar === ofB.scalar || ofA.scalar.is(b) || ofB.scalar.is(a)) && ofA.scalar.equals(a, b);
    }
    if (ofA.is !== 'collection' || ofB.is !== 'collection') return ofA.is === ofB.is && (yield* compareInstances(a, b));
    const { collection } = ofA;
    if (collection !== ofB.collection) return false;
    if (isPlainObject(a)) return yield* compareInstances(a, b, scalar);
    if (collection.isOrdered) return yield* compareOrdered(a, b, scalar, collection);
    return yield* compareUnordered([a, b, scalar], collection, this.hashes, () => this.failedPairings++);
  }
}

function* compareInstances(a: object, b: object, scalar?: ScalarType): Comparing {
  const strategy = copyStrategyOf(a);
  if (strategy !== copyStrategyOf(b)) return false;
  if (strategy === 'memory')
    return ArrayBuffer.isView(a) === ArrayBuffer.isView(b) && Buffer.compare(bytesOf(a), bytesOf(b)) === 0;
  if (!isSameClass(a, b)) return false;
  switch (strategy) {
    case 'fields':
      return (yield* compareKeptInput(a, b)) && (yield* compareFields(a, b, scalar));
    case 'text':
      return String(a) === String(b);
    case 'error':
      return String(a) === String(b) && (yield* compareFields(a, b));
    case 'opaque':
      return hasToJson(a) && hasToJson(b) && (yield [a.toJSON(), b.toJSON()]);
  }
}

function isSameClass(a: object, b: object): boolean {
  const [ofA, ofB] = [Object.getPrototypeOf(a), Object.getPrototypeOf(b)];
  if (ofA === ofB || (isPlainObject(a) && isPlainObject(b))) return true;
  const variant = nearestVariant(ofA?.constructor);
  return variant !== undefined && variant === nearestVariant(ofB?.constructor);
}

function* compareKeptInput(a: object, b: object): Comparing {
  const [ofA, ofB] = [keptInputs.get(a), keptInputs.get(b)];
  return rawTags.get(a) === rawTags.get(b) && (ofA === ofB || (yield [ofA, ofB]));
}

/** An absent field equals one that is `undefined`: which of the two a class has depends on a compiler option. */
function* compareFields(a: object, b: object, scalar?: ScalarType): Comparing {
  const scalars = declaredScalarsOf(a);
  const ofB = new Map<string, unknown>(comparedFieldsOf(b));
  const objects: Pair[] = [];
  for (const [key, value] of comparedFieldsOf(a)) {
    const other = ofB.get(key);
    ofB.delete(key);
    if (isSame(value, other) || (typeof value === 'function' && haveSameMethod(a, b, key))) continue;
    if (!isObject(value) || !isObject(other)) return false;
    objects.push([value, other, scalar ?? scalars.get(key)]);
  }
  if (![...ofB.values()].every((value) => value === undefined)) return false;
  // Last, since one of them may lead back to a parent, and from there to all the rest.
  for (const pair of objects) if (!(yield pair)) return false;
  return true;
}

function* compareOrdered(a: object, b: object, scalar: ScalarType | undefined, { entries }: Collection): Comparing {
  const others = entries(b)[Symbol.iterator]();
  for (const [, member] of entries(a)) {
    const other = others.next();
    if (other.done || (member !== other.value[1] && !(yield [member, other.value[1], scalar]))) return false;
  }
  return others.next().done === true;
}
