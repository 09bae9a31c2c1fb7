import { classify, collections, isListOnWire, type ScalarShape } from '../model/index.js';
import { type Data, isObject, isPlainObject, nameOf } from '../support/index.js';
import type { Expected } from './expected.js';
import { isJson } from './format.js';

// A row from before the package was adopted, or one that SQL wrote, has bare JSON where the format has an encoding.

/** What {@link fromBareJson} gives for JSON that the place cannot hold. */
export const MISFIT = Symbol('misfit');

/** Converts a string, number, boolean, array or plain object to what its place should hold. Its members already are. */
export function fromBareJson(json: unknown, { shape, isStrict, takesArrays }: Expected): unknown {
  const otherwise = isStrict ? MISFIT : json;
  if (shape.is === 'any' || shape.is === 'computed') return json;
  if ('element' in shape) {
    const collection = collections[shape.is];
    if (collection.is(json)) return json;
    if (!(collection.isKeyed ? isPlainObject(json) : Array.isArray(json))) return otherwise;
    const converted = collection.create();
    for (const [key, member] of Object.entries(json as Data)) collection.add(converted, key, member);
    return converted;
  }
  if (Array.isArray(json) && !(shape.is === 'scalar' && isListOnWire(shape.scalar)))
    return takesArrays ? json : otherwise;
  if (shape.is !== 'scalar') return isObject(json) ? json : otherwise;
  // In a union, a number or a text may well be meant as it is.
  if (shape.scalar.is(json) || (!isStrict && (isJson(shape.scalar) || typeof json === 'number'))) return json;
  return scalarFrom(json, shape) ?? otherwise;
}

/** What a place should hold, to follow "must be". */
export function describeExpected({ shape }: Expected): string {
  if (shape.is === 'scalar') return shape.scalar.expected;
  if (shape.is === 'class') return `an object with the fields of ${nameOf(shape.target)}`;
  if (shape.is === 'kind') return `a variant of ${shape.table.name}`;
  return 'element' in shape && !collections[shape.is].isKeyed ? 'an array' : 'an object';
}

/** The value for a field without decorators, where only its default, such as a date, tells what a text means. */
export function likeDefault(initial: unknown, value: unknown): unknown {
  if (typeof value !== 'string') return value;
  const found = classify(initial);
  return (found.is === 'scalar' ? found.scalar.fromPlainRow?.(value) : undefined) ?? value;
}

function scalarFrom(json: unknown, { scalar, reading }: ScalarShape): unknown {
  // `@Type` would cast anything. Only a spelling is taken here, so that 'no' does not become true.
  if (reading === 'cast' && isJson(scalar) && !isObject(json)) return (scalar.fromText ?? scalar.decode)(String(json));
  return scalar.fromPlainRow?.(json) ?? scalar.decode(json);
}
