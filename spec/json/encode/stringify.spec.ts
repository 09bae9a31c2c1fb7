import { Exclude, Expose, Transform, Type } from 'class-transformer';
import fc from 'fast-check';
import { type KindOptions, OneOf, Secret } from 'sealed-kinds';
import { expectFault } from '../../support/errors';
import { defineShapes, forbidCodeGeneration, kindOf, Stroke } from '../support';

const layouts: KindOptions[] = [
  {},
  { layout: 'external' },
  { layout: 'untagged', naming: 'snake_case' },
  { layout: { content: 'the content' } },
];

describe.each(layouts)('under %j', (options) => {
  const { Shapes, circle, group, Blank } = defineShapes(options);

  function define() {
    class Fields {
      @Type(() => Date) someDate?: unknown;
      @Type(() => Number) cast?: unknown;
      @Type(() => Stroke) strokes?: unknown;
      @OneOf(() => Shapes, { as: 'array' }) shapes?: unknown;
      @Expose({ name: 'a "name"\n' }) renamed?: unknown;
      @Expose({ groups: ['staff'] }) note?: unknown;
      @Transform(({ value }) => [value]) wrapped?: unknown;
      @Exclude() hidden?: unknown;
      @Expose() get computed() {
        return this.renamed;
      }
    }
    return kindOf(Fields, options);
  }

  const leaf = fc.oneof(
    fc.string({ unit: fc.constantFrom('a', 'é', '"', '\\', '\n', '\0', '\ud800', '😀', '\u2028'), maxLength: 20 }),
    fc.stringMatching(/^\w{0,20}$/),
    fc.double(),
    fc.bigInt(),
    fc.date({ noInvalidDate: true }),
    fc.constantFrom(true, false, null, undefined, -0, () => 1, Symbol(), new Secret('s'), new Stroke(), new Blank()),
  );
  const key = fc.constantFrom('someKey', 'b', '1', '__proto__', 'toJSON', '"');
  const anything = fc.oneof(leaf, fc.array(leaf, { maxLength: 3 }), fc.dictionary(fc.constantFrom('a', '2'), leaf));
  const shape = fc.constantFrom(
    circle(1),
    new Blank(),
    group([circle(2)], { layers: new Map([['a', circle(3)]]) }),
    null,
  );
  const decorated = fc.record(
    {
      someDate: anything,
      cast: fc.oneof(fc.string(), fc.double()),
      strokes: anything,
      shapes: fc.array(shape, { maxLength: 3 }),
      renamed: anything,
      note: leaf,
      wrapped: leaf,
      hidden: leaf,
    },
    { requiredKeys: [] },
  );
  const values = fc.array(fc.tuple(decorated, fc.array(fc.tuple(key, anything), { maxLength: 1 })), { maxLength: 14 });

  it('stringify gives the text of what encode gives, with and without generated code', () => {
    fc.assert(
      fc.property(values, fc.constantFrom(undefined, ['staff']), (all, groups) => {
        const texts = () => {
          const { Things, make } = define();
          return all.map(([fields, others]) => {
            const value = make(fields);
            for (const [name, held] of others) Object.defineProperty(value, name, { value: held, enumerable: true });
            const text = Things.stringify(value, { groups });
            expect(text).toBe(JSON.stringify(Things.encode(value, { groups })));
            return text;
          });
        };
        const generated = texts();
        const allow = forbidCodeGeneration();
        try {
          expect(texts()).toEqual(generated);
        } finally {
          allow();
        }
      }),
      { seed: 16, numRuns: 12 },
    );
  });
});

describe('stringify', () => {
  const { Shapes, circle, group } = defineShapes();

  it('takes the index that map passes, and values of any depth', () => {
    let deep = group([circle(1)]);
    for (let level = 0; level < 100; level++) deep = group([deep]);
    expect([circle(1), deep].map(Shapes.stringify)).toEqual([
      '{"type":"circle","radius":1}',
      JSON.stringify(Shapes.encode(deep)),
    ]);
  });

  it('prints a list of flat objects as encode does, whatever follows the first', () => {
    const flat = fc.oneof(fc.constantFrom('a', '"\n', ''), fc.constantFrom(1.5, NaN, -0), fc.boolean());
    const odd = fc.oneof(flat, fc.constantFrom(undefined, null, new Secret('s'), [1]));
    const fields = fc.record({ first: flat, hidden: flat, last: fc.option(flat, { nil: undefined }) });
    const change = fc.oneof(
      { arbitrary: fc.constant({}), weight: 4 },
      fc.dictionary(fc.constantFrom('first', 'last', 'other', '1'), odd, { maxKeys: 1 }),
      fc.constantFrom(null, 'subclass'),
    );
    const lists = fc.array(fc.array(change, { maxLength: 4 }), { minLength: 3, maxLength: 6 });
    fc.assert(
      fc.property(fields, lists, (usual, all) => {
        class Row {
          @Expose({ name: 'the "first"' }) first?: unknown;
          @Exclude() hidden?: unknown;
          last?: unknown;
        }
        class Shy extends Row {
          @Exclude() override last?: unknown = undefined;
        }
        class Table {
          @Type(() => Row) rows?: unknown;
          after = 1;
        }
        const { Things, make } = kindOf(Table);
        for (const changes of [[{}], ...all]) {
          const rows = changes.map((it) =>
            it === 'subclass' ? Object.assign(new Shy(), usual) : it && Object.assign(new Row(), usual, it),
          );
          expect(Things.stringify(make({ rows }))).toBe(JSON.stringify(Things.encode(make({ rows }))));
        }
      }),
      { seed: 18, numRuns: 80 },
    );
  });

  it('fails as encode does, with the path', () => {
    const loop = group([]);
    loop.members.push(loop, loop);
    expectFault(() => Shapes.stringify(loop), 'ENCODE_CYCLE');
    expectFault(() => Shapes.stringify(group([circle(1), {} as never])), 'ENCODE_NOT_A_VARIANT', 'members[1] ');
    expectFault(() => Shapes.stringify({} as never), 'VALUE_PLAIN_OBJECT', 'stringify needs');
  });
});

it('writes every date as toISOString does', () => {
  const { Things, make } = kindOf(class {});
  const around = (text: string) => [-1, 0].map((step) => new Date(Date.parse(text) + step));
  const edges = ['1970-01-01', '2000-03-01', '2100-03-01', '2024-03-01', '2400-03-01', '+010000-01-01'].flatMap(around);
  const usual = fc.date({ min: new Date(0), max: new Date('9999-12-31'), noInvalidDate: true });
  class Zoned extends Date {
    override toISOString() {
      return '1970-01-01T01:00:00+01:00';
    }
  }
  const dates = [...edges, new Zoned(0), ...fc.sample(usual, { seed: 18, numRuns: 3000 })];
  expect(Things.encode(make({ dates })).dates).toEqual(dates.map((date) => date.toISOString()));
});
