import { runInNewContext } from 'node:vm';
import fc from 'fast-check';
import { Kind, seal, Variant } from 'sealed-kinds';
import { expectFault } from '../support/errors';
import { Add, call, type Expr, Exprs, Num } from '../support/expressions';
import { Draft, Orders, Paid } from '../support/orders';

@Kind()
abstract class Holder {}
@Variant(Holder)
class Box extends Holder {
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
class Crate extends Holder {}
@Variant(Holder)
class Chest extends Holder {}
@Variant(Holder, { fallback: true })
class Other extends Holder {}
const Holders = seal(Holder, { box: Box, crate: Crate, chest: Chest, other: Other });

class Point {
  constructor(readonly x: number) {}
}
class Counter {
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
const same = (a: unknown, b: unknown) => Holders.equals(new Box(a), new Box(b));

/** Each makes data that equals no other's. */
const contents: (() => unknown)[] = [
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

describe('equals', () => {
  it('holds for the same data and for no other', () => {
    const verdicts = contents.map((left) => contents.flatMap((right, index) => (same(left(), right()) ? [index] : [])));
    expect(verdicts).toEqual(contents.map((_, index) => [index]));
  });

  it('tells variants of one shape apart, and counts a subclass as its variant', () => {
    expect(Holders.equals(new Crate(), new Chest())).toBe(false);
    expect(Holders.equals(new Crate(), new (class extends Crate {})())).toBe(true);
  });

  it('ignores the order of keys, sets and maps, and a field that is undefined', () => {
    expect(same({ a: 1, b: 2, c: undefined }, { b: 2, a: 1, d: undefined })).toBe(true);
    expect(same(new Set([1, [2], [3]]), new Set([[3], [2], 1]))).toBe(true);
    expect(
      same(
        new Map([
          ['a', 1],
          ['b', 2],
        ]),
        new Map([
          ['b', 2],
          ['a', 1],
        ]),
      ),
    ).toBe(true);
  });

  it('compares values from another realm', () => {
    expect(
      same(runInNewContext('[{ at: new Date(1) }, new Map([[1, 2]])]'), [{ at: new Date(1) }, new Map([[1, 2]])]),
    ).toBe(true);
  });

  it('compares errors by class, message and fields, and what it cannot see into by identity', () => {
    const coded = (code: number) => Object.assign(new Error('a'), { code });
    const promise = Promise.resolve();
    expect([same(coded(1), coded(1)), same([promise], [promise])]).toEqual([true, true]);
    expect([same(coded(1), coded(2)), same(new Error('a'), new Error('b'))]).toEqual([false, false]);
    expect([same(new Error('a'), new (class extends Error {})('a')), same(promise, Promise.resolve())]).toEqual([
      false,
      false,
    ]);
  });

  it('forgets what it concluded from a pairing that failed', () => {
    const ring = (mark: number) => {
      const head: any = { tail: {}, mark };
      head.tail.head = head;
      return head;
    };
    const [a1, a2, b1, b2] = [ring(1), ring(2), ring(1), ring(2)];
    // Trying a1 against b2 finds their tails equal on the assumption that the heads are, which then fails.
    expect(same([new Set([a1, a2]), a1.tail], [new Set([b2, b1]), b2.tail])).toBe(false);
    expect(same([new Set([a1, a2]), a1.tail], [new Set([b2, b1]), b1.tail])).toBe(true);
  });

  it('tells fallbacks apart by the tag that they came in with, which copies keep', () => {
    const [drum, keg] = [Holders.decode({ type: 'drum' }), Holders.decode({ type: 'keg' })];
    expect([Holders.equals(drum, keg), Holders.equals(drum, Holders.clone(drum))]).toEqual([false, true]);
    expect(Holders.rawTagOf(Holders.with(drum, {}))).toBe('drum');
  });

  it('counts the input that no field could hold, which copies keep too', () => {
    const input = { type: 'drum', toString: 'a key like a method' };
    const drum = Holders.decode(input);
    expect([Holders.clone(drum), Holders.with(drum, {})].map((copy) => Holders.encode(copy))).toEqual([input, input]);
    expect(Holders.equals(drum, Holders.decode(input))).toBe(true);
    expect(Holders.equals(drum, Holders.decode({ type: 'drum' }))).toBe(false);
  });
});

describe('clone', () => {
  it.each(contents.map((make) => [make()]))('copies %p', (content: any) => {
    const copy = Holders.clone(new Box(content));
    expect(copy).toBeInstanceOf(Box);
    expect(same(copy.content, content)).toBe(true);
    if (typeof content !== 'object' || content === null) return;
    expect(copy.content).not.toBe(content);
    expect(Object.getPrototypeOf(copy.content)).toBe(Object.getPrototypeOf(content));
  });

  it('shares no memory with the original', () => {
    const key = {};
    const box = new Box({ bytes: Buffer.from('a'), list: [[1]], map: new Map([[key, key]]), set: new Set([key]) });
    const { content } = Holders.clone(box);
    content.bytes[0] = 0;
    content.list[0].push(2);
    expect([box.content.bytes.toString(), box.content.list]).toEqual(['a', [[1]]]);
    expect([...content.map.keys(), ...content.map.values(), ...content.set]).not.toContain(key);
  });

  it('runs the constructor of an ordinary class where it can, so that private fields exist', () => {
    expect(Holders.clone(new Box(Object.assign(new Counter(), { step: 2 }))).content.next()).toBe(3);
  });

  it('leaves out a default that the original lacks', () => {
    const box = new Box();
    delete (box as any).label;
    expect(Holders.clone(box)).not.toHaveProperty('label');
  });

  it('keeps what it cannot copy', () => {
    const kept = [Promise.resolve(), new WeakMap(), new Error('a'), () => 1];
    expect(Holders.clone(new Box(kept)).content.map((item: unknown) => kept.indexOf(item as any))).toEqual([
      0, 1, 2, 3,
    ]);
  });

  it('keeps cycles and sharing', () => {
    const box = new Box();
    const shared = new Date();
    box.content = [box, shared, shared];
    const copy = Holders.clone(box);
    expect(copy.content[0]).toBe(copy);
    expect(copy.content[1]).toBe(copy.content[2]);
    expect(Holders.equals(box, copy)).toBe(true);
  });

  it('explains a cycle through a variant that only create can build', () => {
    const add = new Add(new Num(), new Num());
    Object.assign(add, { left: add });
    expectFault(() => Exprs.clone(add), 'VALUE_CYCLE', 'Add', '`create`');
  });

  it('gives an equal copy of arbitrary data', () => {
    const data = fc.anything({
      withMap: true,
      withSet: true,
      withDate: true,
      withTypedArray: true,
      withBigInt: true,
      withNullPrototype: true,
    });
    const holds = fc.property(data, (content) => {
      const copy = Holders.clone(new Box(content));
      expect(copy.content).toEqual(content);
      expect(same(content, copy.content)).toBe(true);
    });
    fc.assert(holds, { seed: 1, numRuns: 200 });
  });
});

describe('with', () => {
  it('changes some fields of a copy, and shares the rest', () => {
    const box = new Box([1]);
    const changed = Holders.with(box, { label: 'new' });
    expect([changed.constructor, changed.label, box.label]).toEqual([Box, 'new', 'default']);
    expect(changed.content).toBe(box.content);
    expect(Orders.with(new Paid(1), { cents: 2 })).toStrictEqual(new Paid(2));
  });

  it('takes the fields of another value of the same variant', () => {
    expect(Orders.with(new Paid(1), new Paid(2) as any)).toStrictEqual(new Paid(2));
  });

  it.each([
    [{ type: 'crate' }, '"type" is its tag'],
    [{ open: 1 }, '"open" is a method or an accessor'],
    [{ size: 1 }, '"size"'],
    [JSON.parse('{"__proto__":{}}'), '"__proto__"'],
    [null, 'not null'],
    [[], 'not an array'],
  ])('refuses the changes %j', (changes, words) => {
    expectFault(() => Holders.with(new Box(), changes), 'CHANGE_INVALID', 'this Box', words);
  });

  it('works on a frozen value', () => {
    expect(Orders.with(Object.freeze(new Draft()), {})).toStrictEqual(new Draft());
  });
});

describe('large values', () => {
  const nest = (wrap: (inner: Expr) => Expr, depth: number, leaf = 0) =>
    Array.from({ length: depth }).reduce<Expr>(wrap, new Num(leaf));

  it.each([
    ['fields', (inner: Expr) => new Add(inner, new Num(1))],
    ['maps', (inner: Expr) => call({ scope: new Map([['x', inner]]) })],
  ])('compares and copies %s nested 100,000 deep', (_name, wrap) => {
    const deep = nest(wrap, 100_000);
    expect(Exprs.equals(deep, Exprs.clone(deep))).toBe(true);
    expect(Exprs.equals(deep, nest(wrap, 100_000, 1))).toBe(false);
  });

  it('visits a shared subtree once', () => {
    const doubled = nest((inner) => new Add(inner, inner), 200);
    expect(Exprs.equals(doubled, Exprs.clone(doubled))).toBe(true);
  });
});

it('shares an object whose content is #private, and compares it by its JSON', () => {
  class Money {
    readonly currency = 'EUR';
    readonly #cents: number;
    constructor(cents = 0) {
      this.#cents = cents;
    }
    toJSON() {
      return this.#cents;
    }
  }
  const priced = (cents: number) => new Box(new Money(cents));
  expect(Holders.clone(priced(5)).content.toJSON()).toBe(5);
  expect([5, 6].map((cents) => Holders.equals(priced(5), priced(cents)))).toEqual([true, false]);
});

it('gives a copy arrow functions of its own, and shares a callback', () => {
  @Kind()
  abstract class Meter {}
  @Variant(Meter)
  class Counter extends Meter {
    count = 0;
    raise = () => ++this.count;
    onDone = () => 'nothing';
  }
  const Meters = seal(Meter, { counter: Counter });
  const original = Object.assign(new Counter(), { onDone: () => 'mine' });
  expect(Meters.equals(original, Meters.clone(original))).toBe(true);
  const copies = [Meters.clone(original), Meters.with(original, { count: 10 })];
  expect(copies.map((copy) => `${copy.raise()} ${copy.onDone()}`)).toEqual(['1 mine', '11 mine']);
  expect(original.count).toBe(0);
});

it('clones an ordinary class that freezes itself, and leaves a copy of plain data open to change', () => {
  class Point {
    constructor(readonly x = 0) {
      Object.freeze(this);
    }
  }
  const { content } = Holders.clone(new Box({ point: new Point(3) }));
  expect(content.point).toStrictEqual(new Point(3));
  expect(Object.getOwnPropertyDescriptor(content, 'point')).toMatchObject({ writable: true, configurable: true });
});

it('leaves a class with an equals method to compare itself', () => {
  class Day {
    cache?: string;
    constructor(readonly number = 0) {}
    equals(other: Day) {
      return other.number === this.number;
    }
  }
  const read = new Box(Object.assign(new Day(1), { cache: 'Monday' }));
  expect([1, 2].map((day) => Holders.equals(read, new Box(new Day(day))))).toEqual([true, false]);
});
