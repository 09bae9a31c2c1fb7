import { Kind, type KindOptions, seal, stay, Variant } from 'sealed-kinds';

/** A fresh kind with one bare variant for each tag, not yet sealed. Options may depend on the classes. */
export function declareKind(
  variants: Record<string, object | ((classes: Record<string, any>) => object)>,
  options: KindOptions = {},
) {
  const kind = class Shape {};
  Kind(options)(kind);
  const classes: Record<string, any> = Object.fromEntries(
    Object.keys(variants).map((tag) => {
      const variant = class extends kind {};
      return [tag, Object.defineProperty(variant, 'name', { value: tag.charAt(0).toUpperCase() + tag.slice(1) })];
    }),
  );
  for (const [tag, given] of Object.entries(variants)) {
    Variant(kind, typeof given === 'function' ? given(classes) : given)(classes[tag]);
  }
  return { kind, classes, seal: (sealOptions?: object): any => seal(kind, classes, sealOptions) };
}

/**
 * A fresh state machine, not yet sealed. Each event's method returns its first target. The target `'stay'` is `stay`.
 *
 * @example `declareMachine({ a: { initial: true, on: { go: 'b' } }, b: { final: true } })`
 */
export function declareMachine(
  states: Record<string, { on?: Record<string, string | string[]>; [option: string]: unknown }>,
  options?: KindOptions,
) {
  const variants = Object.entries(states).map(([tag, { on = {}, ...rest }]) => {
    const build = (classes: Record<string, any>) => {
      const edges = Object.entries(on).map(
        ([event, to]) => [event, [to].flat().map((name) => (name === 'stay' ? stay : classes[name]))] as const,
      );
      for (const [event, [First]] of edges) {
        Object.defineProperty(classes[tag].prototype, event, {
          value: () => new (First === stay ? classes[tag] : First)(),
          writable: true,
          configurable: true,
        });
      }
      return { ...rest, transitions: () => Object.fromEntries(edges) };
    };
    return [tag, build];
  });
  return declareKind(Object.fromEntries(variants), options);
}
