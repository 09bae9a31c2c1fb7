import type { AnyClass, AnyFunction, OnceKnown } from '../support/index.js';

/** The type of an arm whose key is no tag. The compiler shows its name. */
export interface NoSuchTag<Key> {
  /** Exists only for the compiler. */
  readonly 'is not one of the tags': Key;
}

/** A key as text, so that `404` and `'404'` are one tag. */
export type Text<Key> = `${Key & (string | number)}`;

/** The `Keys` that are not among those `Given`. */
export type Remaining<Keys, Given> = Keys extends unknown ? (Text<Keys> extends Text<Given> ? never : Keys) : never;

type BuiltIn = keyof typeof Object.prototype;

/** The arms that a call lacks. The compiler shows their names. */
// Any other key is allowed, or the compiler would blame the arms that are there.
export type MissingArms<Tags extends PropertyKey> = {
  [Tag in Tags | (string & {})]: Tag extends Tags ? AnyFunction : unknown;
};

/** Every object has a `toString`, so the lack of such an arm needs a property of its own to show. */
type Demand<Tags extends PropertyKey> = [Tags & BuiltIn] extends [never]
  ? MissingArms<Tags>
  : { 'missing arms': Tags; [arm: string]: unknown };

/**
 * `Complete` where the keys `Given` of the arms `A` hold `_` or every `Possible` tag. Otherwise it is the missing arms
 * alone, so that the compiler's message shows nothing else.
 */
export type Exhaustive<Known, Possible, Given, Complete = unknown, A = object> = '_' extends Given
  ? Complete
  : [Known] extends [Given]
    ? Complete
    : NeedsArmsFor<Exclude<Known, Given>, Possible, Given, Complete, A>;

/** The compiler shows this name, and the tags `_Left` without an arm, where a value's type is a type parameter. */
// eslint-disable-next-line @typescript-eslint/no-unused-vars -- it is there to be shown
type NeedsArmsFor<_Left, Possible, Given, Complete, A> = [Remaining<Possible, Given | '_'>] extends [never]
  ? Complete
  : OnceKnown<
      Given,
      IsFirstCheck<A, Given> extends true ? Complete : Demand<Remaining<Possible, Given | '_'> & PropertyKey>,
      never
    >;

/**
 * The compiler checks a call twice: before it has typed the arms' parameters and inferred `A`, and after. The first
 * check has to pass, or the parameters would have no types while an arm is missing. `A` is `never` where the arms come
 * from a generic call, such as `Object.freeze`, that is still being inferred.
 */
type IsFirstCheck<A, Given> = [A] extends [never]
  ? true
  : [Given] extends [never]
    ? false
    : unknown extends A
      ? true
      : false;

/** Refuses the keys in `Given` that are neither `Known` nor `_`. */
export type NoUnknownArms<Known, Given> = [Given] extends [Known | '_']
  ? unknown
  : { [Key in Given & (string | number) as Text<Key> extends Text<Known> | '_' ? never : Key]: NoSuchTag<Key> };

/**
 * Types the arms for the cases of `ByTag`, and demands none. `Given` is inferred from the keys before any arm
 * is typed, which is how `_` learns what remains. `Known` is `keyof ByTag`, given apart because the compiler would
 * work it out again for every arm.
 */
export type Arms<ByTag, Known, Possible, Given extends PropertyKey, Wanted> = NoInfer<
  TypedArms<ByTag, Hint<Wanted>> & {
    _?: (rest: Rest<ByTag, Remaining<Known, Given>, Possible>) => Hint<Wanted>;
  } & NoUnknownArms<Known, Given>
>;

// Every object has a `constructor` and a `valueOf`, which must not be taken for ill-typed arms.
type TypedArms<ByTag, Out> = {
  [T in keyof ByTag]?: ((value: ByTag[T]) => Out) | (T extends BuiltIn ? AnyClass<unknown> : never);
};

/** The `Keys` that are `Possible`. */
export type Among<Keys, Possible> = Keys extends unknown ? (Text<Keys> extends Text<Possible> ? Keys : never) : never;

/**
 * The tags that a `_` arm may get: those `Left` that are `Possible`. `'_'` in `Possible` means that the tags were only
 * inferred from shapes. If that leaves none, the arm gets all of `Left` and not `never`, so that it can still read its
 * value.
 */
export type RestTags<Left, Possible> = [Among<Left, Possible>] extends [never]
  ? '_' extends Possible
    ? Left
    : never
  : Among<Left, Possible>;

type Rest<ByTag, Left, Possible, Keys = Left> = Keys extends keyof ByTag
  ? Keys extends RestTags<Left, Possible>
    ? ByTag[Keys]
    : never
  : never;

/** What any of the arms returns. */
export type Result<A> = [A] extends [Record<keyof A, AnyFunction<infer R>>] ? R : never;

/** Accepts any return type, but keeps a literal such as `'low'` from widening where the caller expects that literal. */
// eslint-disable-next-line @typescript-eslint/no-empty-object-type -- `unknown` would swallow `Wanted`.
export type Hint<Wanted> = Wanted | {} | null | undefined | void;

/** The result of a match. It names `Wanted` only so that the compiler infers that from the place of the call. */
export type Answer<Given, Wanted> = [Given] extends [unknown] ? Given : Wanted;

/** Where the compiler infers the keys of the arms. A `Record` would cost it an instantiation for each arm. */
export type ArmKeys<Keys extends PropertyKey> = { [Key in Keys]: object };
