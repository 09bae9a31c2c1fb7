import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Type } from 'class-transformer';
import { IsInt, IsOptional, IsString } from 'class-validator';
import { Holds, Kind, type KindOptions, OneOf, scalar, seal, Secret, Variant } from 'sealed-kinds';
import { assertStoredShape } from 'sealed-kinds/testing';
import { z } from 'zod';
import { expectFault } from '../support/errors';

const folder = mkdtempSync(join(tmpdir(), 'stored-shape-'));
const file = join(folder, 'shapes', 'providers.json');
const { CI } = process.env;
beforeEach(() => {
  delete process.env.CI;
  rmSync(file, { force: true });
});
afterAll(() => {
  if (CI !== undefined) process.env.CI = CI;
  rmSync(folder, { recursive: true });
});

/** A kind whose only variant has the fields of this class. */
function kind(base: new () => object, options: KindOptions & { tag?: string; aliases?: string[] } = {}) {
  const { tag = 'card', aliases, ...others } = options;
  @Kind(others)
  abstract class Provider extends base {}
  @Variant(Provider, { aliases })
  class Card extends Provider {}
  return seal(Provider, { [tag]: Card });
}
const holding = (held: any, as?: any) => {
  class Holder {
    @Holds(() => held, { as }) it: any;
  }
  return Holder;
};
function change(before: any, after: any): () => void {
  assertStoredShape(before, file);
  return () => assertStoredShape(after, file);
}

class Old {
  @IsString() secretKey!: string;
}
class Renamed {
  @IsOptional() @IsString() apiKey?: string;
}
class Retyped {
  @IsInt() secretKey!: number;
}
class Names {
  @IsString({ each: true }) secretKey!: string[];
}
class Counts {
  @IsInt({ each: true }) secretKey!: number[];
}
class Nullable {
  @IsOptional() @IsInt() secretKey!: number | null;
}
class Undecorated {
  secretKey!: string[];
}
class Hidden {
  @Holds(() => Secret) secretKey!: Secret;
}
class Encrypted {
  @Holds(() => scalar(Secret, { store: String, restore: (text) => new Secret(text) })) secretKey!: Secret;
}
class Demanding extends Old {
  @IsInt() retries!: number;
}
class Extended extends Old {
  @IsInt() retries = 3;
  @IsOptional() @Type(() => Extended) next?: Extended;
  @OneOf(() => inner, { as: 'array', optional: true }) others?: object[];
}
class Lenient {
  @IsOptional() @IsString() secretKey?: string;
}
class Money {
  constructor(readonly amount: number) {}
}
const asText = {
  schema: { type: 'string' },
  decode: (text: any) => new Money(+text),
  encode: (it: Money) => `${it.amount}`,
} as const;
const moneyAs = (options: object = {}) => kind(holding(scalar(Money, { ...asText, ...options })));
const inCents = { store: (it: Money) => it.amount * 100, restore: (cents: number) => new Money(cents / 100) };
const asNumber = { schema: { type: 'number' }, encode: (it: Money) => it.amount };
class Unmarked {
  secretKey!: Secret;
}
const inner = kind(Old);
const step = (row: object) => row;

