// Not a `unique symbol`, which widens to `symbol` in a table that is written apart from its decorator.
type Stay = symbol & { readonly 'sealed-kinds': 'stay' };

/**
 * The target of an event that keeps a state in its visit: the method returns the same variant, perhaps with new data,
 * and the state's timeouts keep running. On an inner kind it stands for each state's own variant.
 *
 * @example `transitions: () => ({ remind: stay, refund: [stay, Refunded] })`
 */
export const stay: Stay = Symbol.for('sealed-kinds.stay') as Stay;
