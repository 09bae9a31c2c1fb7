import { Kind, OneOf, seal, Variant } from 'sealed-kinds';

@Kind()
export abstract class Nat {
  abstract readonly type: string;
}

@Variant(Nat)
export class Zero extends Nat {
  readonly type = 'zero';
}

@Variant(Nat, { create: ({ previous }) => new Succ(previous) })
export class Succ<N extends Nat = Nat> extends Nat {
  readonly type = 'succ';
  @OneOf(() => Nat) readonly previous: N;
  constructor(previous: N) {
    super();
    this.previous = previous;
  }
}

export const Nats = seal(Nat, { zero: Zero, succ: Succ });

/** Addition, on types. */
export type Add<A extends Nat, B extends Nat> = A extends Succ<infer N> ? Succ<Add<N, B>> : A extends Zero ? B : Nat;

/** Addition, on values. The compiler cannot follow a recursive type through a body, so the overload states it. */
export function add<A extends Nat, B extends Nat>(a: A, b: B): Add<A, B>;
export function add(a: Nat, b: Nat): Nat {
  return Nats.fold<Nat>(a, { zero: () => b, succ: (_, { previous }) => new Succ(previous) });
}

export function count(nat: Nat): number {
  return Nats.fold<number>(nat, { zero: () => 0, succ: (_, { previous }) => previous + 1 });
}
