import { types } from 'node:util';
import { findEntry, handleOf, type KindTable } from '../../registry/index.js';
import { DefinitionError, isPlainObject } from '../../support/index.js';
import { isFindOperator } from './peer.js';

/** The operand of `JsonContains` in the stored form. It may contain variants, dates, bigints, sets and maps. */
export function containedJson(kind: KindTable, part: unknown): unknown {
  if (typeof part === 'bigint') return { $bigint: String(part) };
  if (types.isDate(part)) return { $date: part.toJSON() };
  // Their own JSON is `{}`, which every object contains.
  if (types.isSet(part) || types.isMap(part))
    return { [types.isSet(part) ? '$set' : '$map']: containedJson(kind, [...part]) };
  if (Array.isArray(part)) return part.map((member) => containedJson(kind, member));
  if (findEntry(kind, part)) return handleOf(kind).toStored(part);
  if (isFindOperator(part)) {
    throw new DefinitionError(
      'SEARCH_UNSUPPORTED',
      `JsonContains finds only equal values in a ${kind.name}, and an operator inside it would match no row. Compare the field with Raw, or give it a column of its own with columns().`,
    );
  }
  if (!isPlainObject(part)) return part;
  return Object.fromEntries(Object.entries(part).map(([key, member]) => [key, containedJson(kind, member)]));
}
