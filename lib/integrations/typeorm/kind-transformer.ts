import type { ValueTransformer } from 'typeorm';
import { ColumnCodec, type ColumnCollection } from '../../moves/index.js';
import { type Handle, type KindTable, tableOf } from '../../registry/index.js';
import { type Class, isObject, isPlainObject, MatchError, shared } from '../../support/index.js';
import { isFindOperator } from './peer.js';
import type { TransitionRecord } from './transition-record.js';

const transformers = shared('column transformers', () => new WeakSet<object>());

/**
 * The JSON that `to` has returned, so that it is not converted twice. TypeORM transforms a find operator's value in
 * place, each time that the operator is used.
 */
const written = shared('written column values', () => new WeakMap<object, KindTable>());

/** Takes the values of one `@KindColumn` to and from their stored form. It also marks the column as one of ours. */
export class KindTransformer implements ValueTransformer {
  /** The JSON that each loaded value came from. */
  private readonly sources = new WeakMap<object, unknown>();
  private knownCodec: ColumnCodec | undefined;

  constructor(
    private readonly kind: () => Handle,
    /** The entity and the column, for messages. */
    readonly place: string,
    readonly options: {
      readonly history?: (() => Class<TransitionRecord>) | undefined;
      readonly as?: ColumnCollection | undefined;
    },
  ) {
    transformers.add(this);
  }

  /** Whether a column's transformer is one of these, from any copy of the package. */
  static is(transformer: unknown): transformer is KindTransformer {
    return transformers.has(transformer as object);
  }

  /** The column's kind, looked up on use so that entities and kinds may load in any order. */
  get table(): KindTable {
    return tableOf(this.kind(), `@KindColumn on ${this.place}`);
  }

  get codec(): ColumnCodec {
    return (this.knownCodec ??= new ColumnCodec(this.table, this.place, this.options.as));
  }

  to(value: unknown): unknown {
    if (value === null || value === undefined || written.get(value) === this.table) return value;
    // TypeORM 1 opens an operator itself, and 0.3 does not everywhere.
    if (isFindOperator(value)) {
      value.transformValue(this);
      return value;
    }
    const stored = this.store(value);
    written.set(stored, this.table);
    return stored;
  }

  from(stored: unknown): unknown {
    // Null also stands for the missing side of an outer join, so it passes in every column.
    if (stored === null || stored === undefined) return stored;
    const value = this.codec.open(stored);
    this.sources.set(value, stored);
    return value;
  }

  /** The JSON that a value was loaded from, or `undefined` for any other value. */
  sourceOf(value: unknown): unknown {
    return value === null ? null : this.sources.get(value as object);
  }

  /** TypeORM does not say whether a value is to be written or searched for, so the message serves both. */
  private store(value: unknown): object {
    try {
      return this.codec.store(value) as object;
    } catch (cause) {
      if (!(cause instanceof MatchError) || (isObject(value) && !isPlainObject(value))) throw cause;
      const cure =
        'To search, use IsVariant for a tag, JsonContains({ field: value }) for an equal field, and Raw for any other condition.';
      throw new MatchError(cause.code, `${cause.message} ${cure}`, { cause });
    }
  }
}
