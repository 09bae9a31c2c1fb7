import { Type } from 'class-transformer';
import { IsInt, IsNotEmpty, IsObject, IsOptional, IsString, MinLength, ValidateNested } from 'class-validator';
import Decimal from 'decimal.js';
import { codec, Holds, scalar, Secret } from 'sealed-kinds';
import { kindOf } from '../support';
import { expectAgreement } from './support';

const Decimals = scalar(Decimal, {
  decode: (json: string | number) => new Decimal(json),
  encode: (amount) => amount.toString(),
  schema: { type: ['string', 'number'], pattern: '^\\d+(\\.\\d+)?$', examples: ['9.99'] },
});

class Cell {
  @IsInt() n!: number;
}

const propertiesOf = (kind: any, options: object = {}) => {
  const schema = kind.jsonSchema(options);
  const named = schema.$defs ?? schema.components.schemas;
  return named.ItOutput ?? named.It;
};

it('a scalar has its declared schema, whatever the validators say of its instances', () => {
  class Plan {
    @Holds(() => Decimals) @IsObject() @IsNotEmpty() price!: Decimal;
    @Holds(() => Decimals, { nullable: true, optional: true }) floor?: Decimal | null;
  }
  const { Things } = kindOf(Plan);
  const values = [undefined, null, '1.5', 2, 'much', true, {}];
  expectAgreement(
    Things,
    values.flatMap((price) => values.map((floor) => ({ type: 'it', price, floor }))),
  );
  expect(propertiesOf(Things, { target: 'openapi-3.0' }).properties.price).toMatchObject({
    anyOf: [{ type: 'string', example: '9.99' }, { type: 'number' }],
  });
});

it('collections nest, and take null elements only where declared', () => {
  class Sheet {
    @Holds(() => Cell, { as: ['map', 'array'], nullableElements: true, optional: true }) rows?: Map<
      string,
      (Cell | null)[]
    >;
    @Holds(() => Decimals, { as: ['record', 'set'], optional: true }) prices?: Record<string, Set<Decimal>>;
  }
  const values = [
    null,
    [],
    {},
    { a: null },
    { a: [] },
    { a: [null] },
    { a: [{ n: 1 }] },
    { a: [{}] },
    { a: ['1'] },
    { a: '1' },
  ];
  expectAgreement(
    kindOf(Sheet).Things,
    values.flatMap((value) => [
      { type: 'it', rows: value },
      { type: 'it', prices: value },
    ]),
  );
});

it('a secret is text on the way in, and is missing on the way out', () => {
  class Account {
    @IsString() name!: string;
    @Holds(() => Secret) @MinLength(4) key!: Secret;
    @Holds(() => Secret, { as: 'array' }) @IsOptional() spares?: Secret[] = [new Secret('hunter2')];
  }
  const { Things } = kindOf(Account);
  expect(propertiesOf(Things).properties.key).toEqual({
    type: 'string',
    format: 'password',
    writeOnly: true,
    minLength: 4,
  });
  expect(propertiesOf(Things, { side: 'output' })).toEqual({
    type: 'object',
    properties: { type: { type: 'string', const: 'it' }, name: { type: 'string' } },
    required: ['type', 'name'],
  });
  expect(JSON.stringify(Things.jsonSchema())).not.toContain('hunter2');
});

it("a map that only @Type describes may hold objects or lists of them, in a DTO's codec too", () => {
  class Sheet {
    @ValidateNested() @Type(() => Cell) cells!: Map<string, Cell>;
  }
  const values = [{ n: 1 }, [{ n: 1 }], {}, [{}], 1];
  expectAgreement(
    codec(Sheet),
    values.map((a) => ({ cells: { a } })),
  );
});

it('a validator with `each` checks the values of a held record', () => {
  class Keys {
    @Holds(() => String, { as: 'record' }) @MinLength(2, { each: true }) names!: Record<string, string>;
    @IsOptional() @Holds(() => Secret, { as: 'record' }) @MinLength(2, { each: true }) keys?: Record<string, Secret>;
  }
  const { Things, check } = kindOf(Keys);
  expect(check({ names: { a: 'ab' }, keys: { a: 'ab' } })).toEqual([]);
  expect(check({ names: { a: 'ab', b: 'b' }, keys: { a: 'a' } })).toEqual(['names:minLength', 'keys:minLength']);
  expectAgreement(
    Things,
    [{}, { a: 'ab' }, { a: 'a' }, ['ab']].map((names) => ({ type: 'it', names })),
  );
});
