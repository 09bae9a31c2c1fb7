import { IsInt } from 'class-validator';
import { Kind, seal, Variant } from 'sealed-kinds';

let kinds = 0;

/** A ring of states, each with a field, an event and a concrete. Each class has source of its own, as real ones do. */
export function declareRing(size: number) {
  const kind = class Ring {};
  Kind()(kind);
  const classes: Record<string, any> = {};
  const id = kinds++;
  for (let index = 0; index < size; index++) {
    const following = `v${(index + 1) % size}`;
    const source = `/* ${id} */ return class V${index} extends kind {
      type = 'v${index}'; count = ${index};
      next() { return new classes.${following}(); }
    }`;
    const variant = new Function('kind', 'classes', source)(kind, classes);
    IsInt()(variant.prototype, 'count');
    Variant(kind, { concrete: class {}, scope: 'transient', transitions: () => ({ next: classes[following] }) })(
      variant,
    );
    classes[`v${index}`] = variant;
  }
  return { classes, seal: (): any => seal(kind, classes) };
}

/** Uses other kinds first, as a real service has: shared code that has seen one kind only would be flattered. */
export function warmWithOtherKinds(): void {
  for (let round = 0; round < 5; round++) {
    const Rings = declareRing(6).seal();
    const arms = Object.fromEntries(
      Rings.tags.map((tag: string) => [tag, new Function('v', `return v.count + ${round}`)]),
    );
    const matcher = Rings.matcher(arms);
    let state = Rings.decode({ type: 'v0', count: 1 });
    for (let step = 0; step < 2000; step++) {
      state = Rings.decode(Rings.encode(Rings.send(state, 'next')));
      Rings.match(state, arms);
      matcher(state);
      Rings.resolve(state);
    }
  }
}
