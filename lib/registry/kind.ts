import { bareUse } from './decorators.js';
import { DefinitionError } from './errors.js';
import { kindRecords } from './records.js';
import type { AnyClass } from './types.js';
import { nameOf } from './wording.js';

/** The options of {@link Kind}. */
export interface KindOptions {
  /** The name in messages and schemas. Default: the class's name, which a minifier may change. */
  name?: string;
  /** Reaches the JSON Schema and the registry. */
  description?: string;
  /** Where the tag stands in JSON. Default: `internal`. `{ content }` is the adjacent layout. */
  layout?: 'internal' | 'external' | 'untagged' | { content: string };
  /** What `decode` does with keys that no decorated field takes. Default: `strip`. */
  unknownKeys?: 'keep' | 'strip' | 'reject';
  /** Makes a state that was left through `send` refuse a second `send`. Default: `false`. */
  consumeOnSend?: boolean;
}

/**
 * Marks an abstract class as the root of a closed hierarchy. Declare its cases with `@Variant`, then `seal` it.
 *
 * @example `@Kind() abstract class Order { abstract readonly type: string }`
 */
export function Kind(options: KindOptions = {}): (target: AnyClass, context?: unknown) => void {
  if (typeof options === 'function') throw bareUse('Kind', options);
  return (kind) => {
    if (kindRecords.has(kind)) {
      throw new DefinitionError('DECORATOR_REPEATED', `${nameOf(kind)} has @Kind() twice. Remove one.`);
    }
    kindRecords.set(kind, { kind, options: Object.freeze({ ...options }) });
  };
}
