import { JSON_DATA, jsonForColumn, UNKNOWN, type ValueType } from '../../columns/index.js';
import { describe, EncodeError } from '../../support/index.js';
import type { Conversion } from '../state-table.js';
import type { ExactNumbers } from './exact-numbers.js';
import type { Assignment } from './row-format.js';
import type { SqlColumn } from './sql-column.js';

/** The type for a value that needs no more conversion: a status, or the result of a TypeORM transformer. */
export const READY: ValueType = { sort: 'scalar', member: { sort: 'scalar' } };

/** One column of a mapping, in one table. */
export class RowColumn {
  /**
   * @param key - Its key in the JSON of a selected row.
   * @param label - What messages call it.
   */
  constructor(
    readonly sql: SqlColumn,
    readonly key: string,
    readonly label: string,
    readonly traits: {
      readonly conversion: Conversion | undefined;
      readonly isJsonText: boolean;
      readonly isInPrimaryKey: boolean;
    },
  ) {}

  /** Whether this column can store a field of this type. With a transformer that cannot be checked, so it passes. */
  canHold(type: ValueType): boolean {
    const { conversion, isJsonText } = this.traits;
    return conversion !== undefined || this.sql.canHold(isJsonText ? JSON_DATA : type);
  }

  /** What a client would give for a selected value. */
  cellOf(selected: unknown, type: ValueType): unknown {
    const { conversion, isJsonText } = this.traits;
    if (conversion) return conversion.read(this.sql.read(selected, UNKNOWN));
    return isJsonText ? selected : this.sql.read(selected, type);
  }

  /** The JSON text in a selected value, where a field of this type reads it as JSON. */
  jsonIn(selected: unknown, type: ValueType): string | undefined {
    const { sql, traits } = this;
    if (Array.isArray(selected)) return sql.type.sort === 'json' ? `[${selected.map(String).join()}]` : undefined;
    const isJson = sql.isJson || (!traits.conversion && (traits.isJsonText || type.sort === 'json'));
    return isJson && typeof selected === 'string' ? selected : undefined;
  }

  /** Whether it is given a field's stored form, as JSON and array columns are, and not the plain value of `toCell`. */
  takesStored({ sort }: ValueType): boolean {
    return sort === 'json' || this.sql.type.isArray || (this.sql.isJson && sort !== 'date' && sort !== 'bigint');
  }

  /** Sets the column to a value, or throws an `EncodeError`. */
  assign(cell: unknown, type: ValueType, numbers: ExactNumbers | undefined): Assignment {
    const value = jsonForColumn(cell);
    const textOf = (written: unknown): string | null => this.textOf(written, type, numbers);
    return { column: this.sql.name, text: textOf(value), value, textOf };
  }

  private textOf(value: unknown, type: ValueType, numbers: ExactNumbers | undefined): string | null {
    const { sql, label } = this;
    const { conversion, isJsonText, isInPrimaryKey } = this.traits;
    if (isInPrimaryKey) this.refuse('it is part of the primary key. Leave it as it is.');
    const converted = conversion ? conversion.write(value) : value;
    if (converted === null) return null;
    if (typeof converted === 'string') numbers?.checkText(converted, label);
    const stringify = (json: unknown): string =>
      numbers?.stringify(json, sql.type.isArray ? undefined : sql.name, label) ?? JSON.stringify(json);
    const writtenAs = conversion ? READY : isJsonText ? JSON_DATA : type;
    const text = converted === undefined ? undefined : sql.write(converted, writtenAs, stringify);
    if (text !== undefined) return text;
    const cure = conversion
      ? 'Its transformer must take what toRow() gives.'
      : "Declare the field's type, map it to a jsonb column, or list the column in `jsonText`.";
    return this.refuse(`it is ${sql.type.declared}, from which ${describe(converted)} would not come back. ${cure}`);
  }

  private refuse(problem: string): never {
    throw new EncodeError('COLUMN_VALUE_REFUSED', `${this.label} cannot be written: ${problem}`);
  }
}
