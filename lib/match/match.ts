import { entryOf } from '../registry/lookup.js';
import type { KindTable } from '../registry/table.js';
import type { AnyFunction, CasesByTag, Instances, Tags } from '../registry/types.js';
import { armFor, type Arms, armsFor, type ArmTable, type Result } from './arms.js';

/** The part of a handle that picks an arm by tag. */
export interface Matching<K, M, D extends string> {
  /**
   * Calls the arm for the value's variant. Every variant that the value may be needs an arm, unless there is a `_`.
   *
   * @example `Orders.match(order, { paid: (paid) => paid.cents, _: () => 0 })`
   */
  match<V extends K, Given extends PropertyKey, A>(
    value: V,
    arms: A & Arms<CasesByTag<M, D, V>, Tags<M>, Given>,
  ): Result<A>;
  /** Checks the arms once and returns a function that matches with them: the fastest form. */
  matcher<Given extends PropertyKey, A>(
    arms: A & Arms<CasesByTag<M, D, Instances<M>>, Tags<M>, Given>,
  ): (value: K) => Result<A>;
}

/** Makes the methods of {@link Matching}. */
export function createMatching(table: KindTable): Record<keyof Matching<object, object, never>, AnyFunction> {
  const call = `match on ${table.name}`;
  return {
    match: (value: unknown, arms: ArmTable) => armFor(arms, entryOf(table, value, 'match').tag, call)(value),
    matcher(arms: ArmTable) {
      const chosen = armsFor(arms, table.tags, `matcher on ${table.name}`);
      return (value: unknown) => chosen[entryOf(table, value, 'matcher').index]!(value);
    },
  };
}
