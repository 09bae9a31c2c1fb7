import { Buffer } from 'node:buffer';
import { types } from 'node:util';

/** Whether one plain column could hold a value. */
export function isKeyValue(value: unknown): boolean {
  if (types.isDate(value)) return !Number.isNaN(value.getTime());
  return ['string', 'bigint', 'boolean'].includes(typeof value) || Number.isFinite(value) || types.isUint8Array(value);
}

/** The value of a key column as the text that PostgreSQL reads it from. */
export function keyText(value: unknown): string {
  if (typeof value !== 'object') return String(value);
  if (types.isDate(value)) return localTime(value);
  return types.isUint8Array(value) ? `\\x${Buffer.from(value).toString('hex')}` : String(value);
}

// As pg sends a date: a `timestamp` column reads the local time, and a `timestamptz` column the instant.
function localTime(date: Date): string {
  const minutes = -date.getTimezoneOffset();
  const offset = new Date(Math.abs(minutes) * 60_000).toISOString().slice(11, 16);
  return new Date(date.getTime() + minutes * 60_000).toISOString().replace('Z', `${minutes < 0 ? '-' : '+'}${offset}`);
}

/** A row's key as histories spell it: the text of its one column, or a JSON array of texts. */
export function rowIdOf(key: readonly string[], columnTypes: readonly string[]): string {
  const parts = key.map((text, index) => {
    const type = columnTypes[index] as string;
    if (/^pg_catalog\.("timestamp"|timestamptz)$/.test(type)) return new Date(text).toISOString();
    return type === 'pg_catalog.bytea' ? text.replace(/^\\x/, '') : text;
  });
  return parts.length === 1 ? (parts[0] as string) : JSON.stringify(parts);
}
