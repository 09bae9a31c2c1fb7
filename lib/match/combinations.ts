import { MatchError } from '../registry/errors.js';
import type { AnyFunction, Handle, Instance } from '../registry/types.js';
import { describe, quote } from '../registry/wording.js';
import { type ArmTable, type Exhaustive, findArm, type NoStrays } from './arms.js';
import { isObject } from './shapes.js';

type Twins<Value, V> = Value extends V ? (V extends Value ? Value : never) : never;

/** One variant, with the type arguments that the value gives it. A sibling that merely fits its shape is left out. */
type CaseOf<Value, C> = [Twins<Value, C['prototype' & keyof C]>] extends [never]
  ? Instance<C>
  : Twins<Value, C['prototype' & keyof C]>;

type Below<Kinds, Chosen extends unknown[], Open extends unknown[], Out> =
  ((...values: [...Chosen, ...Open]) => Out) | ProductArms<Kinds, Chosen, Open, Out>;

/**
 * The arms for the first of `Kinds`. It types them and demands none: {@link ProductChecks} does that.
 *
 * @typeParam Chosen - The variants that the levels above have chosen.
 * @typeParam Open - What the values of `Kinds` may be.
 */
export type ProductArms<Kinds, Chosen extends unknown[], Open, Out> = [Kinds, Open] extends [
  readonly [infer First extends Handle, ...infer Rest],
  [infer Value, ...infer StillOpen],
]
  ? {
      [T in keyof First['variants']]?: Below<Rest, [...Chosen, CaseOf<Value, First['variants'][T]>], StillOpen, Out>;
    } & {
      _?: Below<Rest, [...Chosen, Value], StillOpen, Out>;
    }
  : never;

/** Demands, at every level of the arms `A`, all tags or a `_`, and no other key. */
export type ProductChecks<Kinds, A> = Kinds extends readonly [infer First extends Handle, ...infer Rest]
  ? [Extract<A, AnyFunction>] extends [never]
    ? { [T in keyof A]: ProductChecks<Rest, A[T]> } & Exhaustive<
        keyof First['variants'],
        keyof First['variants'],
        keyof A
      > &
        NoStrays<keyof First['variants'], keyof A>
    : unknown
  : unknown;

/** What any of the nested arms returns. */
export type ProductResult<A> = A extends AnyFunction<infer R> ? R : { [T in keyof A]-?: ProductResult<A[T]> }[keyof A];

/** Follows the tags through nested arms to a function. */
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
