import type { AnyClass } from './types.js';

/** Makes a function that works something out about a class once, and remembers it for as long as the class lives. */
export function perClass<T extends NonNullable<unknown>>(workOut: (target: AnyClass) => T): (target: AnyClass) => T {
  const known = new WeakMap<AnyClass, T>();
  return (target) => {
    let answer = known.get(target);
    if (answer === undefined) known.set(target, (answer = workOut(target)));
    return answer;
  };
}
