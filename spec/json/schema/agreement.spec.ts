import Ajv from 'ajv';
import Ajv2020 from 'ajv/dist/2020';
import { Min } from 'class-validator';
import fc from 'fast-check';
import { Kind, seal, Variant } from 'sealed-kinds';
import { build, SEEDED, trials } from '../arbitraries';
import { defineShapes, kindOf } from '../support';
import { compile, layouts } from './support';

describe('Ajv and decode agree', () => {
  it('on any rules that a schema can state', () => {
    const property = fc.property(trials(true), fc.constantFrom('strip', 'reject'), ([recipe, inputs], unknownKeys) => {
      const { Things } = kindOf(build(recipe), { unknownKeys });
      const fits = compile(Things.jsonSchema());
      for (const input of inputs.map((fields) => ({ type: 'it', ...fields }))) {
        expect([input, fits(input)]).toEqual([input, Things.safeDecode(input).ok]);
      }
    });
    fc.assert(property, { ...SEEDED, numRuns: 200 });
  });

  it.each(layouts)('on recursive kinds in the layout %j, in both drafts', (layout) => {
    const wrap = (type: unknown, fields: object) =>
      layout === 'internal'
        ? { type, ...fields }
        : layout === 'untagged'
          ? fields
          : layout === 'external'
            ? { [String(type)]: fields }
            : { type, data: fields };
    const { shape } = fc.letrec<{ shape: unknown }>((tie) => {
      const of = (tags: unknown[], model: Record<string, fc.Arbitrary<unknown>>) =>
        fc
          .tuple(fc.constantFrom(...tags), fc.record(model, { requiredKeys: [] }))
          .map(([tag, fields]) => wrap(tag, fields));
      const byName = fc.dictionary(fc.constant('k'), tie('shape'));
      return {
        shape: fc.oneof(
          { maxDepth: 2 },
          fc.constantFrom(null, 'blank', 'circle', [], { type: 'blank' }, wrap('blank', {})),
          of(['circle', 'round', 'oval'], {
            radius: fc.constantFrom(1, 2, -1),
            stroke: fc.constantFrom({}, null, [], { width: 0 }, { x: 1 }),
          }),
          of(['label', 'label', 1], {
            text: fc.constant('a'),
            written_at: fc.constantFrom('2020-01-01T00:00:00Z', 'no'),
            secret: fc.constant('s'),
          }),
          of(['group'], {
            members: fc.array(tie('shape'), { maxLength: 1 }),
            named: byName,
            layers: byName,
            mask: tie('shape'),
          }),
        ),
      };
    });
    for (const unknownKeys of ['strip', 'reject'] as const) {
      const { Shapes } = defineShapes({ layout, unknownKeys });
      const validators = [
        compile(Shapes.jsonSchema(), new Ajv2020()),
        compile(Shapes.jsonSchema({ target: 'draft-07' }), new Ajv()),
      ];
      fc.assert(
        fc.property(shape, (input) => validators.every((fits) => fits(input) === Shapes.safeDecode(input).ok)),
        SEEDED,
      );
    }
  });

  it.each(layouts.slice(0, 3))('on a fallback in the layout %j', (layout) => {
    @Kind({ layout })
    abstract class Event {}
    @Variant(Event)
    class Known extends Event {
      @Min(1) n!: number;
    }
    @Variant(Event, { fallback: true })
    class Rest extends Event {}
    const Events = seal(Event, { known: Known, rest: Rest });
    const fits = compile(Events.jsonSchema());
    const inputs = ['known', 'new', 5].flatMap((type) => [
      type,
      { type },
      { type, n: 1 },
      { type, data: 1 },
      { type, data: { n: 1 } },
      { [type]: { n: 1 } },
      { [type]: 1 },
    ]);
    expect(inputs.filter((input) => fits(input))).toEqual(inputs.filter((input) => Events.safeDecode(input).ok));
  });
});
