import { entriesByTag, type VariantEntry } from '../registry/index.js';
import { retagsOf, storedVersionOf, VERSION_KEY } from '../stored-form/index.js';
import { quoteName, quoteText } from '../support/index.js';
import { keyInColumn } from './dollar-keys.js';
import type { MappedField, Mapping } from './mapping.js';
import type { Status } from './types.js';

/** The condition of a `CHECK`. It is never `NULL`, which PostgreSQL would let pass. */
export function constraintOf(mapping: Mapping): string {
  const { table } = mapping;
  const sqlOf = (column: string): string => quoteName(mapping.sqlNameOf(column));
  // As text, it compares alike in an enum, a string and a number, and an enum need not have every status yet.
  const status = `${sqlOf(mapping.tag)}::text`;
  const rest = mapping.rest === undefined ? undefined : `${sqlOf(mapping.rest)}::jsonb`;
  const version = storedVersionOf(table);
  const storedVersion = `coalesce(${rest} -> ${quoteText(VERSION_KEY)}, '0')`;

  function isPresent({ column, storedKey, type }: MappedField): string {
    if (column === undefined) return `${rest} ->> ${quoteText(keyInColumn(storedKey))} IS NOT NULL`;
    // Prisma writes `null` to a JSON column as the JSON value, and not as SQL's NULL.
    return type.sort === 'json' ? `coalesce(${sqlOf(column)}::text, 'null') <> 'null'` : `${sqlOf(column)} IS NOT NULL`;
  }

  function fits(entry: VariantEntry): string {
    const required = mapping.fieldsOf(entry).filter(({ whenNull }) => whenNull === 'required');
    if (required.length === 0) return 'true';
    const hasAll = required.map(isPresent).join(' AND ');
    // SQL cannot know which fields a row of another version needs.
    return version === 0 ? hasAll : `${storedVersion} <> '${version}' OR ${hasAll}`;
  }

  const isAmong = (statuses: readonly Status[]): string =>
    `${status} IN (${statuses.map((it) => quoteText(String(mapping.sqlValueOf(it)))).join(', ')})`;
  const cases = [`WHEN ${status} IS NULL THEN false`];
  if (rest) cases.push(`WHEN jsonb_typeof(${rest}) NOT IN ('object', 'null') THEN false`);
  for (const entry of table.entries) cases.push(`WHEN ${isAmong(mapping.statusesOf(entry))} THEN ${fits(entry)}`);
  for (const { tags, below } of retagsOf(table)) {
    const retired = tags.filter((tag) => !entriesByTag(table).has(tag));
    if (retired.length > 0) cases.push(`WHEN ${isAmong(retired)} AND ${storedVersion} < '${below}' THEN true`);
  }
  return `CASE ${cases.join(' ')} ELSE ${table.fallback ? fits(table.fallback) : 'false'} END`;
}
