import { classOf, isPlainObject, lineage } from './objects.js';
import { perClass } from './per-class.js';
import { nearestVariant } from './records.js';

// The second is what compilers turn the first into, for older targets.
const PRIVATE_ACCESS = /\.#|private_?field/i;

const readsPrivateFields = perClass(
  (target) =>
    !nearestVariant(target) &&
    lineage(target).some((owner) => PRIVATE_ACCESS.test(Function.prototype.toString.call(owner))),
);

/** Whether an instance of an ordinary class may hold something in `#private` fields. */
export function usesPrivateFields(value: object): boolean {
  return !isPlainObject(value) && readsPrivateFields(classOf(value));
}
