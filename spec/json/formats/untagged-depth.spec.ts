import { IsInt, IsString } from 'class-validator';
import fc from 'fast-check';
import { DecodeError, Kind, OneOf, seal, Variant } from 'sealed-kinds';
import { DecodeRun } from '../../../lib/codec-runtime';
import { faults } from '../support';

type Collection = 'array' | 'map' | undefined;

function defineSteps(as: Collection) {
  @Kind({ layout: 'untagged' })
  abstract class Step {}
  @Variant(Step)
  class ByIndex extends Step {
    @OneOf(() => Step, { as } as object) next!: unknown;
    @IsInt() at!: number;
  }
  @Variant(Step)
  class ByName extends Step {
    @OneOf(() => Step, { as } as object) next!: unknown;
    @IsString() at!: string;
  }
  @Variant(Step)
  class End extends Step {
    @IsInt() end!: number;
  }
  return seal(Step, { index: ByIndex, name: ByName, end: End });
}

function chain(as: Collection, depth: number, at: unknown, end: unknown): object {
  let input: object = { end };
  for (let level = 0; level < depth; level++)
    input = { at, next: as === 'array' ? [input] : as ? { k: input } : input };
  return input;
}

afterEach(() => jest.restoreAllMocks());

describe.each<Collection>([undefined, 'array', 'map'])('untagged input that is wrong at every level, as %s', (as) => {
  const Steps = defineSteps(as);

  it.each<[string, (input: object, depth: number) => unknown]>([
    ['decode', (input) => Steps.decode(input)],
    ['a patch that adds it', (input) => Steps.patch(Steps.decode(chain(as, 1, 1, 1)), input)],
    ['a patch that changes it', (input, depth) => Steps.patch(Steps.decode(chain(as, depth, 1, 1)), input)],
  ])('costs %s no more for a deep level than for a shallow one', (_, call) => {
    const add = jest.spyOn(DecodeRun.prototype, 'add');
    const [shallow, deep] = [12, 120].map((depth) => {
      add.mockClear();
      expect(() => call(chain(as, depth, true, 'x'), depth)).toThrow(DecodeError);
      return add.mock.calls.length / depth;
    });
    expect(deep).toBeLessThan(1.3 * shallow!);
  });
});

describe('the issues of nested untagged input', () => {
  interface Node {
    at: unknown;
    next: Node[];
  }
  const { tree } = fc.letrec<{ tree: Node }>((tie) => ({
    tree: fc.record({
      at: fc.constantFrom(1, true, true),
      next: fc.oneof({ maxDepth: 7 }, fc.constant([]), {
        arbitrary: fc.array(tie('tree'), { maxLength: 3 }),
        weight: 6,
      }),
    }),
  }));

  @Kind({ layout: 'untagged' })
  abstract class Tree {}
  @Variant(Tree)
  class Branch extends Tree {
    @OneOf(() => Tree, { as: 'array' }) next!: Tree[];
    @IsInt() at!: number;
  }
  @Variant(Tree)
  class Leaf extends Tree {
    @IsInt() end!: number;
  }
  const Trees = seal(Tree, { branch: Branch, leaf: Leaf });

  /** What each level reports if it copies every issue from below, up to the limit. */
  function expected({ at, next }: Node, limit: number): string[][] {
    const inner = next.flatMap((node, index) => expected(node, limit).map((issue) => ['next', `${index}`, ...issue]));
    const all = [...inner, ...(at === 1 ? [] : [['at', 'isInt']])].slice(0, limit);
    const isNamed = all.length === 0 || limit === 1 || all.some((issue) => issue.at(-1) === 'noVariantFits');
    return (isNamed ? all : [['noVariantFits'], ...all]).slice(0, limit);
  }

  it('have their order and their paths under any limit', () => {
    fc.assert(
      fc.property(tree, fc.constantFrom(1, 2, 3, 7, 20, 100), (input, maxIssues) => {
        const issues = expected(input, maxIssues).map((issue) => `${issue.slice(0, -1).join('.')}:${issue.at(-1)}`);
        expect(faults(Trees.safeDecode(input, { maxIssues }))).toEqual(issues);
      }),
      { seed: 28, numRuns: 300 },
    );
  });
});
