/* eslint-disable @typescript-eslint/no-explicit-any, @typescript-eslint/no-unsafe-function-type --
   Only `any` lets one type stand for every parameter list, and only `Function` for a private constructor. */

/** A class that `new` can be called on. */
export type Class<T = object> = new (...args: any[]) => T;

/** A class that may be abstract. */
export type AbstractClass<T = object> = abstract new (...args: any[]) => T;

/** Any class, even one whose constructor is private or protected. */
export type AnyClass<T = object> = Function & { readonly prototype: T };

/** A function with any parameters. */
export type AnyFunction<Result = unknown> = (...args: any[]) => Result;

/** The instances of a class. */
export type Instance<C> = C extends AbstractClass<infer T> ? T : C extends { readonly prototype: infer T } ? T : never;

/** The union of the instances of a table of variants. */
export type Instances<M> = Instance<M[keyof M]>;

/** What `seal` returns, as far as a decorator or an adapter needs to know it. */
export interface Handle {
  /** The abstract class that was sealed. */
  readonly kind: AnyClass;
  /** The variant classes, by tag. */
  readonly variants: object;
}

/** The union of a sealed kind's variants: `Of<typeof Orders>` is `Draft | Paid | Cancelled`. */
export type Of<S extends { variants: object }> = Instances<S['variants']>;

/** The union of a sealed kind's tags. */
export type TagOf<S extends { variants: object }> = Tags<S['variants']>;

/** The tags of a table of variants. A key written as a number is a tag like any other. */
// Conditional, or the compiler would keep this name, which a consumer's declarations cannot refer to.
export type Tags<M> = M extends unknown ? `${keyof M & (string | number)}` : never;

/**
 * The type `T`, hidden from `emitDecoratorMetadata`. Use it on a decorated field or parameter whose class is defined
 * later, or in a file that imports this one: the emitted metadata would read that class before it exists.
 */
export type Ref<T> = T;

/** The data of a value: its properties without its methods. */
export type Fields<V> = {
  [P in keyof V as P extends symbol ? never : 0 extends 1 & V[P] ? P : V[P] extends AnyFunction ? never : P]: V[P];
};

/** What a value can be: itself where it is narrowed, every variant where it is typed as the kind. */
export type Cases<M, V> = 0 extends 1 & V
  ? Instances<M>
  : [V] extends [M[keyof M]['prototype' & keyof M[keyof M]]]
    ? V
    : Instances<M>;

/** The arguments that every function of a union accepts, given the union of their parameter lists. */
export type SharedArguments<Lists extends unknown[]> = [AcceptedByAll<Lists, Lists>] extends [never]
  ? Callers<Lists> extends (...args: infer Merged) => void
    ? Merged
    : never
  : AcceptedByAll<Lists, Lists>;

type Callers<Lists> = Lists extends unknown[] ? (...args: Lists) => void : never;

type AcceptedByAll<List, Lists> = List extends unknown[]
  ? [Callers<Lists>] extends [(...args: List) => void]
    ? List
    : never
  : never;
