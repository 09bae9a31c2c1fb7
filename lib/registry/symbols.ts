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

/**
 * Names what a kind's guards are told about the caller: `declare readonly [moveContext]?: { role: Role }`.
 * It must be plain JSON, since a store's jobs carry it.
 */
export const moveContext: unique symbol = Symbol.for('sealed-kinds.moveContext');

/** The context that the kind `K` declares, or `unknown` where it declares none. */
export type ContextOf<K> = K extends unknown
  ? typeof moveContext extends keyof K
    ? Exclude<K[typeof moveContext], undefined>
    : unknown
  : never;

// Not a `unique symbol`, which widens to `symbol` in a table that is written apart from its decorator.
type Stay = symbol & { readonly 'sealed-kinds': 'stay' };

/**
 * The target of an event that does not leave the state: the method returns the same variant, perhaps with new data,
 * and the state's timeouts keep running. On an inner kind it stands for each state's own variant, so give the method
 * the return type `this`.
 *
 * @example `transitions: () => ({ remind: stay, refund: [stay, Refunded] })`
 */
export const stay: Stay = Symbol.for('sealed-kinds.stay') as Stay;
