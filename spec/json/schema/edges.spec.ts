import Ajv from 'ajv';
import Ajv2020 from 'ajv/dist/2020';
import { Type } from 'class-transformer';
import * as cv from 'class-validator';
import { codec, Holds, OneOf, scalar } from 'sealed-kinds';
import { kindOf } from '../support';

function codecWith(...decorators: any[]) {
  class Holder {}
  for (const decorate of decorators) decorate(Holder.prototype, 'v');
  return codec(Holder);
}

const openApiOf = (subject: ReturnType<typeof codecWith>): any => subject.jsonSchema({ target: 'openapi-3.0' });

const inputs = [undefined, null, 'a', '', 1, [], ['a'], {}].map((v) => ({ v }));
const [latest, older] = [new Ajv2020({ strict: false }), new Ajv({ strict: false })];

it.each(
  Object.entries({
    'ArrayContains([])': [cv.ArrayContains([])],
    'ArrayNotContains([])': [cv.ArrayNotContains([])],
    'IsIn([])': [cv.IsIn([]), cv.IsOptional()],
    'IsNotIn([])': [cv.IsNotIn([]), cv.IsString()],
    'IsEnum({})': [cv.IsEnum({})],
    'MaxLength(Infinity)': [cv.MaxLength(Infinity)],
    'MinLength(0.5)': [cv.MinLength(0.5)],
    'ArrayMinSize(-1)': [cv.ArrayMinSize(-1)],
    'ArrayMaxSize(-1)': [cv.ArrayMaxSize(-1)],
    'no subTypes': [cv.ValidateNested(), Type(() => Object, { discriminator: { property: 'k', subTypes: [] } })],
  }),
)('%s gives a valid schema, which agrees with decode', (_, decorators) => {
  const subject = codecWith(...decorators);
  // Ajv checks no schema under `components`, so that one is given to it alone.
  const checks = [
    latest.compile(subject.jsonSchema()),
    older.compile(subject.jsonSchema({ target: 'draft-07' })),
    older.compile(openApiOf(subject).components.schemas.Holder),
  ];
  const decoded = inputs.filter((input) => subject.safeDecode(input).ok);
  for (const fits of checks) expect(inputs.filter((input) => fits(input))).toEqual(decoded);
});

describe('null in OpenAPI 3.0', () => {
  class Word {}
  const words = (schema: object) => scalar(Word, { decode: () => new Word(), encode: () => 'a', schema } as never);
  const { Things } = kindOf(class {});

  it.each(
    Object.entries({
      'a nullable kind': [OneOf(() => Things, { nullable: true })],
      'an optional enum': [cv.IsOptional(), cv.IsIn(['a'])],
      'a list of values': [cv.IsIn(['a', null])],
      'a list of values beside a rule that takes null': [cv.IsIn(['a', null]), cv.NotEquals('b')],
      'a constant': [cv.Equals(null)],
      'an empty field': [cv.IsEmpty()],
      "a part of a scalar's schema": [
        Holds(() => words({ type: 'string', anyOf: [{ const: null }] }), { nullable: true }),
      ],
    }),
  )('is marked nullable for %s, as client generators need', (_, decorators) => {
    const schema = openApiOf(codecWith(...decorators));
    const withNull: unknown[] = [];
    JSON.stringify(schema, (_, part) => (part?.enum?.includes(null) && withNull.push(part), part));
    expect(withNull).not.toEqual([]);
    for (const part of withNull) expect(part).toMatchObject({ type: 'string', nullable: true });
    expect(older.compile(schema)({ v: null })).toBe(true);
  });

  it('stays refused where one rule lists it and another wants text', () => {
    const fits = older.compile(openApiOf(codecWith(cv.Equals(null), cv.IsString())));
    expect(fits({ v: null })).toBe(false);
  });
});
