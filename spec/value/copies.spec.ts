import fc from 'fast-check';
import { Kind, seal, Variant } from 'sealed-kinds';
import { expectFault } from '../support/errors';
import { Add, type Expr, Exprs, Num } from '../support/expressions';
import { Draft, Orders, Paid } from '../support/orders';
import { Box, contents, Counter, Holders, same } from './boxes';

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

  it('copies a subclass of Array with its fields, its private ones and its holes', () => {
    class Page extends Array<object> {
      #size = 20;
      cursor = { after: '' };
      size = () => this.#size + this.length;
    }
    const page = Object.assign(new Page(), { 0: { id: 1 }, 2: { id: 3 }, cursor: { after: 'c' } });
    const copy = Holders.clone(new Box(page)).content;
    expect(copy).toBeInstanceOf(Page);
    expect([Object.keys(copy).sort(), copy[2], copy.cursor]).toEqual([Object.keys(page).sort(), page[2], page.cursor]);
    expect([copy[2] === page[2], copy.cursor === page.cursor]).toEqual([false, false]);
    copy.push({});
    expect([copy.size(), page.size()]).toEqual([24, 23]);
  });

  it('copies a subclass of Array whose constructor takes no length', () => {
    class Path extends Array<string> {
      constructor(text: string) {
        super(...text.split('/'));
      }
    }
    expect(Holders.clone(new Box(new Path('a/b'))).content).toStrictEqual(new Path('a/b'));
  });

  it.each([Map, Set])('copies the fields of a subclass of %p', (Base: any) => {
    class Bounded extends Base {
      limits = { most: 3 };
    }
    const original = new Bounded();
    const { limits } = Holders.clone(new Box(original)).content;
    expect(limits).toEqual({ most: 3 });
    expect(limits).not.toBe(original.limits);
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
  const nest = (wrap: (inner: Expr) => Expr, depth: number) =>
    Array.from({ length: depth }).reduce<Expr>(wrap, new Num(0));

  it('compares and copies data that is nested beyond what the call stack holds', () => {
    const deep = nest((inner) => new Add(inner, new Num(1)), 12_000);
    expect(Exprs.equals(deep, Exprs.clone(deep))).toBe(true);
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
