import { hidesFieldsWithin, innerClasses, nestedClassesOf } from '../../../json/index.js';
import {
  classify,
  collections,
  type FieldModel,
  modelOf,
  reachableClasses,
  Secret,
  strayKeysOf,
  usesPrivateFields,
} from '../../../model/index.js';
import { ENTRY } from '../../../registry/index.js';
import {
  type AnyClass,
  classOf,
  type Data,
  hasToJson,
  isObject,
  isPlainObject,
  lineage,
  perClass,
} from '../../../support/index.js';
import { isResponseCopy } from './response-copies.js';

/** The parent of the root. */
const OUTSIDE = {};
const NO_FIELDS: ReadonlyMap<string, FieldModel> = new Map();

// Enumerable, so that it survives the deep copy that the memory store of cache-manager 5 keeps.
const ENCODED = Symbol('sealed-kinds: encoded');

/** Records that the held fields of a DTO's copy are encoded. A response may be searched again on its way out. */
export function markEncoded(copy: object): void {
  Reflect.set(copy, ENCODED, classOf(copy));
}

/** Whether {@link markEncoded} was given an object, or what it is a clone of. */
export function isEncodedCopy(object: object): boolean {
  return ENCODED in object && object[ENCODED] === classOf(object);
}

const heldFieldsOfClass = perClass((target) => new Map([...modelOf(target).fields].filter(([, { held }]) => held)));

/** The fields of an object that have `@OneOf` or `@Holds`, and are yet to be encoded. */
export function heldFieldsIn(object: object): ReadonlyMap<string, FieldModel> {
  return isPlainObject(object) || isEncodedCopy(object) ? NO_FIELDS : heldFieldsOfClass(classOf(object));
}

/** Whether a value is a variant or a secret, has stray keys, or is of a class that variants nest and that hides fields. */
export function needsEncoding(value: object): boolean {
  if (isVariant(value)) return true;
  if (Array.isArray(value)) return false;
  if (strayKeysOf(value)) return true;
  return (
    !isLiteral(value) && (value instanceof Secret || (isHidingPartClass(classOf(value)) && !isResponseCopy(value)))
  );
}

/** Whether a value needs encoding only because its class is nested in some variant, and a copy of it would work. */
function canBeCopied(value: object): boolean {
  if (isVariant(value) || value instanceof Secret || strayKeysOf(value)) return false;
  return classify(value).is === 'instance' && !usesPrivateFields(value);
}

/** Whether a class hides a field, and is nested in a sealed variant at any depth, or extends a class that is. */
function isHidingPartClass(target: AnyClass): boolean {
  const { unread, classes } = innerClasses;
  if (unread.length > 0) {
    const variants = unread.splice(0).flatMap(({ entries }) => entries.map(({ variant }) => variant));
    for (const inner of reachableClasses(variants, nestedClassesOf)) classes.add(inner);
    innerClasses.answers = new WeakMap();
  }
  let answer = innerClasses.answers.get(target);
  if (answer === undefined) {
    answer = lineage(target).some((owner) => classes.has(owner)) && hidesFieldsWithin(target);
    innerClasses.answers.set(target, answer);
  }
  return answer;
}

/** Whether a value is an instance of a variant. */
export function isVariant(value: object): boolean {
  return (value as { [ENTRY]?: unknown })[ENTRY] !== undefined;
}

/** A quick test for the plain objects of this realm, which most of a response is. */
function isLiteral(value: object): boolean {
  return Object.getPrototypeOf(value) === Object.prototype;
}

const MOST_GLANCED = 32;

/** Whether a value is a little plain data, as most responses are, and so has nothing to search for. */
export function isSmallPlainData(value: object): boolean {
  const objects = [value];
  // An array's iterator also visits what is added on the way.
  for (const object of objects) {
    if (Array.isArray(object)) {
      if (isVariant(object) || object.length > MOST_GLANCED) return false;
      for (const member of object) if (isObject(member)) objects.push(member);
    } else {
      if (!isLiteral(object) || hasToJson(object) || needsEncoding(object)) return false;
      for (const key in object) {
        const member = (object as Data)[key];
        if (isObject(member)) objects.push(member);
      }
    }
    if (objects.length > MOST_GLANCED) return false;
  }
  return true;
}

