import Decimal from 'decimal.js';
import fc from 'fast-check';
import { Holds, scalar } from 'sealed-kinds';
import { kindOf } from '../json/support';

const Decimals = scalar(Decimal, { decode: (text) => new Decimal(text), encode: String, schema: { type: 'string' } });
class Basket {
  @Holds(() => Decimals, { as: 'set' }) prices?: Set<Decimal>;
}
const { Things, make } = kindOf(Basket);
const SIZE = 300;
const ids = Array.from({ length: SIZE }, (_, id) => id);
const shuffled = fc.sample(fc.shuffledSubarray(ids, { minLength: SIZE }), { seed: 1, numRuns: 1 })[0]!;

const functions = ids.map((id) => () => id);
const promises = ids.map((id) => Promise.resolve(id));

let reads = 0;
/** Data that counts how often it is looked at. */
const counted = (id: number) => ({
  get id() {
    reads++;
    return id;
  },
});

describe('equals on shuffled collections', () => {
  it.each<[string, (order: number[]) => unknown]>([
    ['a set of objects', (order) => new Set(order.map(counted))],
    [
      'a set of objects that differ deep down',
      (order) => new Set(order.map((id) => [[{ a: [new Set([make({ it: counted(id) })])] }]])),
    ],
    [
      'a set of objects that differ only in a function',
      (order) => new Set(order.map((id) => ({ own: counted(0), run: functions[id] }))),
    ],
    [
      'a set of objects that differ only in a promise',
      (order) => new Set(order.map((id) => ({ own: counted(0), result: promises[id] }))),
    ],
    ['a map with objects as keys', (order) => new Map(order.map((id) => [counted(id), 0]))],
    ['a map whose keys are all alike', (order) => new Map(order.map((id) => [{}, counted(id)]))],
    [
      'a set whose members refer back to it',
      (order) => {
        const set = new Set<object>();
        for (const id of order) set.add({ own: counted(id), set });
        return set;
      },
    ],
  ])('looks at each member of %s only a few times', (_, build) => {
    reads = 0;
    expect(Things.equals(make({ it: build(ids) }), make({ it: build(shuffled) }))).toBe(true);
    expect(Things.equals(make({ it: build(ids) }), make({ it: build([...shuffled.slice(1), -1]) }))).toBe(false);
    expect(reads).toBeLessThan(20 * SIZE);
  });

  it('pairs declared scalars by their wire form', () => {
    const toText = jest.spyOn(Decimal.prototype, 'toString');
    const [a, b] = [ids, shuffled].map((order) => make({ prices: new Set(order.map((id) => new Decimal(id))) }));
    expect([Things.equals(a!, b!), toText.mock.calls.length < 10 * SIZE]).toEqual([true, true]);
    toText.mockRestore();
  });

  it('still pairs members whose own equals ignores some of their fields', () => {
    class Name {
      constructor(readonly text: string) {}
      equals(other: Name) {
        return this.text.toLowerCase() === other.text.toLowerCase();
      }
    }
    const names = (...texts: string[]) => make({ it: new Set(texts.map((text) => new Name(text))) });
    expect(
      [names('B', 'C', 'A'), names('B', 'B', 'A')].map((other) => Things.equals(names('a', 'b', 'c'), other)),
    ).toEqual([true, false]);
  });
});
