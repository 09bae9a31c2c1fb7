import { keptInputs, rawTags } from '../registry/kept-input.js';
import { classOf, hasToJson, isPlainObject } from '../registry/objects.js';
import { nearestVariant } from '../registry/records.js';
import { recurse, type Step } from './recursion.js';
import { isObject, isSame, isSameMethod, shapeOf } from './shapes.js';

type Pair = readonly [unknown, unknown];
type Comparing = Step<Pair, boolean>;

/** Whether two values have the same classes and the same data, at any depth. */
export function deepEquals(left: unknown, right: unknown): boolean {
  const verdicts = new Map<object, Map<object, boolean>>();
  // A pair is taken as equal while it is being compared, which ends cycles. Where it then proves unequal,
  // every verdict of "equal" reached since may rest on that, and is forgotten.
  const assumed: [Map<object, boolean>, object][] = [];

  return recurse<Pair, boolean>([left, right], function* ([a, b]) {
    if (isSame(a, b)) return true;
    if (!isObject(a) || !isObject(b)) return false;
    let known = verdicts.get(a);
    if (!known) verdicts.set(a, (known = new Map()));
    const verdict = known.get(b);
    if (verdict !== undefined) return verdict;

    const mark = assumed.length;
    known.set(b, true);
    assumed.push([known, b]);
    if (yield* compareObjects(a, b)) return true;
    for (const [holder, other] of assumed.splice(mark)) holder.delete(other);
    known.set(b, false);
    return false;
  });
}

function* compareObjects(a: object, b: object): Comparing {
  if (comparesItself(a)) return isSameClass(a, b) && a.equals(b) === true;
  const shape = shapeOf(a);
  if (shape !== shapeOf(b)) return false;
  switch (shape) {
    case 'fields':
      return isSameClass(a, b) && (yield* compareKeptInput(a, b)) && (yield* compareFields(a, b));
    case 'array':
      return yield* compareArrays(a as unknown[], b as unknown[]);
    case 'map':
    case 'set':
      return yield* compareCollections(a as Map<unknown, unknown>, b as Map<unknown, unknown>, shape);
    case 'date':
      return isSame((a as Date).getTime(), (b as Date).getTime());
    case 'bytes':
      return isSameBytes(a, b);
    case 'text':
      return isSameClass(a, b) && String(a) === String(b);
    case 'error':
      return isSameClass(a, b) && String(a) === String(b) && (yield* compareFields(a, b));
    case 'opaque':
      return isSameClass(a, b) && hasToJson(a) && hasToJson(b) && (yield [a.toJSON(), b.toJSON()]);
  }
}

/** Value classes such as Luxon's dates keep caches in their fields, and know best. */
function comparesItself(value: object): value is { equals(other: object): unknown } {
  const equals: unknown = Object.getPrototypeOf(value)?.equals;
  return typeof equals === 'function' && !ArrayBuffer.isView(value) && !nearestVariant(classOf(value));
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
function* compareFields(a: object, b: object): Comparing {
  const ofB = new Map<string, unknown>(Object.entries(b));
  for (const [key, value] of Object.entries(a)) {
    const other = ofB.get(key);
    const isMethod = isSameMethod(value, other) && !isPlainObject(a);
    if (value !== other && !isMethod && !(yield [value, other])) return false;
    ofB.delete(key);
  }
  return [...ofB.values()].every((value) => value === undefined);
}

function* compareArrays(a: readonly unknown[], b: readonly unknown[]): Comparing {
  if (a.length !== b.length) return false;
  for (let index = 0; index < a.length; index++) {
    if (a[index] !== b[index] && !(yield [a[index], b[index]])) return false;
  }
  return true;
}

/** Order does not count. Keys that are objects are paired by their data, trying the same position first. */
function* compareCollections(a: Map<unknown, unknown>, b: Map<unknown, unknown>, shape: 'map' | 'set'): Comparing {
  if (a.size !== b.size) return false;
  const unpaired = [...b.entries()].filter(([key]) => isObject(key)).reverse();
  for (const [key, value] of a.entries()) {
    if (!isObject(key)) {
      if (!b.has(key) || (shape === 'map' && !(yield [value, b.get(key)]))) return false;
      continue;
    }
    let index = unpaired.length - 1;
    while (index >= 0 && !(yield [[key, value], unpaired[index]])) index--;
    if (index < 0) return false;
    unpaired.splice(index, 1);
  }
  return true;
}

function isSameBytes(a: object, b: object): boolean {
  if (Object.prototype.toString.call(a) !== Object.prototype.toString.call(b)) return false;
  const [ofA, ofB] = [elementsOf(a), elementsOf(b)];
  return ofA.length === ofB.length && ofA.every((element, index) => isSame(element, ofB[index]));
}

function elementsOf(bytes: object): Uint8Array {
  if (!ArrayBuffer.isView(bytes)) return new Uint8Array(bytes as ArrayBuffer);
  return 'length' in bytes ? (bytes as Uint8Array) : new Uint8Array(bytes.buffer, bytes.byteOffset, bytes.byteLength);
}