/** Finds the objects that lead to a value which {@link needsEncoding}, however they refer to one another. */
export class VariantSearch {
  readonly found = new Set<object>();
  /** Those of them that need encoding themselves, but become response copies. */
  readonly parts = new Set<object>();
  /** What `toJSON` gave for each object that has one. */
  readonly json = new Map<object, unknown>();
  /** The results of `toJSON`. As in `JSON.stringify`, their own `toJSON` is not called: a spread copy has one too. */
  private readonly jsonResults = new Set<unknown>();
  /** The parents of each searched object. One that has only primitives, as most do, is left out for speed. */
  private readonly parents = new Map<object, object[]>();
  /** Values to look at, each followed by its parent. */
  private readonly pending: object[] = [];

  constructor(
    root: unknown,
    private readonly wantsCopies: boolean,
  ) {
    this.enqueue(root, OUTSIDE);
    this.search();
    // An object with `toJSON` may keep an ORM's internals in its fields. Search those only if its JSON had a variant.
    for (const container of this.found) {
      if (!this.json.has(container)) continue;
      this.enqueueFields(container as Data);
      this.search();
    }
  }

  private search(): void {
    const { pending, parents, found } = this;
    for (let parent = pending.pop(); parent; parent = pending.pop()) {
      const object = pending.pop() as object;
      const known = parents.get(object);
      if (known) {
        known.push(parent);
      } else {
        const before = pending.length;
        this.enqueueMembers(object);
        if (pending.length > before || found.has(object) || this.json.has(object)) parents.set(object, [parent]);
      }
      if (found.has(object)) this.mark(parent);
    }
  }

  private enqueueMembers(object: object): void {
    if (Array.isArray(object)) {
      for (const member of object) this.enqueue(member, object);
      return;
    }
    if (isLiteral(object) && !hasToJson(object)) {
      for (const key in object) this.enqueue((object as Data)[key], object);
      return;
    }
    if (this.parts.has(object)) return this.enqueueFields(object as Data);
    if (isResponseCopy(object)) return;
    const found = classify(object);
    if (found.is === 'scalar' || found.is === 'unreadable') return;
    if (found.is === 'collection' && found.collection !== collections.record) {
      for (const [, member] of found.collection.entries(object)) this.enqueue(member, object);
    } else if (hasToJson(object) && !this.jsonResults.has(object)) {
      const json = (object.toJSON as (key: string) => unknown)('');
      this.jsonResults.add(json);
      if (json === object) return this.enqueueFields(object as Data);
      this.json.set(object, json);
      this.enqueue(json, object);
    } else if (!isStream(object)) {
      this.enqueueFields(object as Data);
    }
  }

  private enqueueFields(object: Data): void {
    const held = heldFieldsIn(object);
    for (const key of Object.keys(object)) {
      const member = object[key];
      if (held.size === 0 || !held.has(key)) this.enqueue(member, object);
      else if (member !== null && member !== undefined) this.mark(object);
    }
  }

  private enqueue(value: unknown, parent: object): void {
    if (!isObject(value)) return;
    if (needsEncoding(value)) {
      if (!this.wantsCopies || !canBeCopied(value)) return this.mark(parent);
      this.parts.add(value);
      this.mark(value);
    }
    this.pending.push(value, parent);
  }

  /** Adds an object and all that lead to it to `found`. */
  private mark(container: object): void {
    if (this.found.has(container)) return;
    const stack = [container];
    for (let at = stack.pop(); at; at = stack.pop()) {
      if (at === OUTSIDE || this.found.has(at)) continue;
      this.found.add(at);
      for (const parent of this.parents.get(at) ?? []) stack.push(parent);
    }
  }
}

/** A stream's fields lead to its socket and to the request, and a copy of it would not work. */
function isStream(object: object): boolean {
  return typeof (object as { pipe?: unknown }).pipe === 'function';
}
