/** A class named before its module has loaded. Made by {@link lazy}. */
export interface Lazy<C> {
  /** Reads the class. */
  readonly load: () => C;
}

/**
 * Names a class without reading it yet, so that a variant and its concrete may import each other.
 *
 * @example `@Variant(Exchange, { concrete: lazy(() => BinanceMarket) })`
 */
export function lazy<C>(load: () => C): { readonly load: () => C } {
  return Object.freeze({ load });
}

/** Whether a decorator's option was given through {@link lazy}. */
export function isLazy<C>(reference: C | Lazy<C>): reference is Lazy<C> {
  return typeof reference === 'object' && typeof (reference as Partial<Lazy<C>> | null)?.load === 'function';
}

/** The class behind an option that may be lazy. */
export function loadIfLazy<C>(reference: C | Lazy<C>): C {
  return isLazy(reference) ? reference.load() : reference;
}
