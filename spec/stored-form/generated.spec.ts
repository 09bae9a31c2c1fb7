import { Exclude, Type } from 'class-transformer';
import { Allow, IsDate, IsInt, ValidateNested } from 'class-validator';
import Decimal from 'decimal.js';
import fc from 'fast-check';
import { inspect } from 'node:util';
import { Holds, Kind, OneOf, scalar, seal, Variant } from 'sealed-kinds';
import { forbidCodeGeneration } from '../json/support';

const Decimals = scalar(Decimal, { decode: (text) => new Decimal(text), encode: String, schema: { type: 'string' } });

/** The same classes anew, so that one set of them can be left to the interpreter. */
function define() {
  class Line {
    @IsInt() count = 1;
    @Type(() => Date) @IsDate() at?: Date;
    @Allow() declare late?: unknown;
  }
  @Kind({ upgrades: [(row) => row] })
  abstract class Order {
    @Exclude() $note: unknown = 'none';
  }
  @Variant(Order)
  class Placed extends Order {
    readonly type = 'placed';
    @Type(() => Number) rate?: number;
    @ValidateNested() @Type(() => Line) line?: Line;
    @ValidateNested({ each: true }) @Type(() => Line) lines: Line[] = [];
    @Holds(() => Decimals, { as: 'array' }) prices?: Decimal[];
    @OneOf(() => Order, { optional: true }) next?: Order;
    since = new Date(0);
    total() {}
  }
  @Variant(Order)
  class Held extends Order {
    declare readonly type: string;
    @Allow() declare late?: unknown;
    @Allow() declare later?: unknown;
    release = () => this.type;
  }
  const Orders = seal(Order, { placed: Placed, held: Held } as any) as any;
  const makers: Record<string, (content: any) => unknown> = {
    line: (fields) => fill(new Line(), fields),
    placed: (fields) => fill(new Placed(), fields),
    held: (fields) => fill(new Held(), fields),
    plain: (fields) => fill({}, fields),
    list: (members) => members.map(build),
    set: (members) => new Set(members.map(build)),
    date: (time) => new Date(time),
    decimal: (digits) => new Decimal(digits),
    as: (primitive) => primitive,
  };
  const build = ([form, content]: any): any => makers[form]!(content);
  function fill(target: any, fields: object) {
    for (const [key, plan] of Object.entries(fields)) {
      if (plan[0] === 'absent') delete target[key];
      else target[key] = build(plan);
    }
    return target;
  }
  return { Orders, build };
}

const tagged = (form: string, content: fc.Arbitrary<unknown>) => fc.tuple(fc.constant(form), content);
const primitive = tagged(
  'as',
  fc.constantFrom(0, -0, 1, NaN, 5n, '7', 'a\0', '\ud800', '2024-05-01', true, null, undefined),
);
const date = tagged('date', fc.constantFrom(0, 1, NaN));
const plans = fc.letrec<Record<string, any>>((tie) => {
  const rarely = (usual: fc.Arbitrary<unknown>) =>
    fc.oneof(
      { maxDepth: 3, depthIdentifier: 'plan' },
      primitive,
      { arbitrary: usual, weight: 12 },
      tie('any'),
      fc.constant(['absent']),
    );
  const fields = (usual: Record<string, fc.Arbitrary<unknown>>) =>
    fc.record(Object.fromEntries(Object.entries(usual).map(([key, it]) => [key, rarely(it)])), { requiredKeys: [] });
  const few = (member: fc.Arbitrary<unknown>) => fc.array(member, { maxLength: 2 });
  return {
    line: tagged('line', fields({ count: primitive, at: date, late: primitive })),
    placed: tagged(
      'placed',
      fields({
        $note: primitive,
        rate: tagged('as', fc.nat(2)),
        line: tie('line'),
        lines: tagged('list', few(tie('line'))),
        prices: tagged('list', few(tagged('decimal', fc.nat(2)))),
        next: tie('order'),
        since: date,
      }),
    ),
    held: tagged('held', fields({ later: primitive, late: date, stray: primitive })),
    order: fc.oneof(tie('held'), { arbitrary: tie('placed'), weight: 3 }),
    any: fc.oneof(
      date,
      tie('line'),
      tagged('plain', fields({ count: primitive })),
      tagged('list', few(primitive)),
      tagged('set', few(date)),
    ),
  };
});

/** What a call gives or throws, as text that shows classes and the order of keys. */
function outcome(call: () => unknown): string {
  try {
    return inspect(call(), { depth: null });
  } catch (error: any) {
    return `${error.code}: ${error.issues?.map((issue: object) => JSON.stringify(issue)).sort() ?? error.message}`;
  }
}

it('gives the same results from generated code as from the interpreter', () => {
  const cases = fc.sample(fc.tuple(plans.order, plans.order), { seed: 18, numRuns: 400 });
  const outcomes = ({ Orders, build }: ReturnType<typeof define>) =>
    cases.map(([one, other]) => {
      const [a, b] = [build(one), build(other)];
      const bare = () =>
        JSON.parse(
          JSON.stringify({ ...a, type: one[0] }, (_, it) => (typeof it === 'bigint' ? String(it) : it)).replaceAll(
            '$',
            '$$$$',
          ),
        );
      const changes = Object.fromEntries(Object.keys(other[1]).map((key) => [key, b[key]]));
      return [
        () => Orders.toStored(a),
        () => Orders.fromStored(Orders.toStored(a)),
        () => Orders.fromStored(bare()),
        () => Orders.clone(a),
        () => Orders.with(a, changes),
        () => [b, build(one), Orders.with(a, { $note: b.$note })].map((it) => Orders.equals(a, it)),
      ].map(outcome);
    });
  const generated = outcomes(define());
  const allow = forbidCodeGeneration();
  try {
    expect(generated).toEqual(outcomes(define()));
  } finally {
    allow();
  }
  const refused = generated.filter(([stored]) => stored!.startsWith('STORE_')).length;
  expect([refused > 20, refused < 200]).toEqual([true, true]);
});
