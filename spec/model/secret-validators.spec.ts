import { inspect } from 'node:util';
import { plainToInstance } from 'class-transformer';
import {
  ArrayContains,
  ArrayNotContains,
  ArrayUnique,
  Equals,
  IsIn,
  MinLength,
  validate,
  ValidateBy,
} from 'class-validator';
import * as validator from 'class-validator';
import { codec, Holds, type OneOfOptions, Secret } from 'sealed-kinds';

const [A, B] = ['alpha-key', 'bravo-key'];
const each = { each: true };
const array = { as: 'array' } as const;
const own = (validate: (value: any) => boolean | Promise<boolean>, message = '$property is wrong: $value') =>
  ValidateBy({ name: 'own', validator: { validate, defaultMessage: () => message } });
const areDistinct = (members: Iterable<unknown>) => new Set(members).size === [...members].length;

class Login {
  @Holds(() => Secret) token!: Secret;
}

type Case = [name: string, rule: PropertyDecorator, options: OneOfOptions, good: unknown, bad: unknown, held?: any];
const distinct: [unknown, unknown] = [
  [A, B],
  [A, A],
];
const keyed: [unknown, unknown] = [
  { a: A, b: B },
  { a: A, b: A },
];
const cases: Case[] = [
  ['ArrayUnique', ArrayUnique(), array, ...distinct],
  ['an identifier of texts', ArrayUnique((text: string) => text.toLowerCase()), array, [A, B], [A, A.toUpperCase()]],
  ['an identifier that reveals', ArrayUnique((secret: Secret) => secret.reveal()), array, ...distinct],
  [
    'an identifier in instances',
    ArrayUnique((it: Login) => it.token),
    array,
    [{ token: A }, { token: B }],
    [{ token: A }, { token: A }],
    Login,
  ],
  ['ArrayUnique in lists', ArrayUnique(each), { as: ['array', 'array'] }, [[A, B], [A]], [[B], [A, A]]],
  ['ArrayUnique in a map', ArrayUnique(each), { as: ['map', 'array'] }, { a: [A, B] }, { a: [A, A] }],
  ['ArrayContains', ArrayContains([new Secret(B)]), array, ...distinct],
  ['ArrayNotContains', ArrayNotContains(['x'], { message: 'no' }), array, [A], [A, 'x']],
  ['IsIn', IsIn([new Secret(A)], each), { as: 'set' }, [A], [A, B]],
  ['Equals', Equals(new Secret(A)), {}, A, B],
  ['MinLength', MinLength(10), {}, `${A}!`, A],
  ['an own one on a record', own((record) => areDistinct(Object.values(record))), { as: 'record' }, ...keyed],
  ['an own one on a map', own((map) => [...map.values()].map(String).includes(B)), { as: 'map' }, ...keyed],
  [
    'an own one without $property',
    own((list) => list[0] instanceof Secret && areDistinct(list), 'no'),
    array,
    ...distinct,
  ],
  ['an own one that reveals', own((list) => list[1].reveal() === B), array, ...distinct],
  ['an async one that reveals', own(async (list) => (await list[1]).reveal() === B), array, ...distinct],
  [
    'an own one that tests for Secrets',
    own((list) => list[1] instanceof Secret && list[1].reveal() === B),
    array,
    ...distinct,
  ],
  ['an own one that trips over a text', own((text) => /^[^b].*/.exec(text)![0] !== ''), {}, A, B],
];

describe.each(cases)('%s', (_, rule, options, good, bad, held = Secret) => {
  class Dto {
    it: unknown;
  }
  for (const decorate of [Holds(() => held, options) as PropertyDecorator, rule]) decorate(Dto.prototype, 'it');
  const shown = (subject: unknown) => inspect(subject, { depth: null, showHidden: true });

  it('judges the texts in decode and patch, and shows none', async () => {
    const value = await codec(Dto).decodeAsync({ it: good });
    for (const call of [codec(Dto).decodeAsync({ it: bad }), codec(Dto).patchAsync(value, { it: bad })]) {
      const error = await call.catch((thrown) => thrown);
      expect(error.issues).toMatchObject([{ path: ['it'] }]);
      expect(shown(error)).not.toMatch(/(alpha|bravo)-key/i);
    }
  });

  it("judges the texts in class-validator's validate, and shows none", async () => {
    expect(await validate(plainToInstance(Dto, { it: good }))).toEqual([]);
    const errors = await validate(plainToInstance(Dto, { it: bad }));
    expect(errors).toMatchObject([{ property: 'it' }]);
    expect(shown(errors)).not.toMatch(/(alpha|bravo)-key/i);
  });
});

describe("a single secret in class-validator's validate", () => {
  const failures = async (rule: PropertyDecorator, it: string) => {
    class Dto {
      it: unknown;
    }
    for (const decorate of [Holds(() => Secret) as PropertyDecorator, rule]) decorate(Dto.prototype, 'it');
    return (await validate(plainToInstance(Dto, { it }))).length;
  };

  it.each(['own', 'isStrongPassword', 'isNotEmpty'])("can be revealed by a user's validator named %s", async (name) => {
    const defaultMessage = () => '$property should not be empty';
    const isFirst = (secret: unknown) => secret instanceof Secret && secret.reveal() === A;
    const rule = ValidateBy({ name, validator: { validate: isFirst, defaultMessage } });
    expect([await failures(rule, A), await failures(rule, B)]).toEqual([0, 1]);
  });

  it('is an object, and a Secret', async () => {
    expect([await failures(validator.IsInstance(Secret), A), await failures(validator.IsObject(), A)]).toEqual([0, 0]);
  });

  it.each([
    ['IsStrongPassword', 'Str0ng-enough'],
    ['IsJWT', 'YQ.Yg.Yw'],
    ['IsHexadecimal', 'c0ffee'],
  ] as const)('is a text for %s', async (name, good) => {
    expect([await failures(validator[name](), good), await failures(validator[name](), A)]).toEqual([0, 1]);
  });
});
