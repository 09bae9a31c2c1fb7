import { errorOf, type DecodeRun } from '../codec-runtime/index.js';
import type { Shape } from '../model/index.js';
import type { KindTable, OwnVariant, VariantOf } from '../registry/index.js';
import { openStored } from './from-stored.js';
import { toStored } from './to-stored.js';

/** The part of a handle that writes and reads the stored form. */
export interface Storing<K, M> {
  /**
   * Gives JSON for a column or a job, with every field. Throws an `EncodeError` where it could not come back.
   *
   * To check that, it may call the constructor or `create`. It also refuses a scalar whose JSON its own `decode` would
   * refuse, a subclass of a built-in class, a decorated accessor over a `#private` field, and a subclass of a variant
   * that hides a field with its own `@Exclude`.
   */
  // eslint-disable-next-line @typescript-eslint/no-explicit-any -- Only `any` fits each client's own type for JSON.
  toStored<V>(value: OwnVariant<V, K, M, K>): Record<string, any>;
  /** Restores a stored value, and with `validate` refuses one that contradicts a validator or a declared type. */
  fromStored(stored: unknown, options: { validate?: boolean }): VariantOf<K, M>;
  /**
   * Restores what `toStored` gave, in this or an earlier release, through the kind's upgrades. No validator runs.
   *
   * It also opens plain JSON. There, a number is never read as a date, since it could be seconds or milliseconds. Text
   * in the form of a date opens as one in a field that may hold a date, unless the field is also declared as text or
   * has a `@Transform`. An upgrade step still sees that text. A `@Type` function must not change the `object` that it is
   * given, whose parts other such functions see too.
   *
   * A key that no field declares is kept, but not encoded. `make` recognises such a key in a spread by its name and
   * value, or by its name alone once the process has seen 100,000 values. `hideUndeclaredKeys` needs neither.
   */
  fromStored(stored: unknown): VariantOf<K, M>;
}

/**
 * Makes the methods of {@link Storing}.
 *
 * @param validate - Runs the validators on a built value. It comes from the JSON feature, which this one may not import.
 */
export function createStoring(
  table: KindTable,
  validate: (value: unknown, shape: Shape) => DecodeRun,
): Record<keyof Storing<object, object>, unknown> {
  return {
    toStored: (value: unknown) => toStored(table, value),
    fromStored(stored: unknown, options?: { validate?: boolean }) {
      const { value } = openStored(table, stored, options?.validate);
      const run = options?.validate ? validate(value, { is: 'kind', table }) : undefined;
      if (run?.count) throw errorOf(run, `The stored value is not a valid ${table.name}.`, 'STORED_INVALID');
      return value;
    },
  };
}
