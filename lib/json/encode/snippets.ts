import { builtInScalars, castOf, leafOf, type OutputPlan, type Shape, strayKeysOf } from '../../model/index.js';
import { findEntry } from '../../registry/index.js';
import type { Source } from '../../support/index.js';
import { classSlot, kindSlots } from './write-class.js';
import { fieldAt, mayBeStray } from './write-field.js';
import type { Style } from './writing.js';

// Pieces of source that the generated writers and printers share.

/** A class with more fields than this is a dictionary, whose keys are not worth compiling. */
export const MOST_KEYS = 64;

/** Whether an object would keep these keys in their order. It lists an index before its other keys. */
export function hasOrdinaryNames(names: readonly string[]): boolean {
  return new Set(names).size === names.length && !names.some((name) => /^\d+$/.test(name));
}

/** The types of primitive that need no converting under a shape. */
export function typesThatStay(shape: Shape): readonly string[] {
  const leaf = leafOf(shape);
  const cast = castOf(leaf);
  if (cast) return [cast];
  return leaf.is === 'scalar' && !builtInScalars.includes(leaf.scalar) ? [] : ['string', 'number', 'boolean'];
}

/** An expression that is true where a variable needs no converting. */
export function goesAsItIs(variable: string, shape: Shape): string {
  const tests = typesThatStay(shape).map((type) => `typeof ${variable} === '${type}'`);
  return tests.join(' || ') || 'false';
}

/** Statements that run `otherwise` unless `value` has just these own keys, in this order, and none of them is stray. */
export function checkKeys(plan: OutputPlan, keys: readonly string[], otherwise: string, source: Source): string {
  const mayHaveStrays = keys.some((key) => fieldAt(plan, key) && mayBeStray(plan, key));
  return `let count = 0;
    for (const key in value) {
      if (key !== ${source.bind(keys)}[count++] || !Object.prototype.hasOwnProperty.call(value, key)) ${otherwise};
    }
    if (count !== ${keys.length}${mayHaveStrays ? ` || ${source.bind(strayKeysOf)}(value)` : ''}) ${otherwise};`;
}

/** How to tell that a variable holds the declared class or kind, and its slot then. Needs a variable `entry`. */
export function declaredSlot(
  variable: string,
  shape: Shape,
  style: Style,
  source: Source,
): { test: string; slot: string } | undefined {
  if (shape.is === 'class') {
    const slot = source.bind(classSlot(shape.target.prototype, style));
    return { test: `${variable}?.constructor === ${source.bind(shape.target)}`, slot };
  }
  if (shape.is !== 'kind') return undefined;
  return {
    test: `(entry = ${source.bind(findEntry)}(${source.bind(shape.table)}, ${variable})) !== undefined`,
    slot: `${source.bind(kindSlots(style))}(${variable}, entry)`,
  };
}
