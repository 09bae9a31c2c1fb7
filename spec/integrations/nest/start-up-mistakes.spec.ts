// Start-up builds no schema and compiles nothing, yet finds each mistake that describing the routes' classes would.
import { Body, Controller, Post } from '@nestjs/common';
import { Exclude, Expose, Transform, Type } from 'class-transformer';
import { IsInt, IsString, Matches, ValidateNested } from 'class-validator';
import { Holds, Kind, OneOf, seal, Variant } from 'sealed-kinds';
import { KindBody, KindModule, KindResponse } from 'sealed-kinds/nest';
import { start } from './support';

type Decorators = Record<string, PropertyDecorator[]>;

function decorated(target: any, fields: Decorators) {
  for (const [key, decorators] of Object.entries(fields)) for (const put of decorators) put(target.prototype, key);
  return target;
}

const dto = (fields: Decorators) => decorated(class Dto {}, fields);

function kindWith(fields: Decorators, options: object = {}, extend = (base: any): any => class One extends base {}) {
  class Some {}
  Kind(options)(Some);
  const one = decorated(extend(Some), fields);
  (Variant as any)(Some)(one);
  return (seal as any)(Some, { one });
}

const nests = (target: any) => [ValidateNested(), Type(() => target)];
const untyped = () => dto({ inner: [ValidateNested()] });

class Needy {
  constructor(public amount: number) {}
}

@Kind()
abstract class Unsealed {}

const throwing = (base: any) =>
  class extends base {
    constructor() {
      super();
      throw Object.assign(new Error('No.'), { code: 'ITS_OWN' });
    }
  };

async function outcomeOf(use: 'takes' | 'returns' | 'body', subject: any): Promise<string> {
  @Controller()
  class Routes {
    @Post() route() {}
  }
  const descriptor = Object.getOwnPropertyDescriptor(Routes.prototype, 'route')!;
  Reflect.defineMetadata('design:paramtypes', [use === 'body' ? subject : Object], Routes.prototype, 'route');
  if (use === 'returns') KindResponse(subject)(Routes.prototype, 'route', descriptor);
  else (use === 'body' ? Body() : KindBody(subject))(Routes.prototype, 'route', 0);
  const imports = [KindModule.forRoot({ compile: true })];
  return start({ imports, controllers: [Routes] }).then(
    () => 'starts',
    (error) => error.code ?? error.name,
  );
}

const kinds: [string, () => unknown, takes: string, returns?: string][] = [
  ['a @ValidateNested without a class', () => kindWith({ a: [ValidateNested()] }), 'FIELD_TYPE_UNKNOWN'],
  ['that in a nested class', () => kindWith({ a: nests(dto({ b: nests(untyped()) })) }), 'FIELD_TYPE_UNKNOWN'],
  [
    'that in a nested kind',
    () => {
      const inner = kindWith({ b: [ValidateNested()] });
      return kindWith({ a: [OneOf(() => inner, { as: 'array' }) as any] });
    },
    'FIELD_TYPE_UNKNOWN',
  ],
  [
    'that in a subtype',
    () => {
      const discriminator = { property: 'sort', subTypes: [{ name: 'x', value: untyped() }] };
      return kindWith({ a: [ValidateNested(), Type(() => Object, { discriminator })] });
    },
    'FIELD_TYPE_UNKNOWN',
  ],
  ['that behind a transform', () => kindWith({ a: [...nests(untyped()), Transform((it) => it.value)] }), 'starts'],
  [
    'that in a field that is only sent',
    () => kindWith({ a: [...nests(untyped()), Exclude({ toClassOnly: true })] }),
    'starts',
    'FIELD_TYPE_UNKNOWN',
  ],
  ['two fields of one name', () => kindWith({ a: [IsInt()], b: [IsInt(), Expose({ name: 'a' })] }), 'FIELD_NAME_TAKEN'],
  [
    'two fields that `naming` spells alike',
    () => kindWith({ aB: [IsInt()], a_b: [IsInt()] }, { naming: 'snake_case' }),
    'FIELD_NAME_TAKEN',
  ],
  [
    "a field under the tag's name",
    () => kindWith({ type: [Expose({ name: 'sort' })], sort: [IsString()] }),
    'FIELD_NAME_TAKEN',
  ],
  ['a @Type that gives nothing', () => kindWith({ a: [IsInt(), Type(() => undefined as any)] }), 'IMPORT_CYCLE'],
  ['that on a hidden field', () => kindWith({ a: [Exclude(), Type(() => undefined as any)] }), 'starts'],
  ['a kind that is not sealed', () => kindWith({ a: [OneOf(() => Unsealed) as any] }), 'KIND_NOT_SEALED'],
  ['a class that needs arguments', () => kindWith({ a: [Holds(() => Needy) as any] }), 'CONSTRUCTOR_NEEDS_ARGUMENTS'],
  ['a constructor that throws', () => kindWith({ a: [IsInt()] }, {}, throwing), 'ITS_OWN'],
  ['a pattern that is no regular expression', () => kindWith({ a: [Matches('(')] }), 'SyntaxError'],
  ['no mistake', () => kindWith({ a: [IsInt()], b: nests(dto({ c: [Type(() => Date)] })) }), 'starts'],
];

describe.each(kinds)('a kind with %s', (_, declare, takes, returns = takes) => {
  it(`gives ${takes} where a route takes it, each time`, async () => {
    const kind = declare();
    expect([await outcomeOf('takes', kind), await outcomeOf('takes', kind)]).toEqual([takes, takes]);
  });

  it(`gives ${returns} where a route returns it`, async () => {
    expect(await outcomeOf('returns', declare())).toBe(returns);
  });
});

it('stops for a variant whose source the parser does not know', async () => {
  const { toString } = Function.prototype;
  const spy = jest.spyOn(Function.prototype, 'toString').mockImplementation(function (this: { name: string }) {
    return this.name === 'Future' ? 'class Future { a = 1 |> f(%); }' : toString.call(this);
  });
  const kind = kindWith({ a: [IsInt()] }, {}, (base) => class Future extends base {});
  expect(await outcomeOf('takes', kind).finally(() => spy.mockRestore())).toBe('CLASS_UNREADABLE');
});

it.each([
  ['a @Type that gives nothing', () => dto({ a: nests(undefined) }), 'IMPORT_CYCLE'],
  ['that in a nested class', () => dto({ a: nests(dto({ b: nests(undefined) })) }), 'IMPORT_CYCLE'],
  ['a @Type that gives no class', () => dto({ a: nests({}) }), 'OPTION_INVALID'],
  ['a kind that is not sealed', () => dto({ a: nests(Unsealed) }), 'KIND_NOT_SEALED'],
  ['a @ValidateNested without a class, which ValidationPipe takes', untyped, 'starts'],
])('answers a DTO with %s', async (_, declare, outcome) => {
  const target = declare();
  expect([await outcomeOf('body', target), await outcomeOf('body', target)]).toEqual([outcome, outcome]);
});
