import { classOf, isPlainObject, lineage } from './objects.js';
import { nearestVariant } from './records.js';
import type { AnyClass } from './types.js';

// The second is what compilers turn the first into, for older targets.
const PRIVATE_ACCESS = /\.#|private_?field/i;

const secretive = new WeakMap<AnyClass, boolean>();

/** Whether an instance of an ordinary class may hold something in `#private` fields. */
export function usesPrivateFields(value: object): boolean {
  if (isPlainObject(value)) return false;
  const target = classOf(value);
  let isSecretive = secretive.get(target);
  if (isSecretive === undefined) {
    const sources = nearestVariant(target)
      ? []
      : lineage(target).map((owner) => Function.prototype.toString.call(owner));
    secretive.set(target, (isSecretive = sources.some((source) => PRIVATE_ACCESS.test(source))));
  }
  return isSecretive;
}
