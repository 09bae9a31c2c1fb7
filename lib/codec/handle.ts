import type { Fault } from '../registry/faults.js';
import type { KindTable } from '../registry/table.js';

/** The part of a handle that reads and writes JSON. */
// eslint-disable-next-line
export interface Codec<K, M> {}

/** Checks what the layout demands of a kind. */
export function codecFaults(_table: KindTable): Iterable<Fault> {
  return [];
}

/** Makes the members of {@link Codec}. */
export function createCodec(_table: KindTable): Record<keyof Codec<object, object>, unknown> {
  return {};
}
