import fc from 'fast-check';
import { Kind, OneOf, seal, Variant } from 'sealed-kinds';
import { StepData } from '../../lib/stored-form/step-data';

type Step = (row: any) => any;

/** Two kinds that hold one another, and have the same steps. */
function defineThreads(upgrades: Step[]) {
  @Kind({ upgrades })
  abstract class Thread {}
  @Kind({ upgrades })
  abstract class Quote {}
  @Variant(Thread)
  class Post extends Thread {
    votes!: number;
    @OneOf(() => Thread, { as: 'array', optional: true }) replies?: Thread[];
    @OneOf(() => Quote, { optional: true }) quote?: Quote;
  }
  @Variant(Quote)
  class Cited extends Quote {
    votes!: number;
    @OneOf(() => Thread, { as: 'array', optional: true }) replies?: Thread[];
  }
  seal(Quote, { cited: Cited });
  return seal(Thread, { post: Post });
}

function thread(depth: number): any {
  if (depth === 0) return { type: 'post', votes: 0 };
  const replies = [thread(depth - 1)];
  return { type: 'post', votes: depth, ...(depth % 3 ? { replies } : { quote: { type: 'cited', votes: 0, replies } }) };
}

const below = (row: any): any => row.quote ?? row.replies?.[0];
const down = (row: any, levels: number): any => (levels > 0 && below(row) ? down(below(row), levels - 1) : row);

const STEPS: Record<string, (levels: number, seen: string[]) => Step> = {
  'leaves it': () => (row) => row,
  'spreads it': () => (row) => ({ ...row, votes: row.votes + 1 }),
  'changes a copy of its descriptors': () => (row) => {
    Object.defineProperties<any>({}, Object.getOwnPropertyDescriptors(below(row) ?? {})).replies = [];
    return row;
  },
  'spreads what is below': () => (row) =>
    row.replies ? { ...row, replies: row.replies.map((it: any) => ({ ...it })) } : row,
  'changes a deep part': (levels) => (row) => (down(row, levels).votes++, row),
  'sets a deep part': (levels) => (row) => (row.votes === 30 && (down(row, levels).replies = []), row),
  'seals a deep part': (levels) => (row) => (Object.seal(down(row, levels)), down(row, levels + 2).votes++, row),
  'deletes a deep part': (levels) => (row) => (row.votes === 31 && delete down(row, levels).replies, row),
  'repeats a part': () => (row) =>
    row.votes === 32 && row.replies ? { ...row, replies: [...row.replies, ...row.replies] } : row,
  'clones it': (_, seen) => (row) => (seen.push(JSON.stringify(structuredClone(row))), row),
};

/** Gives each step a whole copy, the holder's steps first. */
function upgradeByCopying(stored: any, steps: Step[]): any {
  const copy = (data: unknown): any => JSON.parse(JSON.stringify(data));
  const row = steps.reduce((data, step) => copy(step(copy(data))), stored);
  if (row.replies) row.replies = row.replies.map((reply: any) => upgradeByCopying(reply, steps));
  if (row.quote) row.quote = upgradeByCopying(row.quote, steps);
  return { ...row, $version: steps.length };
}

afterEach(() => jest.restoreAllMocks());

describe('upgrade steps on a deep value', () => {
  it.each(['leaves it', 'spreads it', 'spreads what is below', 'changes a deep part'])(
    'copy each level a few times, where a step %s',
    (name) => {
      const Threads = defineThreads([STEPS[name]!(3, []), STEPS[name]!(1, [])]);
      const open = jest.spyOn(StepData.prototype, 'open');
      const [shallow, deep] = [20, 200].map((depth) => {
        open.mockClear();
        Threads.fromStored(thread(depth));
        return open.mock.calls.length / depth;
      });
      expect(deep).toBeLessThan(1.3 * shallow!);
    },
  );

  it('see and give what they would with a whole copy each, and leave the row as it was', () => {
    const step = fc.tuple(fc.constantFrom(...Object.keys(STEPS)), fc.nat(20));
    fc.assert(
      fc.property(fc.array(step, { minLength: 1, maxLength: 3 }), fc.integer({ min: 28, max: 36 }), (chosen, depth) => {
        const [seen, seenInCopies]: [string[], string[]] = [[], []];
        const stepsFor = (log: string[]) => chosen.map(([name, levels]) => STEPS[name]!(levels, log));
        const [Threads, stored] = [defineThreads(stepsFor(seen)), thread(depth)];
        const expected = upgradeByCopying(stored, stepsFor(seenInCopies));
        expect(Threads.toStored(Threads.fromStored(stored))).toEqual(expected);
        expect(seen.sort()).toEqual(seenInCopies.sort());
        expect(stored).toEqual(thread(depth));
      }),
      { seed: 28, numRuns: 60 },
    );
  });

  it('refuse what a step has put deep inside', () => {
    const Threads = defineThreads([(row) => (row.votes === 38 && (down(row, 5).votes = () => 1), row)]);
    expect(() => Threads.fromStored(thread(40))).toThrow('by an upgrade, which must give plain data');
  });
});
