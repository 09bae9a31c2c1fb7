import {
  type AnyClass,
  type Fields,
  type Instance,
  isInstance,
  isObject,
  isPlainObject,
  isSame,
} from '../support/index.js';
import { deepEquals } from '../value/index.js';

type Constant = string | number | boolean | bigint | symbol | null | undefined;
type ComparedWhole = Date | RegExp | ReadonlyMap<unknown, unknown> | ReadonlySet<unknown> | ArrayBufferView;

/** The kind being matched, and its variants. A field typed as that kind is read as their union. */
export interface MatchedKind {
  /** The kind, or `never` where its variants have no tag field. */
  readonly kind: unknown;
  /** The union of its variants. */
  readonly variants: unknown;
}

type AsVariants<T, F extends MatchedKind> = T extends F['kind'] ? (F['kind'] extends T ? F['variants'] : T) : T;

/** Some of the fields of a `T`, each with the pattern that it must fit. */
export type FieldPatterns<T, F extends MatchedKind> = T extends unknown
  ? { readonly [P in keyof Fields<T>]?: Pattern<AsVariants<T[P & keyof T], F>, F> }
  : never;

/** A constant, a class, a whole value, an array of patterns, or field patterns. */
type Pattern<T, F extends MatchedKind> = unknown extends T
  ? Constant | object
  : T extends Constant | ComparedWhole
    ? T
    : T extends readonly (infer Element)[]
      ? readonly Pattern<AsVariants<Element, F>, F>[]
      : AnyClass<T> | FieldPatterns<T, F>;

type KeysOf<T> = T extends unknown ? keyof T : never;
type FieldOf<T, Key> = T extends unknown ? T[Key & keyof T] : never;

/** Refuses the keys of the pattern `P` that are not fields of `T`, which inference alone would let through. */
export type KnownFields<P, T, F extends MatchedKind> = unknown extends T
  ? unknown
  : P extends Constant | ComparedWhole | AnyClass | readonly unknown[]
    ? unknown
    : {
        [Key in keyof P]: Key extends KeysOf<T>
          ? KnownFields<P[Key], AsVariants<FieldOf<T, Key>, F>, F>
          : 'no such field';
      };

/** What is known of a `T` that fits the pattern `P`. */
export type Narrowed<T, P, F extends MatchedKind> = P extends Constant
  ? T & P
  : P extends AnyClass
    ? [Extract<T, P['prototype']>] extends [never]
      ? T & Instance<P>
      : Extract<T, P['prototype']>
    : P extends ComparedWhole
      ? NonNullable<T>
      : P extends readonly unknown[]
        ? T extends readonly (infer Element)[]
          ? T & { readonly [Index in keyof P]: Narrowed<AsVariants<Element, F>, P[Index], F> }
          : never
        : unknown extends T
          ? T
          : T extends object
            ? keyof Fields<P> extends keyof T
              ? WithFields<
                  T,
                  { readonly [Key in keyof Fields<P>]: Narrowed<AsVariants<T[Key & keyof T], F>, P[Key & keyof P], F> }
                >
              : never
            : never;

/** `T` with its fields narrowed, or `never` where one of them cannot fit. */
type WithFields<T, Narrow> = true extends {
  [Key in keyof Narrow]: [Narrow[Key]] extends [never] ? true : false;
}[keyof Narrow]
  ? never
  : T & Narrow;

/** Whether a value fits a pattern. */
export function fits(value: unknown, pattern: unknown): boolean {
  if (typeof pattern === 'function') return value === pattern || isInstance(value, pattern);
  if (!isObject(pattern)) return isSame(value, pattern);
  if (Array.isArray(pattern)) {
    return (
      Array.isArray(value) && value.length === pattern.length && pattern.every((part, at) => fits(value[at], part))
    );
  }
  if (!isPlainObject(pattern)) return deepEquals(value, pattern);
  return isObject(value) && Object.keys(pattern).every((key) => fits(Reflect.get(value, key), pattern[key]));
}
