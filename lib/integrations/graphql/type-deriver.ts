import type { AnyClass } from '../../support/index.js';
import { addType, beforeNextSchema, type DerivedType } from './nest-metadata.js';

/**
 * Derives the types of one side, each once. A kind's error is thrown only when a schema refers to that kind, since all
 * applications in a process share these types.
 */
export class TypeDeriver {
  private readonly references = new Map<AnyClass, object>();
  private readonly failures = new Map<object, unknown>();
  /** The types begun for the current kind, which are dropped if it fails. */
  private staged = new Map<AnyClass, DerivedType | undefined>();

  /** Derives the types that a kind or a field needs for the next schema. Either all of them are added, or none is. */
  schedule(subject: object, derive: () => void): void {
    beforeNextSchema(() => {
      this.staged = new Map();
      try {
        derive();
        for (const type of this.staged.values()) if (type) addType(type);
      } catch (error) {
        for (const target of this.staged.keys()) this.references.delete(target);
        this.failures.set(subject, error);
      }
    });
  }

  /** Throws what went wrong with a kind or a field, if anything did. */
  check(subject: object): void {
    if (this.failures.has(subject)) throw this.failures.get(subject);
  }

  /** The object by which Nest refers to a class's type. `derive` runs on first use, and may come back to the same class. */
  refer(target: AnyClass, reference: object, derive: () => DerivedType | undefined): object {
    const known = this.references.get(target);
    if (known) return known;
    this.references.set(target, reference);
    this.staged.set(target, undefined).set(target, derive());
    return reference;
  }
}
