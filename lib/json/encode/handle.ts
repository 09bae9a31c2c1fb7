import { GIVES_ENCODED } from '../../model/index.js';
import { type AnyVariants, kindRecords, kindsAround, type KindTable, type OwnVariant } from '../../registry/index.js';
import { type AnyClass, shared } from '../../support/index.js';
import type { EncodeOptions } from '../options.js';
import { classEncoder, encodeAny, kindEncoder } from './encode.js';

/** The part of a handle that writes JSON. A number in place of options is the index that `map` passes. */
export interface Encoding<K, M = AnyVariants> {
  /**
   * Gives plain data for a response or a file, with every tag and without hidden fields. An object with `toJSON` and no
   * class-transformer decorator, such as a `URL`, is written as its `toJSON` says.
   *
   * For a `bare` variant of an untagged kind, the result is the payload, whatever the return type says. A bare payload
   * that is hidden, such as a `Secret`, is written as `null`.
   */
  encode<V>(value: OwnVariant<V, K, M, K>, options?: EncodeOptions | number): Record<string, unknown>;
  /** Gives the text of `JSON.stringify(encode(value))`, faster and without building the data. */
  stringify<V>(value: OwnVariant<V, K, M, K>, options?: EncodeOptions | number): string;
}

/**
 * The classes that are nested in sealed variants. `sealed-kinds/nest` works them out at the next response, but a kind
 * may be sealed before that entry point is imported, so the list of kinds is kept here.
 */
export const innerClasses = shared('inner classes', () => ({
  unread: [] as KindTable[],
  classes: new WeakSet<AnyClass>(),
  answers: new WeakMap<AnyClass, boolean>(),
}));

/** Makes the methods of {@link Encoding} for a kind, and gives its variants a `toJSON` if the kind asks for that. */
export function createEncoding(table: KindTable): Record<keyof Encoding<object>, unknown> {
  innerClasses.unread.push(table);
  for (const { variant, kind } of table.entries) {
    if (!kindsAround(kind).some((around) => kindRecords.get(around)?.options.toJSON)) continue;
    if (!('toJSON' in variant.prototype))
      Object.defineProperty(variant.prototype, 'toJSON', { value: toJSON, writable: true, configurable: true });
  }
  return kindEncoder(table);
}

/** Makes the methods of {@link Encoding} for an ordinary class. */
export function createClassEncoding(target: AnyClass): Record<keyof Encoding<object>, unknown> {
  return classEncoder(target);
}

function toJSON(this: object): unknown {
  return encodeAny(this);
}

Object.defineProperty(toJSON, GIVES_ENCODED, { value: true });
