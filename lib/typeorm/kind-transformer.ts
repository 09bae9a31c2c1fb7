import { InstanceChecker, type ValueTransformer } from 'typeorm';
import { DecodeError, EncodeError } from '../registry/errors.js';
import { entryOf } from '../registry/lookup.js';
import { shared } from '../registry/shared.js';
import { handleOf, type KindTable, tableOf } from '../registry/table.js';
import type { Class, Handle } from '../registry/types.js';
import { revealChanges } from './reveal-changes.js';
import type { TransitionRecord } from './transition-record.js';

const transformers = shared('column transformers', () => new WeakSet<object>());

/** Takes the values of one `@KindColumn` to and from their stored form. It also marks the column as one of ours. */
export class KindTransformer implements ValueTransformer {
  private readonly mark = revealChanges((value) => this.to(value));

  constructor(
    private readonly kind: () => Handle,
    /** The entity and the column, for messages. */
    readonly place: string,
    readonly history: (() => Class<TransitionRecord>) | undefined,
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

  to(value: unknown): unknown {
    if (value === null || value === undefined) return value;
    // TypeORM 1 opens an operator itself, and 0.3 does not everywhere.
    if (InstanceChecker.isFindOperator(value)) {
      value.transformValue(this);
      return value;
    }
    entryOf(this.table, value, this.place);
    try {
      return handleOf(this.table).toStored(value);
    } catch (cause) {
      if (!(cause instanceof EncodeError)) throw cause;
      throw new EncodeError(cause.code, `${this.place} cannot be written. ${cause.message}`, { cause });
    }
  }

  from(stored: unknown): unknown {
    // Null also stands for the missing side of an outer join, so it passes in every column.
    if (stored === null || stored === undefined) return stored;
    try {
      return this.mark(handleOf(this.table).fromStored(stored));
    } catch (cause) {
      if (!(cause instanceof DecodeError)) throw cause;
      const message =
        `${this.place} holds a value that no longer opens. Mend the row with a migration, or list a renamed tag in ` +
        `its variant's aliases. ${cause.message}`;
      throw new DecodeError('STORED_COLUMN_INVALID', message, cause.issues, { cause });
    }
  }
}
