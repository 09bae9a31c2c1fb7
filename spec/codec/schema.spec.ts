import { execFileSync } from 'node:child_process';
import Ajv from 'ajv';
import Ajv2020 from 'ajv/dist/2020';
import addFormats from 'ajv-formats';
import { Exclude, Expose, Type } from 'class-transformer';
import { IsEmail, IsEnum, IsInt, IsOptional, IsPositive, IsString, Length, Min, ValidateNested } from 'class-validator';
import fc from 'fast-check';
import { Kind, seal, Variant } from 'sealed-kinds';
import { openApiSchemasOf } from '../../lib/codec/for-adapters';
import { thrownBy } from '../support/errors';
import { build, SEEDED, trials } from './arbitraries';
import { defineShapes, kindOf, Stroke } from './support';

function compile(schema: object, ajv: Ajv = new Ajv2020({ strictTypes: false, validateSchema: false })) {
  return addFormats(ajv).compile(schema);
}

const layouts = ['internal', { content: 'data' }, 'external', 'untagged'] as const;

describe('jsonSchema', () => {
  class Profile {
    @IsString() @Length(1, 9) @Expose({ name: 'user_name' }) name!: string;
    @IsOptional() @IsEmail() email?: string;
    @IsInt() @IsPositive() level = 1;
    @Exclude({ toPlainOnly: true }) @IsString() password!: string;
    @ValidateNested({ each: true }) @Type(() => Stroke) strokes: Stroke[] = [];
    readonly admin = false;
  }

  it("names its definitions and states the validators' constraints", () => {
    expect(kindOf(Profile, { description: 'Anything' }).Things.jsonSchema()).toEqual({
      $schema: 'https://json-schema.org/draft/2020-12/schema',
      $ref: '#/$defs/Thing',
      $defs: {
        Thing: { description: 'Anything', oneOf: [{ $ref: '#/$defs/It' }] },
        It: {
          type: 'object',
          properties: {
            type: { type: 'string', const: 'it' },
            user_name: { type: 'string', minLength: 1, maxLength: 9 },
            email: { type: ['string', 'null'], format: 'email' },
            level: { type: 'integer', exclusiveMinimum: 0 },
            password: { type: 'string' },
            strokes: { type: 'array', items: { $ref: '#/$defs/Stroke' } },
            admin: { type: 'boolean', const: false, readOnly: true },
          },
          required: ['type', 'user_name', 'password'],
        },
        Stroke: {
          type: 'object',
          properties: { width: { type: 'integer', minimum: 1 }, colour: { type: ['string', 'null'] } },
        },
      },
    });
  });

  it('describes the output apart only where it differs', () => {
    const { Things, decode } = kindOf(Profile);
    const schema: any = Things.jsonSchema({ side: 'output' });
    expect(Object.keys(schema.$defs)).toEqual(['ThingOutput', 'ItOutput', 'Stroke']);
    expect(schema.$defs.ItOutput.properties).not.toHaveProperty('password');
    expect(compile(schema)(Things.encode(decode({ user_name: 'a', password: 'b', strokes: [{}] })))).toBe(true);
  });

  it('keeps classes of one name apart, also across the kinds of one OpenAPI document', () => {
    const Other = class Stroke {};
    IsInt()(Other.prototype, 'depth');
    class Pair {
      @ValidateNested() @Type(() => Stroke) one!: object;
      @ValidateNested() @Type(() => Other) two!: object;
    }
    expect(Object.keys(kindOf(Pair).Things.jsonSchema().$defs as object)).toEqual(['Thing', 'It', 'Stroke', 'Stroke2']);
    const [first, second] = [kindOf(Pair).Things, kindOf(Pair).Things];
    const names = [first, second, first].map((kind) => openApiSchemasOf(kind, 'input').name);
    expect([new Set(names).size, names[0]]).toEqual([2, names[2]]);
    expect(first['~standard'].jsonSchema.input({ target: 'openapi-3.0' }).$ref).toBe(`#/$defs/${names[0]}`);
  });

  it('refuses a target that it does not know', () => {
    expect(thrownBy(() => kindOf(Profile).Things['~standard'].jsonSchema.input({ target: 'draft-04' })).code).toBe(
      'OPTION_INVALID',
    );
  });

  it('gives OpenAPI a discriminator with every tag', () => {
    const { components } = defineShapes().Shapes.jsonSchema({ target: 'openapi-3.0' }) as any;
    expect(components.schemas.Shape.discriminator).toMatchObject({
      propertyName: 'type',
      mapping: {
        circle: '#/components/schemas/Circle',
        round: '#/components/schemas/Circle',
        group: '#/components/schemas/Group',
      },
    });
  });

  it('gives components that an OpenAPI validator accepts, for any rules and layout', () => {
    const kinds = [
      ...layouts.map((layout) => defineShapes({ layout }).Shapes),
      ...fc.sample(trials(true), { ...SEEDED, numRuns: 60 }).map(([recipe]) => kindOf(build(recipe)).Things),
    ];
    const schemas = Object.assign({}, ...kinds.map((kind) => openApiSchemasOf(kind, 'input').schemas));
    const document = { openapi: '3.0.3', info: { title: 'a', version: '1' }, paths: {}, components: { schemas } };
    // The validator is an ES module, which jest cannot load.
    const script = `require('@apidevtools/swagger-parser').validate(JSON.parse(fs.readFileSync(0))).then(() => console.log('valid'))`;
    expect(
      execFileSync(process.execPath, ['-e', script], {
        input: JSON.stringify(document),
        cwd: __dirname,
        encoding: 'utf8',
      }),
    ).toBe('valid\n');
  });
});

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

it('lists the values of an @IsEnum that is given an array', () => {
  class Sorted {
    @IsEnum(['asc', 'desc']) order!: string;
  }
  expect(JSON.stringify(kindOf(Sorted).Things.jsonSchema())).toContain('"enum":["asc","desc"]');
});
