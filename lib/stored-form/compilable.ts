import { type Blank, blankForCodeOf, leafOf } from '../model/index.js';
import type { AnyClass } from '../support/index.js';
import { type Expected, expectedFieldsOf } from './expected.js';
import { isJson } from './format.js';

// What the generated writer and the generated reader have in common.

/** Holds a function that is made on its first call, so that classes may refer to one another. */
export interface GeneratedSlot<F> {
  run: F;
}

/** Makes a slot whose function declines every call where none can be generated. */
export function generatedSlot<A extends unknown[], R>(
  generate: () => ((...args: A) => R | undefined) | undefined,
): GeneratedSlot<(...args: A) => R | undefined> {
  const slot = { run: (...args: A): R | undefined => (slot.run = generate() ?? (() => undefined))(...args) };
  return slot;
}

/** The blank of a class whose every field has one fixed shape. */
export function compilableBlankOf(target: AnyClass): Blank | undefined {
  const isFixed = [...expectedFieldsOf(target).values()].every(({ shape }) => leafOf(shape).is !== 'computed');
  return isFixed ? blankForCodeOf(target) : undefined;
}

/** The `typeof` of each JSON primitive that may stand at a place as it is. */
export function bareTypesAt({ shape }: Expected): string[] {
  if (shape.is === 'any') return ['string', 'number', 'boolean'];
  return shape.is === 'scalar' && isJson(shape.scalar) ? [shape.scalar.primitive as string] : [];
}

/** Whether an array may stand at a place as it is. */
export function isArrayAt({ shape, takesArrays }: Expected): boolean {
  return shape.is === 'array' || (takesArrays && (shape.is === 'any' || shape.is === 'class'));
}
