import { Type } from 'class-transformer';
import { Holds, Kind, make, OneOf, seal, Variant } from 'sealed-kinds';
import { expectFault } from '../support/errors';
import { Add, Call, call, Expr, Exprs, Num } from '../support/expressions';

const [one, two, three, four] = [1, 2, 3, 4].map((value) => new Num(value)) as [Num, Num, Num, Num];
const tree = call({ args: [new Add(one, two)], named: { x: three }, scope: new Map([['y', four]]) });
const deep = Array.from({ length: 100_000 }).reduce<Expr>((inner) => new Add(inner, new Num(1)), new Num(0));
const sum = (expr: Expr) =>
  Exprs.fold<number>(expr, { num: (num) => num.value, add: (_, { left, right }) => left + right, _: () => 0 });

@Kind()
abstract class Statement {}
@Variant(Statement)
class Print extends Statement {
  @OneOf(() => Expr) expr: Expr = one;
  @OneOf(() => Statement, { optional: true }) next?: Statement;
}
@Variant(Statement, { payload: Statement, as: 'array' })
class Block extends Statement {
  value: Statement[] = [];
}
@Variant(Statement)
class Careless extends Statement {
  inner: Statement = new Print();
  list: Statement[] = [new Print()];
}
const Statements = seal(Statement, { print: Print, block: Block, careless: Careless });

describe('walk', () => {
  it('gives parents first, through fields, arrays, records and maps', () => {
    expect([...Exprs.walk(tree)]).toEqual([tree, tree.args[0], one, two, three, four]);
  });

  it('gives its own kind, or the one that is asked for', () => {
    const block = Statements.from([new Print()]);
    expect([...Statements.walk(block)].map(Statements.tagOf)).toEqual(['block', 'print']);
    expect([...Statements.walk(block, Exprs)]).toEqual([one]);
  });

  it('follows inherited fields', () => {
    expect([...Exprs.walk(new (class extends Add {})(one, two))]).toHaveLength(3);
  });

  it('gives each object once, so that a cycle ends', () => {
    const loop = new Call();
    loop.args.push(one, loop, one);
    expect([...Exprs.walk(loop)]).toEqual([loop, one]);
  });

  it('goes 100,000 deep and 200,000 wide', () => {
    expect([...Exprs.walk(deep)].length).toBe(200_001);
    expect([...Exprs.walk(call({ args: Array.from({ length: 200_000 }, () => new Num()) }))].length).toBe(200_001);
  });

  it('refuses a plain object below', () => {
    expectFault(() => [...Exprs.walk(new Add({ type: 'num' }, one))], 'VALUE_PLAIN_OBJECT', 'left');
  });
});

describe('fold', () => {
  it('gives each arm the results of its children, in the shapes of its fields', () => {
    const folded = Exprs.fold<unknown>(tree, { num: (num) => num.value, _: (_, children) => children });
    expect(folded).toEqual({
      args: [{ left: 1, right: 2 }],
      named: { x: 3 },
      scope: new Map([['y', 4]]),
      receiver: null,
    });
  });

  it('leaves out the children of other kinds', () => {
    const folded = Statements.fold<unknown>(Statements.from([new Print()]), { _: (_, children) => children });
    expect(folded).toStrictEqual({ value: [{ next: undefined }] });
  });

  it('goes 100,000 deep', () => {
    expect(sum(deep)).toBe(100_000);
  });

  it('folds a shared subtree once', () => {
    expect(sum(Array.from({ length: 50 }).reduce<Expr>((inner) => new Add(inner, inner), one))).toBe(2 ** 50);
  });

  it('refuses a cycle', () => {
    const loop = new Call();
    loop.receiver = new Add(one, loop);
    expectFault(() => sum(loop), 'VALUE_CYCLE', 'Call', 'walk()');
  });

  it('checks all arms before it runs one', () => {
    expectFault(() => Exprs.fold(one, { num: () => 0 } as any), 'ARM_MISSING', 'fold on Expr', '"add", "call"');
  });

  it.each(['inner', 'list'])('explains a result that is read for the field %s, which lacks @OneOf', (key) => {
    const read = () => Statements.fold(new Careless(), { _: (_, children: any) => children[key] });
    expectFault(read, 'FIELD_NOT_ONE_OF', `Careless.${key}`, '@OneOf(() => Statement)');
  });
});

