import { type Data, defineField } from '../support/index.js';

/**
 * Fields that get their value when they are first read, and are ordinary ones from then on. They are accessors and not
 * proxies, which `structuredClone` would refuse.
 */
export class DeferredFields {
  /** By the getter of each field that has been neither read nor set: what is stored for it. */
  private readonly untouched = new Map<unknown, object>();

  constructor(private readonly open: (stored: object) => unknown) {}

  define(holder: Data, key: string, stored: object): void {
    const { untouched, open } = this;
    let value: unknown;
    function settle(given: unknown): void {
      untouched.delete(get);
      value = given;
      // A sealed or frozen holder keeps its accessor.
      const own = Object.getOwnPropertyDescriptor(holder, key);
      if (own?.get === get && own.configurable) Object.defineProperty(holder, key, { value, writable: true });
    }
    function get(): unknown {
      if (untouched.has(get)) settle(open(stored));
      return value;
    }
    function set(this: object, given: unknown): void {
      // Any other receiver has inherited or copied the accessor, and gets a field of its own.
      // On a frozen holder that throws, as assigning to a plain field would.
      if (this === holder && !Object.isFrozen(holder)) settle(given);
      else defineField(this, key, given);
    }
    untouched.set(get, stored);
    Object.defineProperty(holder, key, { get, set, enumerable: true, configurable: true });
  }

  /** What is stored for a field, if it has been neither read nor set. */
  untouchedAt(holder: Data, key: string): object | undefined {
    return this.untouched.get(Object.getOwnPropertyDescriptor(holder, key)?.get);
  }
}
