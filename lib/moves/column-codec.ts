import { entryOf, handleOf, type KindTable } from '../registry/index.js';
import { openStored } from '../stored-form/index.js';
import { DecodeError, describe, EncodeError, isPlainObject, quote } from '../support/index.js';

/** How a column holds many variants. */
export type ColumnCollection = 'array' | 'record';

type Key = string | number;

const SORTS = { array: 'an array', record: 'a plain object' };

/** Takes the values of one column to and from their stored form, and names the column where that fails. */
export class ColumnCodec {
  constructor(
    private readonly kind: KindTable,
    private readonly place: string,
    private readonly collection?: ColumnCollection,
  ) {}

  /** The JSON for the column. */
  store(value: unknown): unknown {
    if (!this.collection) return this.storeVariant(value, this.place);
    if (!this.isCollection(value)) {
      const message = `${this.place} needs ${SORTS[this.collection]} of ${this.kind.name} but was given ${describe(value)}.`;
      throw new EncodeError('COLUMN_NOT_A_COLLECTION', message);
    }
    return mapMembers(value, (member, key) => this.storeVariant(member, this.placeOf(key)));
  }

  /** Builds the variant, or the collection of variants, from the column's JSON. */
  open(stored: unknown): object {
    return this.read(stored, handleOf(this.kind).fromStored);
  }

  /** The column's JSON as today's code writes it, or `undefined` where no upgrade step has anything to do. */
  upgrade(stored: unknown): unknown {
    let isAnyOutdated = false;
    const opened = this.read(stored, (member) => {
      const { value, isOutdated } = openStored(this.kind, member);
      isAnyOutdated ||= isOutdated;
      return value;
    });
    return isAnyOutdated ? this.store(opened) : undefined;
  }

  private read(stored: unknown, open: (stored: unknown) => object): object {
    if (!this.collection) return this.openVariant(stored, open);
    if (this.isCollection(stored)) return mapMembers(stored, (member, key) => this.openVariant(member, open, key));
    const issue = { path: [], code: 'invalidEncoding', message: `must be ${SORTS[this.collection]}` };
    const message = `${this.place} holds ${describe(stored)}, and ${issue.message}. Mend the row with a migration.`;
    throw new DecodeError('STORED_COLUMN_INVALID', message, [issue]);
  }

  private storeVariant(value: unknown, place: string): unknown {
    entryOf(this.kind, value, place);
    try {
      return handleOf(this.kind).toStored(value);
    } catch (cause) {
      if (!(cause instanceof EncodeError)) throw cause;
      throw new EncodeError(cause.code, `${place} cannot be written. ${cause.message}`, { cause });
    }
  }

  private openVariant(stored: unknown, open: (stored: unknown) => object, key?: Key): object {
    try {
      return open(stored);
    } catch (cause) {
      if (!(cause instanceof DecodeError)) throw cause;
      const place = key === undefined ? this.place : this.placeOf(key);
      const issues = cause.issues.map((issue) =>
        key === undefined ? issue : { ...issue, path: [key, ...issue.path] },
      );
      if (cause.code === 'STORED_TOO_NEW') {
        throw new DecodeError(cause.code, `${place} was written by newer code. ${cause.message}`, issues, { cause });
      }
      const message =
        `${place} holds a value that no longer opens. Mend the row with a migration, or list a renamed tag in ` +
        `its variant's aliases. ${cause.message}`;
      throw new DecodeError('STORED_COLUMN_INVALID', message, issues, { cause });
    }
  }

  private isCollection(value: unknown): value is object {
    return this.collection === 'array' ? Array.isArray(value) : isPlainObject(value);
  }

  private placeOf(key: Key): string {
    return `${this.place}[${typeof key === 'string' ? quote(key) : key}]`;
  }
}

function mapMembers(collection: object, convert: (member: unknown, key: Key) => unknown): object {
  if (Array.isArray(collection)) return Array.from(collection, convert);
  return Object.fromEntries(Object.entries(collection).map(([key, member]) => [key, convert(member, key)]));
}
