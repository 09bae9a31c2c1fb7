import { isDeepStrictEqual } from 'node:util';
import {
  type AnyFunction,
  classOf,
  type Data,
  isPlainObject,
  isSame,
  lineage,
  perObject,
} from '../../support/index.js';
import { classSourceOf, haveSameSource, isNative, usesThis } from '../class-source.js';
import { closuresOf, inspectInternals } from '../inspector.js';

// A field may hold a method that is tied to its instance: `show = () => this.total`, or `this.show.bind(this)`. A copy
// needs its own, or it would go on acting on the original. Any other function in a field is data, and is shared.

/** What was given to `bind`: the receiver, the function and the arguments. Empty without an inspector. */
const bindingOf = perObject(
  (bound: AnyFunction): readonly unknown[] =>
    inspectInternals([bound], ([own], dereference) => {
      const handles = ['[[BoundThis]]', '[[TargetFunction]]', '[[BoundArgs]]'].map((name) => own?.get(name));
      const [receiver, target, args] = dereference(handles);
      return [receiver, target, ...(args as unknown[])];
    }) ?? [],
);

/** Whether a function could be tied to an instance. One that is not equals only itself. */
export function mayBeMethod(candidate: AnyFunction): boolean {
  return isNative(candidate) ? candidate.name.startsWith('bound ') : usesThis(candidate);
}

/**
 * Whether two instances have the same method under a key: each is tied to its own instance, or both were made alike.
 *
 * @param given - What counts as the value of `a` there.
 */
export function haveSameMethod(a: object, b: object, key: string, given = (a as Data)[key]): boolean {
  const [ofA, ofB] = [given, (b as Data)[key]] as [AnyFunction, AnyFunction];
  if (typeof ofA !== 'function' || typeof ofB !== 'function' || isPlainObject(a)) return false;
  if (ofA === ofB) return true;
  if (ofA.name !== ofB.name || !haveSameSource(ofA, ofB) || !mayBeMethod(ofA)) return false;
  if (isMadeWithoutThis(a, key)) return areMadeAlike(ofA, ofB);
  // One of the two may have been replaced by a method of some other object.
  return !isNative(ofA) || (bindingOf(ofA)[0] === a) === (bindingOf(ofB)[0] === b);
}

/** Whether every class that gives a key its value does so without `this`, so that the value cannot be tied to it. */
function isMadeWithoutThis(instance: object, key: string): boolean {
  const writers = lineage(classOf(instance))
    .map(classSourceOf)
    .filter(({ defined, assigned }) => defined.includes(key) || assigned.includes(key));
  return writers.length > 0 && writers.every(({ madeWithoutThis }) => madeWithoutThis.has(key));
}

/** Whether two functions with one source were bound to the same values, or close over the same ones. */
function areMadeAlike(a: AnyFunction, b: AnyFunction): boolean {
  if (isNative(a)) return bindingOf(a).length > 0 && areAlike(bindingOf(a), bindingOf(b));
  // The `this` of an arrow function is some other object, which not even the inspector shows.
  if (!a.prototype) return false;
  const [ofA, ofB] = inspectInternals([a, b], closuresOf) ?? [];
  return ofA !== undefined && ofB !== undefined && areAlike(ofA, ofB);
}

function areAlike(values: readonly unknown[], others: readonly unknown[]): boolean {
  const isAlike = (value: unknown, other: unknown): boolean => {
    if (isSame(value, other)) return true;
    // A wrapper, such as that of `memoize`, closes over itself and its helpers.
    if (typeof value === 'function' && typeof other === 'function')
      return !isNative(value) && haveSameSource(value as AnyFunction, other as AnyFunction);
    return isFlatData(value) && isDeepStrictEqual(value, other);
  };
  return values.length === others.length && values.every((value, at) => isAlike(value, others[at]));
}

/** Whether a value is an object or an array of primitives. An instance may have state that no comparison sees. */
function isFlatData(value: unknown): boolean {
  return (isPlainObject(value) || Array.isArray(value)) && Object.values(value).every((part) => Object(part) !== part);
}
