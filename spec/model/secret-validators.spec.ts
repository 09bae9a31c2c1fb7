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
