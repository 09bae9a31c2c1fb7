import type { AnyClass } from './types.js';

/** Makes a function that works something out about an object once, and remembers it for as long as the object lives. */
export function perObject<Key extends object, T extends NonNullable<unknown>>(
  workOut: (key: Key) => T,
): (key: Key) => T {
  const known = new WeakMap<Key, T>();
  return (key) => {
    let answer = known.get(key);
    if (answer === undefined) known.set(key, (answer = workOut(key)));
    return answer;
  };
}

/** The same for a class. */
export const perClass: <T extends NonNullable<unknown>>(workOut: (target: AnyClass) => T) => (target: AnyClass) => T =
  perObject;
