import {
  type Collection,
  factoryOf,
  finishCopy,
  haveSameMethod,
  isErrorVariant,
  needsArguments,
  ownFieldsIn,
  type ScalarType,
  trialInstanceOf,
} from '../model/index.js';
import { nearestVariant } from '../registry/index.js';
import {
  type Class,
  classOf,
  type Data,
  defineField,
  DefinitionError,
  isObject,
  isPlainObject,
  MatchError,
  nameOf,
  recurse,
  type Step,
} from '../support/index.js';
import { deepEquals } from './equals.js';
import { bytesOf, classifyReadable, copyStrategyOf, declaredScalarsOf } from './strategy.js';

/** The copy of each object met so far; `undefined` while it waits for its fields before it can exist. */
export type Copies = Map<object, unknown>;

/** A value to copy, and the scalar that its field declares. */
type Original = readonly [unknown, (ScalarType | undefined)?];
type Copying = Step<Original, unknown>;

/** Copies any data at any depth, without using the call stack. */
export function cloneIteratively(root: unknown, copies: Copies, declared?: ScalarType): unknown {
  return recurse<Original, unknown>([root, declared], function* ([value, scalar]) {
    if (!isObject(value)) return value;
    if (copies.has(value)) return copies.get(value) ?? refuseCycle(value);
    const copy: unknown = scalar?.is(value) ? scalar.clone(value) : yield* copyObject(value, scalar, copies);
    copies.set(value, copy);
    return copy;
  });
}

function* copyObject(value: object, scalar: ScalarType | undefined, copies: Copies): Copying {
  const found = classifyReadable(value, 'clone');
  if (found.is === 'scalar') return found.scalar.clone(value);
  if (found.is === 'collection' && !isPlainObject(value))
    return yield* copyCollection(value, found.collection, scalar, copies);
  switch (copyStrategyOf(value)) {
    case 'fields':
      if (isUnbuildableError(value)) return value;
      return yield* copyFields(value, isPlainObject(value) ? scalar : undefined, copies);
    case 'memory': {
      const { buffer } = bytesOf(value).slice();
      return ArrayBuffer.isView(value) ? new DataView(buffer) : buffer;
    }
    case 'text':
      return new (classOf(value) as Class)(value);
    case 'error':
    case 'opaque':
      return value;
  }
}

/** An error that is only ever thrown has no need of a `create`. It is shared, as errors that are no variants are. */
function isUnbuildableError(value: object): boolean {
  const target = classOf(value);
  if (!isErrorVariant(value) || !needsArguments(target) || nearestVariant(target)?.options.create) return false;
  try {
    trialInstanceOf(target);
    return false;
  } catch (error) {
    if (error instanceof DefinitionError) return true;
    throw error;
  }
}

function* copyCollection(
  value: object,
  collection: Collection,
  scalar: ScalarType | undefined,
  copies: Copies,
): Copying {
  const isArray = Array.isArray(value);
  const blank: unknown = isArray ? sliceOf(value) : collection.create();
  const copy = Object.setPrototypeOf(blank, Object.getPrototypeOf(value)) as Data;
  copies.set(value, copy);
  for (const [key, member] of isArray ? [] : collection.entries(value)) {
    collection.add(copy, isObject(key) ? yield [key] : key, isObject(member) ? yield [member, scalar] : member);
  }
  // An array's keys are its elements, and then the fields that a subclass has.
  for (const [key, field] of Object.entries(value)) {
    if (!haveSameMethod(value, copy, key)) defineField(copy, key, isObject(field) ? yield [field, scalar] : field);
  }
  return copy;
}

/** `slice` runs the constructor of a subclass, so that its `#private` fields exist. */
function sliceOf(array: readonly unknown[]): unknown[] {
  try {
    return array.slice();
  } catch {
    // The constructor does not take a length, so the copy is made without it.
    return Array.from(array);
  }
}

function* copyFields(value: object, scalar: ScalarType | undefined, copies: Copies): Copying {
  const blank = emptyLike(value);
  copies.set(value, blank);
  const scalars = declaredScalarsOf(value);
  const fields = {};
  for (const [key, field] of Object.entries(ownFieldsIn(value))) {
    defineField(fields, key, isObject(field) ? yield [field, scalar ?? scalars.get(key)] : field);
  }
  return finishCopy(value, blank ?? factoryOf(classOf(value))(fields), fields, deepEquals);
}

/** An empty instance of the value's class, or nothing where only `create` can make one, from the finished fields. */
function emptyLike(value: object): object | undefined {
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

function refuseCycle(value: object): never {
  const name = nameOf(classOf(value));
  throw new MatchError(
    'VALUE_CYCLE',
    `clone cannot copy a ${name} that contains itself: its \`create\` needs the finished fields first. ` +
      `Break the cycle, or let ${name} be constructed without arguments.`,
  );
}
