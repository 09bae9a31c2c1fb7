type IsAny<T> = 0 extends 1 & T ? true : false;
type Same<A, B> = [A, B, IsAny<A>, IsAny<B>] extends [B, A, IsAny<B>, IsAny<A>] ? true : false;

/** `hasType<number>()(value)` compiles only where the value's type is exactly that. `any` is not a number. */
export const hasType =
  <Expected>() =>
  <Actual>(_actual: Actual, ..._same: Same<Expected, Actual> extends true ? [] : [never]) => {};
