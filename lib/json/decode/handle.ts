import type { VariantOf } from '../../registry/index.js';
import type { DecodeResult } from '../../codec-runtime/index.js';
import type { DecodeOptions } from '../options.js';

/** The part of a handle that reads plain data. A number in place of options is the index that `map` passes. */
export interface Decoding<M, K = unknown> {
  /** Builds and validates a variant from plain data, which it never changes. Throws a `DecodeError`. */
  decode(input: unknown, options?: DecodeOptions | number): VariantOf<K, M>;
  /** Like `decode`, but returns the issues of a bad input. */
  safeDecode(input: unknown, options?: DecodeOptions | number): DecodeResult<VariantOf<K, M>>;
  /** Like `decode`, and runs async validators too. */
  decodeAsync(input: unknown, options?: DecodeOptions | number): Promise<VariantOf<K, M>>;
  /** Like `safeDecode`, and runs async validators too. */
  safeDecodeAsync(input: unknown, options?: DecodeOptions | number): Promise<DecodeResult<VariantOf<K, M>>>;
}
