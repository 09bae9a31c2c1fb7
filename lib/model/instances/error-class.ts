import { nearestVariant } from '../../registry/index.js';
import { classOf, isInstance, perClass } from '../../support/index.js';

/** Whether a class is a variant that extends `Error`. */
export const isErrorClass = perClass(
  (target) => isInstance(target.prototype, Error) && nearestVariant(target) !== undefined,
);

/** Whether a value is a variant that extends `Error`. */
export function isErrorVariant(value: object): boolean {
  return value instanceof Error && isErrorClass(classOf(value));
}
