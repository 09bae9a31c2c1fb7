import { entryOf } from '../../registry/lookup.js';
import type { KindTable } from '../../registry/table.js';
import { checkOptions } from '../options.js';
import { ANY, type Shape } from '../plan/shape.js';
import { explain } from '../refusal.js';
import type { Data } from '../values.js';
import { kindSlots } from './write-class.js';
import { writeValue } from './write-value.js';
import { styleOf, USUAL_STYLE } from './writing.js';

/** Makes the `encode` of a kind. */
export function createEncoder(table: KindTable): (value: unknown, options?: unknown) => unknown {
  const usual = kindSlots(USUAL_STYLE);
  return (value, options) => {
    const entry = entryOf(table, value, 'encode');
    const style = typeof options === 'object' ? styleOf(checkOptions(options).groups) : USUAL_STYLE;
    try {
      return (style === USUAL_STYLE ? usual : kindSlots(style))(value as Data, entry).write(value as Data, [], 0);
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
