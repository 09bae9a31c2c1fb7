/**
 * Names what a kind's concretes implement: `declare readonly [contract]?: Market`. A variant may declare it again,
 * with a narrower type.
 */
export const contract: unique symbol = Symbol.for('sealed-kinds.contract');

/** What the concrete of the value `V` implements. */
export type Contract<V> = V extends unknown
  ? typeof contract extends keyof V
    ? NonNullable<V[typeof contract]>
    : unknown
  : never;
