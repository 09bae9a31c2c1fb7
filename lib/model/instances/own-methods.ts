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
import { inspectInternals } from '../inspector.js';

// A field may hold a method that is tied to its instance: `show = () => this.total`, or `this.show.bind(this)`. A copy
// needs its own, or it would go on acting on the original. Any other function in a field is data, and is shared.

/** What was given to `bind`: the function, and then the receiver and the arguments. */
interface Binding {
  readonly target: AnyFunction;
  readonly values: readonly unknown[];
}

const bindingOf = perObject(
  (bound: AnyFunction): Binding | false =>
    inspectInternals([bound], ([own], dereference) => {
      const handles = ['[[TargetFunction]]', '[[BoundThis]]', '[[BoundArgs]]'].map((name) => own?.get(name));
      const [target, receiver, args] = dereference(handles);
      return { target: target as AnyFunction, values: [receiver, ...(args as unknown[])] };
    }) ?? false,
);

/** Whether a function could be tied to an instance. One that is not equals only itself. */
export function mayBeMethod(candidate: AnyFunction): boolean {
  return isNative(candidate) || usesThis(candidate);
}

/**
 * Whether two instances have the same method under a key, each tied to its own instance, or both bound alike.
 *
 * @param given - What counts as the value of `a` there.
 */
export function haveSameMethod(a: object, b: object, key: string, given = (a as Data)[key]): boolean {
  const [ofA, ofB] = [given, (b as Data)[key]] as [AnyFunction, AnyFunction];
  if (typeof ofA !== 'function' || typeof ofB !== 'function' || isPlainObject(a)) return false;
  if (ofA === ofB || ofA.name !== ofB.name || !haveSameSource(ofA, ofB)) return ofA === ofB;
  if (!isNative(ofA)) return usesThis(ofA) && !isMadeWithoutThis(a, key);
  if (!ofA.name.startsWith('bound ')) return false;
  const [bindingA, bindingB] = [bindingOf(ofA), bindingOf(ofB)];
  // Without an inspector, only the class's source can tell.
  if (!bindingA || !bindingB) return !isMadeWithoutThis(a, key);
  const isAlike = (value: unknown, at: number): boolean =>
    isSame(value, bindingB.values[at]) || (value === a && bindingB.values[at] === b);
  // In `function () { … }.bind(this)`, each instance has a target of its own.
  const isSameTarget =
    bindingA.target === bindingB.target ||
    (bindingA.values[0] === a && !isNative(bindingA.target) && haveSameSource(bindingA.target, bindingB.target));
  return isSameTarget && bindingA.values.length === bindingB.values.length && bindingA.values.every(isAlike);
}

/** Whether every class that gives a key its value does so without `this`, so that the value cannot be tied to it. */
function isMadeWithoutThis(instance: object, key: string): boolean {
  const writers = lineage(classOf(instance))
    .map(classSourceOf)
    .filter(({ defined, assigned }) => defined.includes(key) || assigned.includes(key));
  return writers.length > 0 && writers.every(({ madeWithoutThis }) => madeWithoutThis.has(key));
}
