import { entryOf } from '../../registry/index.js';
import { DefinitionError, quoteName } from '../../support/index.js';
import { ColumnCodec } from '../column-codec.js';
import type { ColumnType } from '../column-types.js';
import { labelOf, type StateTable } from '../state-table.js';
import { ExactNumbers } from './exact-numbers.js';
import type { OpenRow, RowChange, RowFormat } from './row-format.js';

/** A state in one column, as its stored form. */
export class JsonFormat implements RowFormat {
  private readonly codec: ColumnCodec;

  constructor(
    private readonly table: StateTable,
    private readonly type: ColumnType,
  ) {
    this.codec = new ColumnCodec(table.kind, table.place, table.collection);
  }

  selection(alias?: string): string {
    return `${alias ? `${alias}.` : ''}${quoteName(this.table.column)}::text`;
  }

  isEmpty(text: string | null): boolean {
    return text === null;
  }

  open(text: string | null, loaded?: unknown): OpenRow {
    const stored = loaded === undefined ? this.parse(text) : undefined;
    if (stored === null) entryOf(this.table.kind, stored, `send on ${this.table.place}`);
    return {
      state: (stored === undefined ? loaded : this.codec.open(stored)) as object,
      json: () => text as string,
      changeTo: (next) => this.change(text as string, next, this.codec.store(next)),
    };
  }

  upgrade(text: string | null): RowChange | undefined {
    const stored = this.parse(text);
    const upgraded = stored === null ? undefined : this.codec.upgrade(stored);
    return upgraded === undefined ? undefined : this.change(text as string, undefined, upgraded);
  }

  private change(before: string, value: unknown, stored: unknown): RowChange {
    const { column, place } = this.table;
    const numbers = new ExactNumbers([[column, before]]);
    const json = numbers.stringify(stored, column, place);
    const textOf = (other: unknown): string => numbers.stringify(this.codec.store(other), column, place);
    const assignments = [{ column, text: json, cast: 'jsonb', value, textOf }];
    return { json: () => json, assignments, probe: { sql: this.selection(), before } };
  }

  /** A `text` column works too, as long as it contains JSON. */
  private parse(text: string | null): unknown {
    if (text === null) return null;
    if (this.type.sort === 'json' && !this.type.isArray) return JSON.parse(text);
    try {
      const stored: unknown = JSON.parse(text);
      if (typeof stored === 'object') return stored;
    } catch {
      // Refused below. The engine's message would quote the text.
    }
    throw new DefinitionError(
      'COLUMN_WRONG_TYPE',
      `${labelOf(this.table, this.table.column)} is ${this.type.declared}, and does not hold the JSON of ${this.table.kind.name}. For a plain status, give the store a mapping from columns(), with this column as its \`tag\`. Otherwise name a jsonb column.`,
    );
  }
}
