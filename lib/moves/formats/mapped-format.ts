import { JSON_DATA, type Mapping, type ValueType } from '../../columns/index.js';
import { DefinitionError, nameOf } from '../../support/index.js';
import { ColumnCodec } from '../column-codec.js';
import type { ColumnType } from '../column-types.js';
import { labelOf, type MappedColumn, type MappedColumns, type StateTable } from '../state-table.js';
import { MappedRow, type RowLayout } from './mapped-row.js';
import { RowColumn } from './row-column.js';
import type { OpenRow, RowChange, RowFormat } from './row-format.js';
import { SqlColumn } from './sql-column.js';

/** For each sort of field, a column that would hold it. */
const USUAL_TYPES: Record<ValueType['sort'], string> = {
  string: 'text',
  number: 'integer or numeric',
  bigint: 'bigint',
  boolean: 'boolean',
  date: 'timestamptz',
  bytes: 'bytea',
  scalar: 'text or numeric',
  json: 'jsonb',
  unknown: 'jsonb',
};

/** A state in the columns of a mapping. */
export class MappedFormat implements RowFormat, RowLayout {
  readonly mapping: Mapping;
  readonly codec: ColumnCodec;
  readonly columns: ReadonlyMap<string, RowColumn>;
  readonly whole: string;

  /** Throws where a column's type cannot hold its field. */
  constructor(table: StateTable, { mapping, columns, isUtc }: MappedColumns, types: ReadonlyMap<string, ColumnType>) {
    this.mapping = mapping;
    this.codec = new ColumnCodec(mapping.table, table.place);
    const rowColumnOf = (property: string, column: MappedColumn, index: number): RowColumn => {
      const { name, holdsJson, conversion } = column;
      const type = types.get(name) as ColumnType;
      const sql = new SqlColumn(name, holdsJson ? { ...type, sort: 'json' } : type, column.isUtc || isUtc);
      const traits = {
        conversion,
        isJsonText: mapping.isJsonText(property),
        isInPrimaryKey: table.keyColumns.includes(name),
      };
      // `to_json(ROW(…))` names its fields f1, f2 and so on.
      return new RowColumn(sql, `f${index + 1}`, labelOf(table, name), traits);
    };
    this.columns = new Map([...columns].map(([name, column], index) => [name, rowColumnOf(name, column, index)]));
    this.whole = this.selection();
    this.checkTypes();
  }

  selection(alias?: string): string {
    return `to_json(ROW(${[...this.columns.values()].map(({ sql }) => sql.selection(alias)).join(', ')}))::text`;
  }

  isEmpty(text: string | null): boolean {
    const { key } = this.columns.get(this.mapping.tag) as RowColumn;
    return (JSON.parse(text as string) as Record<string, unknown>)[key] === null;
  }

  open(text: string | null): OpenRow {
    return new MappedRow(this, text as string);
  }

  upgrade(text: string | null): RowChange | undefined {
    const row = this.isEmpty(text) ? undefined : new MappedRow(this, text as string);
    return row?.isOutdated ? row.changeTo(row.state, false) : undefined;
  }

  private checkTypes(): void {
    const { mapping } = this;
    const statuses = mapping.table.entries.flatMap((entry) => mapping.statusesOf(entry));
    const areNumbers = statuses.every((status) => /^-?\d+$/.test(String(mapping.sqlValueOf(status))));
    const { sql, traits } = this.columns.get(mapping.tag) as RowColumn;
    const holders = ['text', 'enum', 'other', ...(areNumbers ? ['integer', 'bigint', 'numeric'] : [])];
    if (!traits.conversion && (sql.type.isArray || !holders.includes(sql.type.sort))) {
      const cure = sql.isJson
        ? 'Where it holds the whole stored form, give the store this column in place of a mapping.'
        : 'Name a column of text or an enum as `tag`, or give each tag a number in `values`.';
      this.refuse(mapping.tag, `the statuses of ${mapping.table.name}. ${cure}`);
    }
    if (mapping.rest !== undefined) this.checkHolds(mapping.rest, 'the other fields', JSON_DATA);
    for (const { column, name, type } of mapping.allFields())
      if (column !== undefined) this.checkHolds(column, name, type);
  }

  private checkHolds(column: string, field: string, type: ValueType): void {
    const own = this.columns.get(column) as RowColumn;
    if (own.canHold(type)) return;
    const { sort, scalar } = (own.sql.type.isArray && type.member) || type;
    if (sort === 'unknown') {
      this.refuse(
        column,
        `${field} until its type is declared. Give the field a validator such as @IsInt(), or @Holds.`,
      );
    }
    const declared = scalar ? `a ${nameOf(scalar.type)}` : 'JSON';
    this.refuse(
      column,
      `${field}, which is ${declared}. Map it to a column of ${USUAL_TYPES[sort]}, or change the declaration.`,
    );
  }

  private refuse(column: string, what: string): never {
    const { label, sql } = this.columns.get(column) as RowColumn;
    throw new DefinitionError('COLUMN_WRONG_TYPE', `${label} is ${sql.type.declared}, which cannot hold ${what}`);
  }
}
