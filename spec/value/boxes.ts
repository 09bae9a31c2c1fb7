import { Kind, seal, Variant } from 'sealed-kinds';
import { Paid } from '../support/orders';

@Kind()
abstract class Holder {}
@Variant(Holder)
export class Box extends Holder {
  readonly type = 'box';
  label = 'default';
  constructor(public content: any = undefined) {
    super();
  }
  get size() {
    return 1;
  }
  open() {}
}
@Variant(Holder)
export class Crate extends Holder {}
@Variant(Holder)
export class Chest extends Holder {}
@Variant(Holder, { fallback: true })
class Other extends Holder {}
export const Holders = seal(Holder, { box: Box, crate: Crate, chest: Chest, other: Other });

class Point {
  constructor(readonly x: number) {}
}
export class Counter {
  #count = 1;
  step = 1;
  next() {
    return this.#count + this.step;
  }
}
class Tagged {
  readonly [Symbol.toStringTag] = 'Tagged';
  constructor(readonly digits: number = 0) {}
}
export const same = (a: unknown, b: unknown) => Holders.equals(new Box(a), new Box(b));

/** Each makes data that equals no other's. */
export const contents: (() => unknown)[] = [
  ...[0, 1, NaN, '1', 1n, null, true].map((constant) => () => constant),
  () => [],
  () => [1, [2]],
  () => [1, [3]],
  () => [undefined],
  () => ({}),
  () => ({ x: 1 }),
  () => ({ x: 1, y: 2 }),
  () => JSON.parse('{"__proto__":{"x":1}}'),
  () => ({ constructor: 1 }),
  () => new Point(1),
  () => new Point(2),
  () => new Tagged(1),
  () => new Tagged(2),
  () => new Paid(1),
  () => new Crate(),
  () => new Chest(),
  () => new Date(1),
  () => new Date(NaN),
  () => new Map(),
  () => new Map([['a', [1]]]),
  () => new Map([['a', [2]]]),
  () => new Map([['a', undefined]]),
  () => new Map([['b', undefined]]),
  () => new Map([[{ id: 1 }, 1]]),
  () => new Map([[{ id: 1 }, 2]]),
  () => new Set(),
  () => new Set([1]),
  () => new Set([[1], [1], [2]]),
  () => new Set([[1], [2], [2]]),
  () => new Float32Array([1, NaN]),
  () => new Float32Array([1]),
  () => new Float64Array([1]),
  () => Buffer.from('ab'),
  () => Buffer.from('ac'),
  () => new Uint8Array([7]).buffer,
  () => new Uint8Array([8]).buffer,
  () => new DataView(new Uint8Array([1, 2, 3]).buffer, 1, 1),
  () => new DataView(new Uint8Array([1, 2, 3]).buffer, 2, 1),
  () => /a/g,
  () => /a/i,
  () => new URL('https://example.com/a'),
  () => new URL('https://example.com/b'),
  () => new URLSearchParams('a=1'),
];
