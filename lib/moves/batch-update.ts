import { quoteName } from '../support/index.js';
import type { SqlClient } from './client.js';
import type { Assignment, RowChange } from './formats/row-format.js';
import type { Rows, StoredRow } from './rows.js';

/**
 * Writes, in one statement, the rows that are still as they were read and that nobody has locked. It never waits
 * for a lock, so it cannot deadlock a live transaction.
 *
 * @returns The indexes of what it wrote. A row that a trigger has kept as it was is not among them.
 */
export async function updateUntouched(
  transaction: SqlClient,
  { names, format, keyTypes, writer }: Rows,
  changes: readonly (readonly [StoredRow, RowChange])[],
): Promise<Set<number>> {
  if (!writer.canReturn) return new Set();
  const all = changes.flatMap(([, { assignments }]) => assignments);
  const columns = [...new Map(all.map((assignment) => [assignment.column, assignment])).values()];
  // Each row's entry is [index, old text, { the position of a column: its new text }, ...key].
  const given = changes.map(([row, { assignments }], index) => {
    const texts = assignments.map(({ column, text }) => [columns.findIndex((it) => it.column === column), text]);
    return [index, row.text, Object.fromEntries(texts), ...row.key];
  });

  function set(assignment: Assignment, at: number): string {
    const column = quoteName(assignment.column);
    const value = `(free.change -> 2 ->> '${at}')::${writer.castTypeOf(assignment)}`;
    // A CASE needs one type, and the stored form is cast to jsonb whatever its column is. Every row writes that.
    if (assignment.cast) return `${column} = ${value}`;
    return `${column} = CASE WHEN free.change -> 2 -> '${at}' IS NULL THEN target.${column} ELSE ${value} END`;
  }
  const isRow = (alias: string, change: string): string =>
    names.keys.map((key, at) => `${alias}.${key} = (${change} ->> ${at + 3})::${keyTypes[at]}`).join(' AND ');
  const sql = `
    WITH free AS MATERIALIZED (
      SELECT given.change FROM jsonb_array_elements($1::text::jsonb) AS given (change), LATERAL (
        SELECT FROM ${names.table} source
        WHERE ${isRow('source', 'given.change')} AND ${format.selection('source')} = given.change ->> 1
        FOR NO KEY UPDATE SKIP LOCKED
      ) locked
    )
    UPDATE ${names.table} target SET ${columns.map(set).join(', ')} FROM free WHERE ${isRow('target', 'free.change')}
    RETURNING CASE WHEN ${format.selection('target')} <> free.change ->> 1 THEN free.change ->> 0 END AS "index"`;
  const written = await transaction
    .query(sql, [JSON.stringify(given)])
    .catch((error: unknown) => writer.rethrow(error, columns));
  return new Set(written.flatMap(({ index }) => (index === null ? [] : Number(index))));
}
