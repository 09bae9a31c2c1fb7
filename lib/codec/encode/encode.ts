import { entryOf } from '../../registry/lookup.js';
import type { KindTable } from '../../registry/table.js';
import { checkOptions } from '../options.js';
import { ANY, type Shape } from '../plan/shape.js';
import { explain } from '../refusal.js';
import type { Data } from '../values.js';
import { variantSlot } from './write-class.js';
import { writeValue } from './write-value.js';
import { styleOf } from './writing.js';

/** Makes the `encode` of a kind. */
export function createEncoder(table: KindTable): (value: unknown, options?: unknown) => unknown {
  return (value, options) => {
    const entry = entryOf(table, value, 'encode');
    const style = styleOf(checkOptions(options).groups);
    try {
      return variantSlot(value as object, entry, style).write(value as Data, [], 0);
    } catch (error) {
      throw explain(error, value, 'encoded', table.name);
    }
  };
}

/** Encodes a value of any type. */
export function encodeAny(value: unknown, shape: Shape = ANY, groups?: readonly string[]): unknown {
  try {
    return writeValue(value, shape, styleOf(groups), [], 0);
  } catch (error) {
    throw explain(error, value, 'encoded');
  }
}
