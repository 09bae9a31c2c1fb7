import { isFormatKey, MAX_STORED_DEPTH } from '../stored-form/index.js';
import { isPlainObject } from '../support/index.js';

// The stored form escapes a key that begins with `$` by doubling it. Other programs share a table's JSON and write
// `$ref` as it is, so a column escapes only the keys that the stored form itself uses, such as `$date`.

function isForeignKey(key: string): boolean {
  const single = key.replace(/^\$+/, '$');
  return !single.startsWith('$"') && !isFormatKey(single);
}

/** A key of the stored form, as a column has it. */
export function keyInColumn(key: string): string {
  return key.startsWith('$$') && isForeignKey(key.slice(1)) ? key.slice(1) : key;
}

/** Stored JSON, as a column has it. */
export function jsonForColumn(stored: unknown): unknown {
  return renameKeys(stored, keyInColumn, 0);
}

/** A column's JSON, in the stored form. */
export function jsonFromColumn(json: unknown): unknown {
  return renameKeys(json, (key) => (key.startsWith('$') && isForeignKey(key) ? `$${key}` : key), 0);
}

/** Copies only what it changes. What nests too deeply is left for the stored form to refuse. */
function renameKeys(json: unknown, rename: (key: string) => string, depth: number): unknown {
  if (!(Array.isArray(json) || isPlainObject(json)) || depth > 3 * MAX_STORED_DEPTH) return json;
  const entries = Object.entries(json);
  let isChanged = false;
  for (const entry of entries) {
    const [key, value] = entry;
    entry[0] = rename(key);
    entry[1] = renameKeys(value, rename, depth + 1);
    isChanged ||= entry[0] !== key || !Object.is(entry[1], value);
  }
  if (!isChanged) return json;
  return Array.isArray(json) ? entries.map(([, member]) => member) : Object.fromEntries(entries);
}
