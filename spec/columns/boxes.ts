import { columns, Kind, make, seal, Variant } from 'sealed-kinds';

/**
 * A kind whose one variant has a field `held`, declared as a test needs it, and a counter `count`. Its event `change`
 * takes a function that gives the next value of `held`, and `count` changes nothing else.
 */
export function boxOf(...decorators: any[]) {
  @Kind()
  abstract class Box {}
  @Variant(Box, { transitions: () => ({ change: Full, tick: Full }) })
  class Full extends Box {
    held: any;
    count = 0;
    change(next: (held: any) => unknown): Full {
      return make(Full, { held: next(this.held), count: this.count });
    }
    tick(): Full {
      return make(Full, { held: this.held, count: this.count + 1 });
    }
  }
  for (const decorate of decorators) decorate(Full.prototype, 'held');
  const Boxes = seal(Box, { full: Full });
  const BoxColumns = columns(Boxes, { tag: 'status', fields: { held: 'held', count: 'count' } });
  return { Boxes, BoxColumns, full: (held: unknown) => make(Full, { held }) };
}

/** What the compiler emits for a decorated field of this type. */
export const emitted = (type: unknown) => Reflect.metadata('design:type', type);
