import {
  addToPath,
  type Ancestors,
  descend,
  EncodeAbort,
  rethrowUnlessFromInput,
  toEncodeError,
} from '../codec-runtime/index.js';
import { type Classified, classify, type ScalarType } from '../model/index.js';
import { entryOf, type KindTable } from '../registry/index.js';
import {
  type AnyClass,
  classOf,
  type Data,
  describe,
  isObject,
  isPlainObject,
  lineage,
  nameOf,
} from '../support/index.js';
import { ANYTHING, declaredScalarFor, type Expected, memberOf } from './expected.js';
import { MAX_STORED_DEPTH, needsDeclaring, UNDEFINED } from './format.js';
import { describeExpected, fromBareJson, MISFIT } from './plain-json.js';
import { notRestorable } from './restorable.js';
import { storeObject, storePlain, storeVariant } from './store-instance.js';

/** What the fields of one variant have in common while they are stored, at any depth. */
export interface StoreContext {
  readonly table: KindTable;
  readonly ancestors: Ancestors;
  /** Whether the variant was stored under a tag that this program does not know, and may hold anything. */
  readonly isForeign: boolean;
}

/** Writes a variant in the stored form, or throws an `EncodeError` where it could not come back. */
export function toStored(table: KindTable, value: unknown): Data {
  const entry = entryOf(table, value, 'toStored');
  try {
    return storeVariant(value as Data, entry, [], 1);
  } catch (error) {
    throw toEncodeError(error, value, 'stored', table.name);
  }
}

/**
 * Stores what stands under one key.
 *
 * @param depth - That of the object or collection which has the key.
 */
export function storeAt(
  key: string | number,
  value: unknown,
  expected: Expected,
  context: StoreContext,
  depth: number,
): unknown {
  try {
    return store(value, expected, context, depth + 1);
  } catch (error) {
    throw addToPath(key, error);
  }
}

/** Stores any value that stands at this depth. */
export function store(value: unknown, expected: Expected, context: StoreContext, depth: number): unknown {
  if (value === null || value === undefined) return value === null ? null : { [UNDEFINED]: true };
  const declared = declaredScalarFor(value, expected);
  if (declared) return storeDeclared(value, declared, context, depth);
  if (isObject(value)) {
    descend(value, context.ancestors, depth);
    if (depth > MAX_STORED_DEPTH)
      throw new EncodeAbort('ENCODE_TOO_DEEP', `nests deeper than ${MAX_STORED_DEPTH} levels. Flatten it.`);
  }
  const found = classify(value);
  switch (found.is) {
    case 'scalar':
    case 'collection': {
      if (isPlainObject(value)) return storePlain(value, expected, context, depth);
      const stored = storeBuiltIn(value, found, expected, context, depth);
      if (!isPlainObject(stored)) checkFits(value, expected, context);
      return stored;
    }
    case 'instance':
      return storeObject(value as Data, expected, context, depth);
    case 'unreadable':
      throw notRestorable(
        `passes for a ${found.name}, but cannot be read as one. Hold the ${found.name} itself, not a proxy of it.`,
      );
    default:
      throw notRestorable(`is ${describe(value)}, which is not data. Make it a method, or a #private field.`);
  }
}

/** Refuses bare JSON that `fromStored` would refuse. */
export function checkFits(json: unknown, expected: Expected, { isForeign }: StoreContext): void {
  if (expected.isEnforced && !isForeign && fromBareJson(json, expected) === MISFIT)
    throw wrongType(json, describeExpected(expected));
}

function wrongType(value: unknown, expected: string): EncodeAbort {
  return notRestorable(
    `is ${describe(value)}, but is declared as ${expected}. Give it that, or change the declaration.`,
  );
}

function storeDeclared(value: unknown, scalar: ScalarType, context: StoreContext, depth: number): unknown {
  if (!scalar.is(value)) throw wrongType(value, `a ${nameOf(scalar.type)}`);
  let json: unknown;
  try {
    json = scalar.store(value);
  } catch (cause) {
    if (cause instanceof EncodeAbort) throw cause;
    rethrowUnlessFromInput(cause);
    // What was thrown over a secret may quote it.
    throw notRestorable('was refused by its scalar, which threw.', scalar.encode && cause);
  }
  return store(json, ANYTHING, context, depth);
}

function storeBuiltIn(
  value: unknown,
  found: Extract<Classified, { is: 'scalar' | 'collection' }>,
  expected: Expected,
  context: StoreContext,
  depth: number,
): unknown {
  const { type } = found.is === 'scalar' ? found.scalar : found.collection;
  if (found.is === 'scalar' && needsDeclaring(found.scalar)) {
    throw notRestorable(
      `is a ${nameOf(type)}, which the field does not declare. Add @Holds(() => ${nameOf(type)}) to the field.`,
    );
  }
  if (isObject(value) && classOf(value) !== type && lineage(classOf(value)).length > lineage(type as AnyClass).length) {
    throw notRestorable(`is ${nameOf(classOf(value))}, a subclass of a built-in class. Use the built-in class itself.`);
  }
  if (found.is === 'scalar') return found.scalar.store(value);
  const { marker, isKeyed } = found.collection;
  const expectedMember = memberOf(expected);
  const members: unknown[] = [];
  for (const [key, member] of found.collection.entries(value)) {
    const at = members.length;
    members.push(
      isKeyed
        ? [storeAt(at, key, ANYTHING, context, depth), storeAt(at, member, expectedMember, context, depth)]
        : storeAt(at, member, expectedMember, context, depth),
    );
  }
  return marker ? { [marker]: members } : members;
}
