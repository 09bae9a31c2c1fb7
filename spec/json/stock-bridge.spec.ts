import { inspect } from 'node:util';
import { instanceToInstance, instanceToPlain, plainToInstance, Transform } from 'class-transformer';
import { IsDefined, IsInt, IsNotEmpty, IsObject, MinLength, validateSync } from 'class-validator';
import Decimal from 'decimal.js';
import { Holds, Kind, OneOf, scalar, seal, Secret, Variant } from 'sealed-kinds';
import { defineShapes, Stroke } from './support';

const { Shapes, circle } = defineShapes();
const Decimals = scalar(Decimal, { decode: (text) => new Decimal(text), encode: String, schema: { type: 'string' } });
const messagesOf = (dto: object) => validateSync(dto).flatMap(({ constraints }) => Object.values(constraints!));

describe('@Holds under plainToInstance and validate', () => {
  class Plan {
    @Holds(() => Decimals) price!: Decimal;
    @Holds(() => Decimals, { as: ['map', 'array'], nullableElements: true }) tiers!: Map<string, (Decimal | null)[]>;
    @Holds(() => Stroke, { as: 'record' }) strokes!: Record<string, Stroke>;
    @Holds(() => Date, { as: 'set' }) days!: Set<Date>;
  }
  const wire = { price: '1.5', tiers: { a: ['2', null] }, strokes: { b: { width: 2 } }, days: [new Date(0).toJSON()] };
  const built = {
    price: new Decimal('1.5'),
    tiers: new Map([['a', [new Decimal(2), null]]]),
    strokes: { b: Object.assign(new Stroke(), { width: 2 }) },
    days: new Set([new Date(0)]),
  };

  it('builds, validates, copies and writes scalars and classes in nested collections', () => {
    const plan = plainToInstance(Plan, wire);
    expect({ ...plan }).toStrictEqual(built);
    expect(validateSync(plan, { whitelist: true, forbidNonWhitelisted: true })).toEqual([]);
    expect({ ...instanceToInstance(plan) }).toStrictEqual(built);
    expect(instanceToPlain(plan)).toEqual(wire);
  });

  it.each([
    [{ price: 'dear' }, 'price must be a valid Decimal, written as a string'],
    [{ tiers: { a: '2' } }, 'tiers.a must be an array'],
    [{ strokes: { b: { width: 0 } } }, 'strokes.b.width must not be less than 1'],
    [{ days: [null] }, 'days.each value in days must be a valid date'],
  ])('refuses %j', (change, message) => {
    expect(messagesOf(plainToInstance(Plan, { ...wire, ...change }))).toEqual([message]);
  });

  it.each([{ price: '1.5' }, { tiers: {} }, { days: [new Date(0)] }, { strokes: { b: { width: 0 } } }])(
    'refuses %j where it was set by hand',
    (change) => expect(messagesOf(Object.assign(new Plan(), built, change))).toHaveLength(1),
  );
});

it('keeps the text of a secret out of every ValidationError', () => {
  @Kind()
  abstract class Provider {}
  @Variant(Provider)
  class Card extends Provider {
    @Holds(() => Secret) @MinLength(12, { message: '$value is short' }) key!: Secret;
    @IsInt() retries!: number;
  }
  const Providers = seal(Provider, { card: Card });
  class Tenant {
    @OneOf(() => Providers, { as: 'array' }) providers!: Provider[];
    @Holds(() => Secret, { as: 'array' }) keys!: Secret[];
  }
  const card = { type: 'card', key: 'hunter2', retries: 'x' };
  for (const providers of [[card], [card, { type: 'other' }], card]) {
    const errors = validateSync(plainToInstance(Tenant, { providers, keys: 'hunter2' }));
    expect(errors.map(({ property }) => property)).toEqual(['providers', 'keys']);
    expect(inspect(errors, { depth: 9, showHidden: true })).not.toContain('hunter2');
  }
  expect(messagesOf(plainToInstance(Tenant, { providers: [card], keys: [] }))).toEqual([
    'providers.0.[secret] is short; providers.0.retries must be an integer number',
  ]);
});

describe('a subclass that adds rules to an inherited @OneOf field', () => {
  class Parent {
    @OneOf(() => Shapes) shape!: object;
  }
  class Child extends Parent {
    @IsDefined() @IsNotEmpty() declare shape: object;
  }
  class Grandchild extends Child {
    @IsObject() declare shape: object;
  }
  class Repeating extends Parent {
    @OneOf(() => Shapes, { nullable: true }) @IsObject({ groups: ['strict'] }) declare shape: object;
  }

  it.each([Child, Grandchild])('still has it validated', (dto) => {
    const messages = (shape: object) => messagesOf(plainToInstance(dto, { shape }));
    expect(messages({ type: 'circle', radius: 1 })).toEqual([]);
    expect(messages({ type: 'circle', radius: -1 })).toEqual(['shape.radius must not be less than 0']);
  });

  it('may declare it anew', () => {
    expect(validateSync(plainToInstance(Repeating, { shape: null }), { strictGroups: true })).toEqual([]);
  });
});

it('builds what a @Transform above @OneOf gives', () => {
  class Upload {
    @Transform(({ value }) => JSON.parse(value)) @OneOf(() => Shapes) shape!: object;
  }
  expect(plainToInstance(Upload, { shape: '{"type":"circle","radius":1}' }).shape).toStrictEqual(circle(1));
});
