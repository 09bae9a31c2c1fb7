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
