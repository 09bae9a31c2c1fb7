import { types } from 'node:util';
import { type AnyClass, type Data, isPlainObject, writeOwnKey } from '../support/index.js';

/** All that the package knows about one type that holds many values. */
// eslint-disable-next-line @typescript-eslint/no-explicit-any -- One table holds the collections of every type.
export interface Collection<C = any> {
  /** Its name in the option `as`. */
  readonly name: CollectionName;
  /** The class that stands for it in a decorator or an emitted type. */
  readonly type?: AnyClass<unknown>;
  /** Whether its members have keys. Then it is an object on the wire, and otherwise an array. */
  readonly isKeyed: boolean;
  /** Whether `equals` minds the order of its members. */
  readonly isOrdered: boolean;
  /** The key of its stored form, over a list of members or of pairs. Without one it is stored as on the wire. */
  readonly marker?: string;
  /** Whether a value is of this type. */
  is(value: unknown): boolean;
  /** Its members in order, each after its key or its position. */
  entries(collection: C): Iterable<readonly [key: unknown, member: unknown]>;
  /** Makes an empty one. */
  create(): C;
  /** Adds a member at the end. */
  add(collection: C, key: unknown, member: unknown): void;
}

/** The name of a collection. */
export type CollectionName = keyof CollectionTypes<unknown>;

/** The type of each collection, given that of its members. */
export interface CollectionTypes<Member> {
  /** An array. */
  array: Member[];
  /** A `Set`. */
  set: Set<Member>;
  /** A plain object. */
  record: Record<string, Member>;
  /** A `Map` with string keys. */
  map: Map<string, Member>;
}

/** The collections, by name. */
export const collections: { readonly [Name in CollectionName]: Collection } = {
  array: {
    name: 'array',
    type: Array,
    isKeyed: false,
    isOrdered: true,
    is: Array.isArray,
    entries: (array: unknown[]) => array.entries(),
    create: () => [],
    add: (array: unknown[], _, member) => void array.push(member),
  },
  set: {
    name: 'set',
    type: Set,
    isKeyed: false,
    isOrdered: false,
    marker: '$set',
    is: types.isSet,
    entries: (set: Set<unknown>) => [...set.values()].entries(),
    create: () => new Set(),
    add: (set: Set<unknown>, _, member) => void set.add(member),
  },
  record: {
    name: 'record',
    isKeyed: true,
    isOrdered: false,
    is: isPlainObject,
    entries: Object.entries,
    create: () => ({}),
    add: (record: Data, key, member) => writeOwnKey(record, key as string, member),
  },
  map: {
    name: 'map',
    type: Map,
    isKeyed: true,
    isOrdered: false,
    marker: '$map',
    is: types.isMap,
    entries: (map: Map<unknown, unknown>) => map.entries(),
    create: () => new Map(),
    add: (map: Map<unknown, unknown>, key, member) => void map.set(key, member),
  },
};

/** The collection that a built-in class stands for. */
export function collectionOf(type: unknown): CollectionName | undefined {
  return type === undefined ? undefined : Object.values(collections).find((it) => it.type === type)?.name;
}
