import {
  armFinder,
  armsFor,
  type ArmTable,
  entryOf,
  findArm,
  type Instances,
  type KindTable,
  type OwnVariant,
} from '../registry/index.js';
import { type AnyFunction, describe, type Instance, isObject, MatchError, quote } from '../support/index.js';
import type { Answer, ArmKeys, Arms, Exhaustive, NoUnknownArms, Result } from './arms.js';
import type { CasesByTag, TagsIn } from './cases.js';
import type { PossibleTags } from './mirrors.js';
import { generateMatch, generateMatcher } from './switch.js';

/** The part of a handle that picks an arm by tag. */
export interface Matching<K, M, D extends string> {
  /**
   * Calls the arm for the value's variant. Every variant that the value may be needs an arm, unless there is a `_`.
   *
   * The compiler knows an inner kind by its members, so a value of one that adds no member needs every arm. A constant
   * in an async arm needs `as const` to keep its literal type.
   *
   * @example `Orders.match(order, { paid: (paid) => paid.cents, _: () => 0 })`
   */
  match<V extends K, Given extends PropertyKey, A, Wanted>(
    value: OwnVariant<V, K, M>,
    // Always true. The compiler waits until it knows `Given`, and then works the type out once, not for each arm.
    arms: [Given] extends [unknown]
      ? Exhaustive<
          keyof M,
          TagsIn<M, D, V>,
          Given,
          Arms<CasesByTag<M, D, V>, keyof M, TagsIn<M, D, V>, Given, Wanted> & ArmKeys<Given> & A,
          A
        >
      : never,
  ): Answer<Result<A>, Wanted>;
  /** Checks the arms once and returns a function that matches with them: the fastest form. */
  matcher<Given extends PropertyKey, A, Wanted>(
    arms: Exhaustive<
      keyof M,
      keyof M,
      Given,
      Arms<CasesByTag<M, D, Instances<M>>, keyof M, keyof M, Given, Wanted> & ArmKeys<Given> & A,
      A
    >,
  ): <V>(value: OwnVariant<V, K, M, K>) => Answer<Result<A>, Wanted>;
  /**
   * Like `matcher`, but the result's type follows the argument's: the run-time twin of a {@link Total} table.
   *
   * @example `const not = Bools.total<Not>({ yes: () => new No(), no: () => new Yes() })`
   */
  total<Table extends Record<keyof M, unknown>>(
    arms: { [T in keyof Table]: (value: Instance<M[T & keyof M]>) => Table[T] } & NoInfer<
      NoUnknownArms<keyof M, keyof Table>
    >,
  ): <V extends K>(
    value: OwnVariant<V, K, M>,
  ) => Table[([D] extends [never] ? PossibleTags<M, V> : TagsOfValue<M, D, V>) & keyof Table];
}

type TagsOfValue<M, D extends string, V> = V[D & keyof V] & keyof M;

/**
 * A function from variants to types, written as a table by tag. It compiles only with exactly the kind's tags.
 *
 * @example `type Not = Total<typeof Bools, { yes: No; no: Yes }>`
 */
export type Total<
  S extends { variants: object },
  Table extends Record<keyof S['variants'], unknown> & Record<Exclude<keyof Table, keyof S['variants']>, never>,
> = Table;

/** Makes the methods of {@link Matching}. */
export function createMatching(table: KindTable): Record<keyof Matching<object, object, never>, AnyFunction> {
  const armAt = armFinder(table.tags, `match on ${table.name}`);
  const matcher = (arms: ArmTable): AnyFunction =>
    generateMatcher(table, armsFor(arms, table.tags, `matcher on ${table.name}`));
  return {
    match: generateMatch(table, (value: unknown, arms: ArmTable) =>
      armAt(arms, entryOf(table, value, 'match').index)(value),
    ),
    matcher,
    total: matcher,
  };
}

/** Finds the arm of a product's `match`, by following one tag at each level of the nested arms. */
export function matchCombination(tags: readonly string[], arms: unknown, name: string): AnyFunction {
  let level = arms;
  for (const tag of tags) if (isObject(level)) level = findArm(level as ArmTable, tag);
  if (typeof level === 'function') return level as AnyFunction;
  const combination = tags.map(quote).join(' with ');
  if (level === undefined) {
    throw new MatchError(
      'ARM_MISSING',
      `match on ${name} has no arm for ${combination}. Add one, or \`_\` at that level.`,
    );
  }
  throw new MatchError(
    'ARM_INVALID',
    `In match on ${name}, the arm for ${combination} is ${describe(level)}. Make it a function.`,
  );
}
