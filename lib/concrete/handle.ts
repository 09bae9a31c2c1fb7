import type { Fault } from '../registry/faults.js';
import type { KindTable } from '../registry/table.js';

/** The part of a handle that builds concretes. */
// eslint-disable-next-line
export interface Concretes<K, M> {}

/** Checks the concretes and scopes of a kind. */
export function concreteFaults(_table: KindTable): Iterable<Fault> {
  return [];
}

/** Makes the members of {@link Concretes}. */
export function createConcretes(_table: KindTable): Record<keyof Concretes<object, object>, unknown> {
  return {};
}
