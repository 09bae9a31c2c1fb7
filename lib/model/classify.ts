import { type AnyClass, lineage, nameOf } from '../support/index.js';
import { isNative } from './class-source.js';
import { type Collection, collections } from './collections.js';
import { builtInScalars, scalarOfClass } from './scalars/built-in.js';
import type { ScalarType } from './scalars/scalar-type.js';

/** What a value is, going by the value alone. */
export type Classified =
  /** A primitive but `null`, `undefined` and a symbol, or an instance of a built-in scalar or of a subclass of one. */
  | { readonly is: 'scalar'; readonly scalar: ScalarType }
  /** An array, a set or a map. A plain object counts as a `record`. */
  | { readonly is: 'collection'; readonly collection: Collection }
  /** An instance of any other class, a variant included. */
  | { readonly is: 'instance' }
  /** It passes for a built-in scalar or collection, yet its content cannot be read: a `Map` behind a bare proxy. */
  | { readonly is: 'unreadable'; readonly name: string }
  | { readonly is: 'null or undefined' }
  | { readonly is: 'function or symbol' };

type BuiltIn = Extract<Classified, { is: 'scalar' | 'collection' }>;

const INSTANCE: Classified = { is: 'instance' };
const NOTHING: Classified = { is: 'null or undefined' };
const CODE: Classified = { is: 'function or symbol' };
const ARRAY: Classified = { is: 'collection', collection: collections.array };
const RECORD: Classified = { is: 'collection', collection: collections.record };

const primitives = new Map<string, Classified>();
const builtIns = new Map<unknown, BuiltIn>();
for (const scalar of builtInScalars) {
  if (scalar.primitive) primitives.set(scalar.primitive, { is: 'scalar', scalar });
  else builtIns.set(scalar.type, { is: 'scalar', scalar });
}
for (const collection of Object.values(collections)) {
  if (collection.marker) builtIns.set(collection.type, { is: 'collection', collection });
}

const byPrototype = new WeakMap<object, Classified>();

/** Says what a value is where no field declares that. It sees through other realms, and through proxies that work. */
export function classify(value: unknown): Classified {
  if (value === null || value === undefined) return NOTHING;
  if (typeof value !== 'object') return primitives.get(typeof value) ?? CODE;
  if (Array.isArray(value)) return ARRAY;
  const prototype = Object.getPrototypeOf(value) as object | null;
  if (prototype === Object.prototype || prototype === null) return RECORD;
  let found = byPrototype.get(prototype);
  if (!found) byPrototype.set(prototype, (found = classifyPrototype(prototype)));
  if (found === INSTANCE || found === RECORD) return found;
  return isReadable(value, found as BuiltIn) ? found : { is: 'unreadable', name: nameOf(prototype.constructor) };
}

function classifyPrototype(prototype: object): Classified {
  if (Object.getPrototypeOf(prototype) === null) return RECORD;
  for (const owner of lineage(prototype.constructor)) {
    const found = builtIns.get(scalarOfClass(owner)?.type ?? inThisRealm(owner));
    if (found) return found;
  }
  return INSTANCE;
}

/** A user's class may be named `Map` too, so only the engine's own are known by their names. */
function inThisRealm(owner: AnyClass): unknown {
  return isNative(owner) ? Reflect.get(globalThis, owner.name) : owner;
}

function isReadable(value: object, found: BuiltIn): boolean {
  if ((found.is === 'scalar' ? found.scalar : found.collection).is(value)) return true;
  try {
    if (found.is === 'scalar') found.scalar.clone(value);
    else found.collection.entries(value);
    return true;
  } catch {
    return false;
  }
}