it("follows a subclass's @OneOf in place of its parent's, and offers no result for other data", () => {
  class Single extends Call {
    @OneOf(() => Expr) declare args: any;
    notes = ['a'];
  }
  const value = Object.assign(new Single(), { args: one });
  expect([...Exprs.walk(value)]).toEqual([value, one]);
  expect(
    Exprs.fold<unknown>(value, { num: () => 1, _: (_, children: any) => [children.args, children.notes] }),
  ).toEqual([1, undefined]);
});

describe('children that other declarations name', () => {
  @Kind()
  abstract class Rule {}
  @Variant(Rule)
  class Fact extends Rule {
    constructor(readonly size = 1) {
      super();
    }
  }
  class Branch {
    label = '';
    @Type(() => Rule) then!: Rule;
  }
  @Variant(Rule, { config: Branch })
  class Choice extends Rule {
    config!: Branch;
    @Type(() => Rule) all!: Rule[];
    @Type(() => Branch) branches!: Branch[];
    @Holds(() => Rule, { as: ['map', 'set'] }) groups!: Map<string, Set<Rule>>;
    @Type((help) => (help?.object.all ? Fact : Object)) chosen!: unknown;
  }
  const Rules = seal(Rule, { fact: Fact, choice: Choice });
  const choice = make(Choice, {
    groups: new Map([['a', new Set([new Fact(1), new Fact(1)])]]),
    config: { label: '', then: new Fact(2) },
    all: [new Fact(3)],
    branches: [make(Branch, { label: '', then: new Fact(4) })],
    chosen: new Fact(5),
  });

  it('are walked', () => {
    expect(
      [...Rules.walk(choice)]
        .slice(1)
        .map((fact: any) => fact.size)
        .sort(),
    ).toEqual([1, 1, 2, 3, 4, 5]);
  });

  it('are folded, a set as an array and a class as the results for its fields', () => {
    expect(Rules.fold<unknown>(choice, { fact: ({ size }) => size, choice: (_, children) => children })).toEqual({
      groups: new Map([['a', [1, 1]]]),
      config: { then: 2 },
      all: [3],
      branches: [{ then: 4 }],
      chosen: 5,
    });
  });
});

describe('a pointer back to the parent, marked with @Type', () => {
  @Kind()
  abstract class Entry {
    @Type(() => Entry) parent?: Entry;
  }
  @Variant(Entry)
  class File extends Entry {
    size = 1;
  }
  @Variant(Entry)
  class Folder extends Entry {
    @OneOf(() => Entry, { as: 'array' }) entries: Entry[] = [];
  }
  const Entries = seal(Entry, { file: File, folder: Folder });
  function folderOf(...entries: Entry[]) {
    const folder = make(Folder, { entries });
    for (const entry of entries) entry.parent = folder;
    return folder;
  }
  const sizeOf = (entry: Entry) =>
    Entries.fold<number>(entry, {
      file: ({ size }) => size,
      folder: (_, { entries }) => entries.reduce((total, size) => total + size, 0),
    });

  it('does not stop a fold, from the root or from below it', () => {
    const leaf = make(File, { size: 4 });
    const inner = folderOf(make(File, { size: 2 }), leaf);
    const root = folderOf(new File(), inner);
    expect([root, inner, leaf].map(sizeOf)).toEqual([7, 6, 4]);
  });

  it('does not stop a fold at depth 20,000', () => {
    const leaf = new File();
    const root = Array.from({ length: 20_000 }).reduce<Entry>((below) => folderOf(new File(), below), leaf);
    expect([root, leaf].map(sizeOf)).toEqual([20_001, 1]);
  });

  it('is a cycle for an arm that reads its result', () => {
    const read = () => Entries.fold<unknown>(folderOf(new File()), { _: (_, children: any) => children.parent });
    expectFault(read, 'VALUE_CYCLE', 'Folder');
  });
});
