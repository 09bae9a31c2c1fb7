import { runInNewContext } from 'node:vm';
import { Box, Chest, contents, Crate, Holders, same } from './boxes';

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
