/** A name as SQL takes it, whatever it holds. */
export function quoteName(name: string): string {
  return `"${name.replaceAll('"', '""')}"`;
}

/** A table's name, with its schema if it has one. */
export function quoteTable(schema: string | undefined, table: string): string {
  return schema === undefined ? quoteName(table) : `${quoteName(schema)}.${quoteName(table)}`;
}

/** Text as an SQL literal, for the few places that take no parameter. */
export function quoteText(text: string): string {
  return `E'${text.replaceAll('\\', '\\\\').replaceAll("'", "''")}'`;
}

/** Whether PostgreSQL could have a table or a column of this name. */
export function isSqlName(name: unknown): name is string {
  return typeof name === 'string' && name !== '' && !name.includes('\0');
}

/** The text of an array of UUIDs or numbers, which need no quotes, for a parameter. */
export function arrayOfIds(ids: readonly string[]): string {
  return `{${ids.join(',')}}`;
}
