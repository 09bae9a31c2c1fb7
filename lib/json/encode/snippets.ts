import { builtInScalars, castOf, leafOf, type Shape } from '../../model/index.js';
import { findEntry } from '../../registry/index.js';
import type { Source } from '../../support/index.js';
import type { EncodeConfig } from './encode-config.js';
import { classSlot, kindSlots } from './write-class.js';

// Pieces of source that the generated writers and printers share.

/** A class with more fields than this is a dictionary, whose keys are not worth compiling. */
export const MOST_KEYS = 64;

/** The results of `typeof` for which a value goes into JSON as it is, under a shape. */
export function unconvertedTypes(shape: Shape): readonly string[] {
  const leaf = leafOf(shape);
  const cast = castOf(leaf);
  if (cast) return [cast];
  return leaf.is === 'scalar' && !builtInScalars.includes(leaf.scalar) ? [] : ['string', 'number', 'boolean'];
}

/** Code that tests whether a variable is of the declared class or kind, and code for its slot. Both use `entry`. */
export function declaredSlot(
  variable: string,
  shape: Shape,
  config: EncodeConfig,
  source: Source,
): { test: string; slot: string } | undefined {
  if (shape.is === 'class') {
    const slot = source.bind(classSlot(shape.target.prototype, config));
    return { test: `${variable}?.constructor === ${source.bind(shape.target)}`, slot };
  }
  if (shape.is !== 'kind') return undefined;
  return {
    test: `(entry = ${source.bind(findEntry)}(${source.bind(shape.table)}, ${variable})) !== undefined`,
    slot: `${source.bind(kindSlots(config))}(${variable}, entry)`,
  };
}