describe('assertStoredShape', () => {
  it.each([
    ['a renamed field', kind(Old), kind(Renamed), 'Card.secretKey was removed or renamed'],
    ['a field of another type', kind(Old), kind(Retyped), 'Card.secretKey changed from string to number'],
    ['a field that became a list', kind(Old), kind(Names), 'from string to array of string'],
    ['a list of another type', kind(Names), kind(Counts), 'Card.secretKey[] changed from string to number'],
    ['a type that only a validator shows', kind(Old), kind(Nullable), 'from string to number'],
    ['a secret that is now encrypted', kind(Hidden), kind(Encrypted), 'to Secret in a stored form of its own'],
    ['a secret that is no longer decrypted', kind(Encrypted), kind(Unmarked), 'of its own to unknown'],
    ['a scalar that gained a stored form', moneyAs(), moneyAs(inCents), 'stored as string to Money in a stored form'],
    ['a scalar that lost its stored form', moneyAs(inCents), moneyAs(), 'of its own to Money stored as string'],
    ['a scalar of another JSON type', moneyAs(), moneyAs(asNumber), 'stored as string to Money stored as number'],
    ['a new field without a default', kind(Old), kind(Demanding), 'Card.retries is new and required'],
    ['a field that is no longer optional', kind(Lenient), kind(Old), 'Card.secretKey was optional'],
    ['a renamed tag', kind(Old), kind(Old, { tag: 'visa', upgrades: [step] }), 'no longer has the tag "card"'],
    ['a dropped alias', kind(Old, { aliases: ['visa'] }), kind(Old), 'no longer has the tag "visa"'],
    ['a dropped step', kind(Old, { upgrades: [step] }), kind(Old), 'Put them back'],
    ['a step for another tag', kind(Old), kind(Renamed, { upgrades: [{ retags: ['x'], run: step }] }), 'secretKey'],
    ['a change in a nested class', kind(holding(Old, 'map')), kind(holding(Renamed, 'map')), 'Card.it[].secretKey'],
    ['a change in a nested kind', kind(holding(inner)), kind(holding(kind(Renamed))), 'Card.secretKey'],
    ['another collection', kind(holding(Old)), kind(holding(Old, 'array')), 'from Old to array of Old'],
  ])('fails on %s, and leaves the file as it was', (_, before, after, words) => {
    const check = change(before, after);
    const text = readFileSync(file, 'utf8');
    expectFault(check, 'STORED_SHAPE_CHANGED', words);
    expect(readFileSync(file, 'utf8')).toBe(text);
  });

  it.each([
    ['a renamed field with a step', kind(Old), kind(Renamed, { upgrades: [step] })],
    ['a renamed tag with an alias', kind(Old), kind(Old, { tag: 'visa', aliases: ['card'] })],
    ['a tag that a step changes', kind(Old), kind(Old, { tag: 'visa', upgrades: [{ retags: ['card'], run: step }] })],
    ['a string that became a Secret', kind(Old), kind(Hidden)],
    ['a scalar with a stored form whose wire form changed', moneyAs(inCents), moneyAs({ ...inCents, ...asNumber })],
    ['a list that lost its validator', kind(Names), kind(Undecorated)],
    ['a renamed class', kind(holding(Old)), kind(holding(class Other extends Old {}), { name: 'Gateway' })],
    ["a nested kind's own step", kind(holding(inner)), kind(holding(kind(Renamed, { upgrades: [step] })))],
  ])('passes %s', (_, before, after) => expect(change(before, after)).not.toThrow());

  it('records new fields, so that their removal is noticed', () => {
    change(kind(Old), kind(Extended))();
    expect(JSON.parse(readFileSync(file, 'utf8'))).toEqual(
      JSON.parse(readFileSync(`${__dirname}/stored-fixtures/extended.json`, 'utf8')),
    );
    expectFault(() => assertStoredShape(kind(Old), file), 'STORED_SHAPE_CHANGED', 'Card.retries', 'Card.next');
  });

  it('writes nothing in CI, where a missing file is a failure', () => {
    const check = change(kind(Old), kind(Extended));
    process.env.CI = 'true';
    check();
    expect(readFileSync(file, 'utf8')).not.toContain('retries');
    rmSync(file);
    expectFault(check, 'SNAPSHOT_MISSING', file);
  });

  it.each(['<<<<<<<', '{}'])('refuses the damaged file %s', (text) => {
    const check = change(inner, inner);
    writeFileSync(file, text);
    expectFault(check, 'SNAPSHOT_INVALID', file);
  });
});

it('records a field with a Standard Schema as plain data, which old rows may lack only where the schema allows', () => {
  const before = kind(class {});
  expect(change(before, kind(holding(z.string().optional())))).not.toThrow(/required/);
  rmSync(file);
  expect(change(before, kind(holding(z.string())))).toThrow(/required/);
  rmSync(file);
  expect(change(kind(holding(z.string())), kind(holding(z.union([z.string(), z.int()]))))).not.toThrow();
});
