import { types } from 'node:util';
import { findEntry, handleOf, type KindTable } from '../../registry/index.js';
import { isPlainObject } from '../../support/index.js';

/** The operand of `JsonContains`. It is a part of the stored form, in which a variant, a date or a bigint may stand. */
export function containedJson(kind: KindTable, part: unknown): unknown {
  if (typeof part === 'bigint') return { $bigint: String(part) };
  if (types.isDate(part)) return { $date: part.toJSON() };
  if (Array.isArray(part)) return part.map((member) => containedJson(kind, member));
  if (findEntry(kind, part)) return handleOf(kind).toStored(part);
  if (!isPlainObject(part)) return part;
  return Object.fromEntries(Object.entries(part).map(([key, held]) => [key, containedJson(kind, held)]));
}
