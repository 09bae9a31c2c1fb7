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

/**
 * The type `T`, hidden from `emitDecoratorMetadata`. Use it on a decorated field or parameter whose class is defined
 * later, or in a file that imports this one: the emitted metadata would read that class before it exists.
 */
export type Ref<T> = T;

/** The data of a value: its properties without its methods. */
export type Fields<V> = {
  [P in keyof V as P extends symbol ? never : 0 extends 1 & V[P] ? P : V[P] extends AnyFunction ? never : P]: V[P];
};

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

/** Takes a `T` while `V` is a type parameter, which leaves the index unresolved. For any other `V` it is `Otherwise`. */
export type IfGeneric<V, T, Otherwise = never> = {
  [generic: string]: T | Otherwise;
  known: Otherwise;
}[[V] extends [unknown] ? 'known' : string];

/** `T`, but `Otherwise` while `V` still depends on a type parameter, which leaves the index unresolved. */
export type OnceKnown<V, T, Otherwise> = ({ [generic: string]: Otherwise } & { known: T })[[V] extends [unknown]
  ? 'known'
  : string];

/**
 * `Expected`, or the `Complaint` alone where there is one, so that the compiler's message shows nothing else. A
 * complaint only words a refusal: `Expected` must refuse the same values.
 */
export type OrComplaint<Expected, Complaint> = [Complaint] extends [never]
  ? Expected
  : OnceKnown<Complaint, Complaint, Expected>;
