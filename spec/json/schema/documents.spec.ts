import { execFileSync } from 'node:child_process';
import { Exclude, Expose, Type } from 'class-transformer';
import { Equals, IsEmail, IsInt, IsOptional, IsPositive, IsString, Length, ValidateNested } from 'class-validator';
import fc from 'fast-check';
import { Kind, OneOf, seal, Variant } from 'sealed-kinds';
import { thrownBy } from '../../support/errors';
import { build, SEEDED, trials } from '../arbitraries';
import * as apis from '../formats/apis';
import { defineShapes, kindOf, Stroke } from '../support';
import { compile, layouts, openApiSchemasOf } from './support';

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
      ...Object.values(apis).flatMap((define) => Object.values<any>(define()).filter((made) => made.jsonSchema)),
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

describe('a class that a fallback holds too', () => {
  function namesUnder(unknownKeys: 'strip' | 'reject') {
    class Account {
      @IsString() login!: string;
      @OneOf(() => Event, { optional: true }) last?: object;
    }
    @Kind({ unknownKeys })
    abstract class Event {
      @ValidateNested() @Type(() => Account) sender!: Account;
    }
    @Variant(Event)
    class Opened extends Event {}
    @Variant(Event, { fallback: true })
    class Other extends Event {}
    return Object.keys(seal(Event, { opened: Opened, other: Other }).jsonSchema().$defs as object);
  }

  it('has one definition', () => {
    expect(namesUnder('strip')).toEqual(['Event', 'Opened', 'Account', 'Other']);
  });

  it('has a second where only the fallback lets it take unknown keys', () => {
    expect(namesUnder('reject')).toEqual(['Event', 'Opened', 'Account', 'Other', 'Account2']);
  });
});

it('never states the value of a hidden field', () => {
  class Login {
    @Exclude() pepper = 'hunter2';
    @Exclude({ toPlainOnly: true }) salt = 'hunter2';
    @Expose({ groups: ['admin'] }) hint = 'hunter2';
    @Exclude({ toPlainOnly: true }) @IsString() password = 'hunter2';
    @Exclude({ toPlainOnly: true }) @Equals('hunter2') token!: string;
  }
  const { Things } = kindOf(Login);
  for (const side of ['input', 'output', 'patch'] as const) {
    for (const target of ['draft-2020-12', 'openapi-3.0'] as const)
      expect(JSON.stringify(Things.jsonSchema({ side, target }))).not.toContain('hunter2');
  }
});
