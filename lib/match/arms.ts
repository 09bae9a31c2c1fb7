import { MatchError } from '../registry/errors.js';
import type { AnyClass, AnyFunction } from '../registry/types.js';
import { asKey, describe, didYouMean, quote, quoteAll } from '../registry/wording.js';

/** An object of arms, as it is at run time. */
export type ArmTable = Readonly<Record<string, unknown>>;

/** The type of an arm whose key is no tag. The compiler shows its name. */
export interface NoSuchTag<Key> {
  /** Exists only for the compiler. */
  readonly 'is not one of the tags': Key;
}

/** A key as text, so that `404` and `'404'` are one tag. */
export type Text<Key> = `${Key & (string | number)}`;

type Remaining<Keys, Given> = Keys extends unknown ? (Text<Keys> extends Text<Given> ? never : Keys) : never;

/** The arms that a call lacks. The compiler shows their names. */
export type MissingArms<Tags extends PropertyKey> = { [Tag in Tags]: AnyFunction };

type BuiltIn = keyof typeof Object.prototype;

/** Every object has a `toString`, so the lack of such an arm needs a property of its own to show. */
type Demand<Tags extends PropertyKey> = [Tags & BuiltIn] extends [never] ? MissingArms<Tags> : { 'missing arms': Tags };

/** Demands the arms for the `Possible` tags that are not among the keys `Given`, unless `_` is. */
export type Exhaustive<Known, Possible, Given> = '_' extends Given
  ? unknown
  : [Known] extends [Given]
    ? unknown
    : Demand<Remaining<Possible, Given> & PropertyKey>;

/** Refuses the keys in `Given` that are neither `Known` nor `_`. */
export type NoStrays<Known, Given> = [Given] extends [Known | '_']
  ? unknown
  : { [Key in Given & (string | number) as Text<Key> extends Text<Known> | '_' ? never : Key]: NoSuchTag<Key> };

/**
 * One arm for each `Possible` case of `ByTag`, or some arms and `_`. `Given` is inferred from the keys before any arm
 * is typed, which is how `_` learns what remains. `Known` is `keyof ByTag`, given apart because the compiler would
 * work it out again for every arm.
 */
export type Arms<ByTag, Known, Possible, Given extends PropertyKey, Wanted = unknown> = NoInfer<
  Exhaustive<Known, Possible, Given> &
    TypedArms<ByTag, Hint<Wanted>> & {
      _?: (rest: Rest<ByTag, Remaining<Known, Given>, Possible>) => Hint<Wanted>;
    } & NoStrays<Known, Given>
> &
  Record<Given, object>;

// Every object has a `constructor` and a `valueOf`, which must not be taken for ill-typed arms.
type TypedArms<ByTag, Out> = {
  [T in keyof ByTag]?: ((value: ByTag[T]) => Out) | (T extends BuiltIn ? AnyClass<unknown> : never);
};

type Rest<ByTag, Keys, Possible> = Keys extends keyof ByTag
  ? Text<Keys> extends Text<Possible>
    ? ByTag[Keys]
    : never
  : never;

/** What any of the arms returns. */
export type Result<A> = [A[keyof A]] extends [AnyFunction<infer R>] ? R : never;

/** Any type at all, yet one under which an arm's `'low'` stays `'low'` where the caller expects that. */
// eslint-disable-next-line @typescript-eslint/no-empty-object-type -- `unknown` would swallow `Wanted`.
export type Hint<Wanted> = Wanted | {} | null | undefined | void;

/** The result of a match. It names `Wanted` only so that the compiler infers that from the place of the call. */
export type Answer<Given, Wanted> = [Given] extends [unknown] ? Given : Wanted;

const BUILT_IN = new Set(Object.getOwnPropertyNames(Object.prototype));

/** Whether every object has a property of this name. */
export function isBuiltIn(key: string): boolean {
  return BUILT_IN.has(key);
}

/** The arm under a key, else the `_` arm. What every object inherits, such as `constructor`, is not an arm. */
export function findArm(arms: ArmTable, key: string): unknown {
  return (BUILT_IN.has(key) && !Object.hasOwn(arms, key) ? undefined : arms[key]) ?? arms._;
}

/**
 * Makes a function that finds the arm for the key at an index, and throws where there is none.
 *
 * @param call - The call and its subject, for the message: `match on Order`.
 */
export function armFinder(keys: readonly string[], call: string): (arms: ArmTable, index: number) => AnyFunction {
  const ordinaryKeys = keys.map((key) => (BUILT_IN.has(key) ? undefined : key));
  return (arms, index) => {
    const key = ordinaryKeys[index];
    const arm = key === undefined ? undefined : (arms?.[key] ?? arms?._);
    return typeof arm === 'function' ? (arm as AnyFunction) : armFor(arms, keys[index] as string, call);
  };
}

function armFor(arms: ArmTable, key: string, call: string): AnyFunction {
  if (typeof arms !== 'object' || arms === null) {
    throw new MatchError('ARM_INVALID', `${call} needs an object of arms but was given ${describe(arms)}.`);
  }
  const arm = findArm(arms, key);
  if (typeof arm === 'function') return arm as AnyFunction;
  if (arm === undefined) throw missingArms([key], call);
  throw new MatchError(
    'ARM_INVALID',
    `In ${call}, the arm for ${quote(key)} is ${describe(arm)}. Make it a function: \`${asKey(key)}: () => …\`.`,
  );
}

/** The function for each key, in order. Throws where one is missing, or where an arm has no such key. */
export function armsFor(arms: ArmTable, keys: readonly string[], call: string): AnyFunction[] {
  if (typeof arms === 'object' && arms !== null) {
    const known = new Set(keys).add('_');
    for (const key of Object.keys(arms)) if (!known.has(key)) throw strayArm(key, keys, call);
    const missing = keys.filter((key) => findArm(arms, key) === undefined);
    if (missing.length > 0) throw missingArms(missing, call);
  }
  return keys.map((key) => armFor(arms, key, call));
}

/** The error for cases that no arm takes. */
export function missingArms(keys: readonly string[], call: string, otherwise = 'a `_` arm'): MatchError {
  return new MatchError(
    'ARM_MISSING',
    `${call} has no arm for ${quoteAll(keys)}. Add what is missing, or ${otherwise}.`,
  );
}

/** The error for an arm that no case has. */
export function strayArm(key: string, keys: readonly string[], call: string): MatchError {
  const cure = didYouMean(key, keys) || ` The cases are ${quoteAll(keys)}.`;
  return new MatchError('ARM_UNKNOWN', `${call} has an arm for ${quote(key)}, which is not one of its cases.${cure}`);
}
