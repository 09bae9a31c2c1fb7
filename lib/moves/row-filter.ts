import { DefinitionError, describe, didYouMean, isPlainObject, KindError, quote, quoteName } from '../support/index.js';
import { type ColumnType, unmetConstraintOf } from './column-types.js';
import { isKeyValue, keyText } from './row-key.js';
import { labelOf, type StateTable } from './state-table.js';

/** What `where` was given: the names that the driver has for columns, each with its value. All must hold. */
export type RowFilter = readonly (readonly [name: string, value: unknown])[];

/** Reads the argument of `where`. It refuses `{}` and `undefined`, which would silently match every row. */
export function parseWhere(conditions: unknown, prefix = ''): RowFilter {
  if (!isPlainObject(conditions) || Object.keys(conditions).length === 0) {
    const given = isPlainObject(conditions) ? 'an empty object' : describe(conditions);
    throw invalidWhere(`needs columns and their values, such as { tenantId }, but was given ${given}.`);
  }
  return Object.entries(conditions).flatMap(([key, value]): RowFilter => {
    const name = prefix + key;
    if (value === undefined) {
      throw invalidWhere(
        `was given undefined for ${quote(name)}. Give it a value, or null for the rows that have none.`,
      );
    }
    // An embedded entity or a relation.
    return isPlainObject(value) ? parseWhere(value, `${name}.`) : [[name, value]];
  });
}

/**
 * A filter as SQL that follows other conditions.
 *
 * @param parameters - Those of the statement, to which the values are added.
 */
export function andFilterSql(
  filter: RowFilter,
  table: StateTable,
  types: ReadonlyMap<string, ColumnType>,
  parameters: string[],
): string {
  const conditions = filter.map(([name, given]) => {
    const { column, value } = table.filterOf(name, given);
    const type = types.get(column);
    if (!type) {
      const message = `where() names ${quote(column)}, which is no column of ${table.table}. Write it as the database has it.`;
      throw new DefinitionError('COLUMN_MISSING', message + didYouMean(column, types.keys()));
    }
    if (value === null) return `${quoteName(column)} IS NULL`;
    if (!isKeyValue(value) || type.isArray || type.sort === 'json') {
      const label = `${labelOf(table, column)} (${type.declared})`;
      throw invalidWhere(
        `cannot compare ${label} with ${describe(value)}. It takes one plain value for a plain column.`,
      );
    }
    const text = keyText(value);
    // No row can match, and a failed cast would abort the caller's transaction. Enums are compared as text below.
    if (unmetConstraintOf(text, { ...type, labels: undefined }) !== undefined) return 'false';
    const parameter = `$${parameters.push(text)}::text`;
    return type.labels
      ? `${quoteName(column)}::text = ${parameter}`
      : `${quoteName(column)} = ${parameter}::${type.cast}`;
  });
  return conditions.map((condition) => ` AND ${condition}`).join('');
}

function invalidWhere(problem: string): KindError {
  return new KindError('WHERE_INVALID', `where() ${problem}`);
}
