import { Kind, seal, Variant } from 'sealed-kinds';

@Kind({ name: 'Result' })
abstract class AnyResult {
  abstract readonly type: string;
}

@Variant(AnyResult, { create: ({ value }) => new Ok(value) })
export class Ok<T> extends AnyResult {
  readonly type = 'ok';
  constructor(readonly value: T) {
    super();
  }
}

@Variant(AnyResult, { create: ({ error }) => new Err(error) })
export class Err<E> extends AnyResult {
  readonly type = 'err';
  constructor(readonly error: E) {
    super();
  }
}

export const Results = seal(AnyResult, { ok: Ok, err: Err });

/** A generic kind is the union of its generic variants. Arms keep the type arguments. */
export type Result<T, E> = Ok<T> | Err<E>;

export function map<T, U, E>(result: Result<T, E>, change: (value: T) => U): Result<U, E> {
  return Results.match(result, { ok: ({ value }) => new Ok(change(value)), err: (err) => err });
}
