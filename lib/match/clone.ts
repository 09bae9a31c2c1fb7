import { factoryOf, frozenWithout, needsArguments, replaceFields } from '../registry/construct.js';
import { MatchError } from '../registry/errors.js';
import { handOverInput } from '../registry/kept-input.js';
import { classOf, defineField, isPlainObject } from '../registry/objects.js';
import { nearestVariant } from '../registry/records.js';
import type { Class } from '../registry/types.js';
import { nameOf } from '../registry/wording.js';
import { deepEquals } from './equals.js';
import { recurse, type Step } from './recursion.js';
import { isObject, isSameMethod, shapeOf } from './shapes.js';

/** The copy of each object met so far; `undefined` while it waits for its fields before it can exist. */
type Copies = Map<object, object | undefined>;
type Copying = Step<unknown, unknown>;

/** A copy that shares no data with the original. What was shared within it, cycles included, is shared in the copy. */
export function deepClone<T>(root: T): T {
  const copies: Copies = new Map();
  return recurse<unknown, unknown>(root, function* (value) {
    if (!isObject(value)) return value;
    if (copies.has(value)) return copies.get(value) ?? refuseCycle(value);
    const copy = (yield* copyObject(value, copies)) as object;
    copies.set(value, copy);
    return copy;
  }) as T;
}

/** A new value of the same class with these fields. It goes out again with all that the original came in with. */
export function rebuild(original: object, fields: Record<string, unknown>, blank?: object): object {
  const copy = (blank ?? factoryOf(classOf(original))(fields)) as Record<string, unknown>;
  // The original's arrow functions would go on acting on the original.
  for (const [key, own] of Object.entries(copy)) if (isSameMethod(own, fields[key])) defineField(fields, key, own);
  replaceFields(copy, fields);
  const lost = Object.isFrozen(copy)
    ? Object.keys(fields).find((key) => typeof fields[key] !== 'function' && !deepEquals(copy[key], fields[key]))
    : undefined;
  if (lost !== undefined) throw frozenWithout(classOf(copy), lost);
  handOverInput(original, copy);
  return copy;
}

function* copyObject(value: object, copies: Copies): Copying {
  const begin = <T extends object | undefined>(copy: T): T => {
    copies.set(value, copy);
    return copy;
  };
  switch (shapeOf(value)) {
    case 'fields': {
      const blank = begin(blankLike(value));
      const fields = {};
      for (const [key, field] of Object.entries(value)) defineField(fields, key, isObject(field) ? yield field : field);
      return rebuild(value, fields, blank);
    }
    case 'array': {
      const copy = begin((value as unknown[]).slice());
      for (const [index, element] of copy.entries()) if (isObject(element)) copy[index] = yield element;
      return copy;
    }
    case 'map': {
      const copy = begin(Object.setPrototypeOf(new Map(), Object.getPrototypeOf(value)) as Map<unknown, unknown>);
      for (const [key, element] of value as Map<unknown, unknown>) copy.set(yield key, yield element);
      return copy;
    }
    case 'set': {
      const copy = begin(Object.setPrototypeOf(new Set(), Object.getPrototypeOf(value)) as Set<unknown>);
      for (const element of value as Set<unknown>) copy.add(yield element);
      return copy;
    }
    case 'date':
      return Object.setPrototypeOf(new Date((value as Date).getTime()), Object.getPrototypeOf(value));
    case 'bytes':
      return copyBytes(value);
    case 'text':
      return new (classOf(value) as Class)(value);
    case 'error':
    case 'opaque':
      return value;
  }
}

/** An empty instance of the value's class, or nothing where only `create` can make one, from the finished fields. */
function blankLike(value: object): object | undefined {
  const prototype = Object.getPrototypeOf(value) as object | null;
  if (isPlainObject(value)) return Object.create(prototype) as object;
  const target = classOf(value);
  const variant = nearestVariant(target);
  if (variant) return variant.options.create ? undefined : factoryOf(target)({});
  // An ordinary class has no `create` to offer, so it is copied without its constructor rather than refused.
  const isConstructible = target.prototype === prototype && !needsArguments(target);
  const blank = isConstructible ? factoryOf(target)({}) : undefined;
  return blank && !Object.isFrozen(blank) ? blank : (Object.create(prototype) as object);
}

function copyBytes(bytes: object): object {
  if (!ArrayBuffer.isView(bytes)) return (bytes as ArrayBuffer).slice(0);
  // A Buffer's own `slice` shares its memory.
  if ('length' in bytes) return Uint8Array.prototype.slice.call(bytes);
  return new DataView(bytes.buffer.slice(bytes.byteOffset, bytes.byteOffset + bytes.byteLength));
}

function refuseCycle(value: object): never {
  const name = nameOf(classOf(value));
  throw new MatchError(
    'VALUE_CYCLE',
    `clone cannot copy a ${name} that contains itself: its \`create\` needs the finished fields first. ` +
      `Break the cycle, or let ${name} be constructed without arguments.`,
  );
}
