import { isObject } from '../../support/index.js';
import { dateScalar } from './date.js';
import { bigintScalar, booleanScalar, numberScalar, stringScalar } from './primitives.js';
import type { ScalarType } from './scalar-type.js';
import { secretScalar } from './secret.js';
import { bufferScalar, typedArrayScalars } from './typed-arrays.js';

/** The scalars that need no `scalar()`. A subclass stands before its base class. */
export const builtInScalars: readonly ScalarType[] = [
  stringScalar,
  numberScalar,
  booleanScalar,
  bigintScalar,
  dateScalar,
  bufferScalar,
  ...typedArrayScalars,
  secretScalar,
];

const byClass = new Map<unknown, ScalarType>(builtInScalars.map((scalar) => [scalar.type, scalar]));

/** The scalar that a built-in class stands for. */
export function scalarOfClass(type: unknown): ScalarType | undefined {
  // The class may be a subclass of `Secret`, or that of another copy of the package.
  const prototype: unknown = typeof type === 'function' && type.prototype;
  return byClass.get(type) ?? (isObject(prototype) && secretScalar.is(prototype) ? secretScalar : undefined);
}

/** Whether a scalar is a JSON array on the wire, and so is not the element of one that its field seems to be. */
export function isListOnWire({ schema }: ScalarType): boolean {
  return schema.type === 'array';
}
