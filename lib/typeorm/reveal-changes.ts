/**
 * Makes a function that marks a loaded value, so that `save` notices every change to it.
 *
 * `save` skips a `jsonb` column whose value looks like the one that it has just loaded, and its comparison misses
 * milliseconds and the object keys of a `Map`. It has no hook, but it does compare the two values' `prototype`
 * properties: so a loaded value gets a hidden one that reads as its stored text.
 */
export function revealChanges(toStored: (value: object) => unknown): (loaded: object) => object {
  const descriptor: PropertyDescriptor = {
    configurable: true,
    get(this: object) {
      return JSON.stringify(toStored(this));
    },
  };
  return (loaded) => {
    if (!('prototype' in loaded)) Reflect.defineProperty(loaded, 'prototype', descriptor);
    return loaded;
  };
}
