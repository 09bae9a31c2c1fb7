import { Session } from 'node:inspector';
import { ValidationPipe } from '@nestjs/common';
import * as validator from 'class-validator';
import { codec, Holds } from 'sealed-kinds';
import { KindPipe } from 'sealed-kinds/nest';
import { demandsOf, modelOf } from '../../lib/model';
import { faults, kindOf } from './support';

const { buildMessage, getMetadataStorage, registerDecorator, ValidateBy } = validator;

function classWith(...decorators: PropertyDecorator[]): new () => { it: unknown } {
  class Dto {
    it: unknown;
  }
  for (const decorate of decorators) decorate(Dto.prototype, 'it');
  return Dto;
}
const rulesOn = (dto: new () => object) => demandsOf(modelOf(dto).fields.get('it')!.validations).rules;

/** Each of class-validator's validators that generated code replaces, with its arguments and a value that passes. */
const STOCK: [decorator: string, args: unknown[], valid: unknown][] = [
  ['IsDefined', [], 1],
  ['IsString', [], 'a'],
  ['IsBoolean', [], true],
  ['IsInt', [], 1],
  ['IsNumber', [], 1.5],
  ['IsDate', [], new Date(0)],
  ['IsArray', [], []],
  ['IsObject', [], {}],
  ['IsEnum', [{ A: 'a' }], 'a'],
  ['IsIn', [['a']], 'a'],
  ['IsNotIn', [['a']], 'b'],
  ['Equals', ['a'], 'a'],
  ['NotEquals', ['a'], 'b'],
  ['IsNotEmpty', [], ' '],
  ['Min', [1], 2],
  ['Max', [3], 2],
  ['IsPositive', [], 1],
  ['IsNegative', [], -1],
  ['MinLength', [1], 'ab'],
  ['MaxLength', [3], 'ab'],
  ['Length', [1, 3], 'ab'],
  ['Matches', [/a/], 'a'],
  ['ArrayNotEmpty', [], [1]],
  ['ArrayMinSize', [1], [1]],
  ['ArrayMaxSize', [1], [1]],
  ['IsUUID', [], '0a1b2c3d-4e5f-4a7b-8c9d-0e1f2a3b4c5d'],
  ['IsEmail', [], 'a@example.com'],
  ['IsUrl', [], 'https://example.com'],
  ['IsIP', [], '192.0.2.1'],
  ['IsISO8601', [], '2024-01-01'],
  ['IsDateString', [], '2024-01-01'],
  ['IsRFC3339', [], '2024-01-01T00:00:00Z'],
  ['IsNumberString', [], '1'],
  ['IsBooleanString', [], 'true'],
];

describe.each(STOCK)('%s', (decorator, args, valid) => {
  const [stock] = rulesOn(classWith((validator as any)[decorator](...args)));

  it("is known as class-validator's own", () => {
    expect(stock!.author()).toBe('class-validator');
  });

  it('does not replace a validator that wraps it under its name and its message', () => {
    const asked: unknown[] = [];
    const inner = stock!.validator();
    const wrapping = {
      validate: (value: unknown, given: any) => (asked.push(value), inner.validate(value, given) && false),
      defaultMessage: (given: any) => inner.defaultMessage!(given),
    };
    const Dto = classWith(ValidateBy({ name: stock!.code, constraints: stock!.constraints, validator: wrapping }));
    expect([faults(codec(Dto).safeDecode({ it: valid })), asked]).toEqual([[`it:${stock!.code}`], [valid]]);
  });
});

describe("a user's isNotEmpty", () => {
  const isFilled = (value: any) => value.trim() !== '';
  const defaultMessage = buildMessage((each) => `${each}$property should not be empty`);
  @validator.ValidatorConstraint({ name: 'isNotEmpty' })
  class NotBlank {
    validate(value: unknown) {
      return isFilled(value);
    }
    defaultMessage = defaultMessage;
  }
  const registered =
    (options: object): PropertyDecorator =>
    ({ constructor: target }, key) =>
      registerDecorator({ name: 'isNotEmpty', target, propertyName: key as string, ...options } as any);
  // It shadows the function that class-validator's own calls, so the two have the same source.
  const isNotEmpty = isFilled;
  const forms: Record<string, PropertyDecorator> = {
    registerDecorator: registered({ validator: { validate: isFilled, defaultMessage } }),
    'a class': registered({ validator: NotBlank }),
    'an instance': registered({ validator: new NotBlank() }),
    async: registered({ async: true, validator: { validate: async (it: any) => isFilled(it), defaultMessage } }),
    ValidateBy: ValidateBy({
      name: 'isNotEmpty',
      // eslint-disable-next-line @typescript-eslint/no-unused-vars
      validator: { validate: (value, args) => isNotEmpty(value), defaultMessage },
    }),
  };

  it.each(Object.entries(forms))('runs when it is made by %s', async (_, decorate) => {
    const Dto = classWith(validator.IsString(), decorate);
    const pipes = [new ValidationPipe(), new KindPipe({ compile: true })];
    const verdicts = (it: string) =>
      Promise.all([
        codec(Dto)
          .safeDecodeAsync({ it })
          .then(({ ok }) => ok),
        kindOf(Dto)
          .Things.safeDecodeAsync({ type: 'it', it })
          .then(({ ok }) => ok),
        ...pipes.map((pipe) => pipe.transform({ it }, { type: 'body', metatype: Dto }).then(Boolean, () => false)),
      ]);
    expect([await verdicts('a'), await verdicts('  ')]).toEqual([Array(4).fill(true), Array(4).fill(false)]);
  });

  it.each(Object.entries(forms))('only makes its field required in a schema, made by %s', (_, decorate) => {
    const { Dto } = codec(classWith(decorate)).jsonSchema().$defs as any;
    expect([Dto.properties.it, Dto.required]).toEqual([{ not: { type: 'null' } }, ['it']]);
  });
});

it('does not take a validator or a condition named isOptional for @IsOptional', () => {
  const named = ValidateBy({ name: 'isOptional', validator: { validate: () => true } });
  expect(faults(codec(classWith(Holds(() => String) as any, named)).safeDecode({}))).toEqual(['it:isDefined']);
  const mayBeAbsent: PropertyDecorator = ({ constructor: target }, propertyName) => {
    const constraints = [(_: object, value: unknown) => value !== undefined];
    const type = 'conditionalValidation';
    getMetadataStorage().addValidationMetadata({ type, name: 'isOptional', target, propertyName, constraints } as any);
  };
  const Dtos = codec(classWith(mayBeAbsent, validator.IsString()));
  expect([{}, { it: null }].map((input) => faults(Dtos.safeDecode(input)))).toEqual([[], ['it:isString']]);
});

it('tells the validators of one class apart, in two sessions that it closes', () => {
  const own = { validate: () => false, defaultMessage: () => '$property must be a string' };
  const mixed = () => [validator.IsString(), ValidateBy({ name: 'isString', validator: own }), validator.IsInt()];
  const authorsOf = (decorators: PropertyDecorator[]) => rulesOn(classWith(...decorators)).map((it) => it.author());
  authorsOf(mixed());
  const spies = (['connect', 'disconnect'] as const).map((method) => jest.spyOn(Session.prototype, method));
  const expected = ['class-validator', 'user', 'class-validator'];
  expect(authorsOf([...mixed(), ...mixed()])).toEqual([...expected, ...expected]);
  expect(spies.map(({ mock }) => mock.calls.length)).toEqual([2, 2]);
  for (const spy of spies) spy.mockRestore();
});
