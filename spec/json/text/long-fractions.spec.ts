import { Transform, Type } from 'class-transformer';
import { Allow, IsNumber, IsString } from 'class-validator';
import { Decimal } from 'decimal.js';
import fc from 'fast-check';
import { codec, Holds, Kind, OneOf, scalar, seal, Variant } from 'sealed-kinds';
import { thrownBy } from '../../support/errors';
import { faults } from '../support';

const decode = (json: any) => new Decimal(json);
const Amounts = scalar(Decimal, { decode, encode: String, schema: { type: ['string', 'number'] } });
const Texts = scalar(Decimal, { decode, encode: String, schema: { type: 'string' } });
const Numbers = scalar(Decimal, { decode, encode: Number, schema: { type: 'number' } });
const Prices = scalar(Decimal, {
  decode: (json: any) => new Decimal(json.parts[0]),
  encode: (amount) => ({ parts: [String(amount)] }),
  schema: { type: 'object' },
});

@Kind({ layout: 'untagged' })
abstract class Entry {}
@Variant(Entry)
class Credit extends Entry {
  @Holds(() => Amounts) amount!: Decimal;
}
const Entries = seal(Entry, { credit: Credit });

const optional = { optional: true } as const;
class Ledger {
  @Holds(() => Amounts, optional) one?: Decimal;
  @Holds(() => Amounts, { as: ['map', 'array'], ...optional }) many?: Map<string, Decimal[]>;
  @Holds(() => Prices, optional) price?: Decimal;
  @OneOf(() => Entries, optional) entry?: Credit;
  @Transform(({ value }) => String(value)) @Holds(() => Texts, optional) text?: Decimal;
  @Transform(({ value }) => new Decimal(value)) @Holds(() => Amounts, optional) made?: Decimal;
  @Transform(({ obj }) => obj.moved.to) @Holds(() => Amounts, optional) moved?: Decimal;
  @Transform(({ value }) => value) @OneOf(() => Entries, optional) passed?: Credit;
  @Allow() @Type(() => String) cast?: string;
  @Allow() float?: number;
}
const Ledgers = codec(Ledger);

const places: [name: string, json: string, read: (ledger: Ledger) => unknown][] = [
  ['a field', '{"one":#}', (it) => it.one],
  ['collections', '{"many":{"a":[1,#]}}', (it) => it.many!.get('a')![1]],
  ["a scalar's object", '{"price":{"parts":[#]}}', (it) => it.price],
  ['an untagged kind', '{"entry":{"amount":#}}', (it) => it.entry!.amount],
  ['a transform to text', '{"text":#}', (it) => it.text],
  ['a transform that builds', '{"made":#}', (it) => it.made],
  ['a transform that moves', '{"moved":{"to":#}}', (it) => it.moved],
  ['a kind under a transform', '{"passed":{"amount":#}}', (it) => it.passed!.amount],
  ['a cast to text', '{"cast":#}', (it) => it.cast],
];
const LONG = [
  '1.123456789012345678',
  '-12345678901234567.89',
  '0.10000000000000001',
  '1234567890123456789e-5',
  '1e-400',
  '3e-324',
];
const ORDINARY = [
  '9.90',
  '0.1',
  '1e3',
  '-0.5E-7',
  '0.30000000000000004',
  '1.50000000000000000000',
  '0.0000000000000000000',
  '6.02e123',
];

describe.each(places)('a number in %s', (_, json, read) => {
  it.each(LONG)('is an issue where it would be rounded: %s', (number) => {
    const error = thrownBy(() => Ledgers.parse(json.replace('#', number)));
    expect(error.issues.at(-1).message).toContain('would be rounded');
    expect(error.message).not.toContain(number);
  });

  it('is taken where it keeps its digits', () => {
    const amounts = ORDINARY.map((number) => new Decimal(read(Ledgers.parse(json.replace('#', number))) as string));
    expect(amounts.map(String)).toEqual(ORDINARY.map((number) => String(new Decimal(number))));
  });
});

it('gives a scalar exactly the number that was written, or refuses only what a number cannot hold', () => {
  const numbers = fc.stringMatching(/^-?[1-9]\d{0,12}\.\d{1,12}(e-?[1-9]\d?)?$/);
  const isExact = fc.property(numbers, (number) => {
    const parse = () => Ledgers.parse(`{"one":${number}}`);
    if (new Decimal(Number(number)).eq(number)) expect(parse().one!.eq(number)).toBe(true);
    else expect(thrownBy(parse).issues).toMatchObject([{ path: ['one'], code: 'invalidScalar' }]);
  });
  fc.assert(isExact, { seed: 24, numRuns: 300 });
});

it('tells a rounded number from the same number elsewhere, and from text', () => {
  const ledger = Ledgers.parse('{"float":0.10000000000000001,"cast":"0.10000000000000001","one":0.1}');
  expect([ledger.float, ledger.cast, String(ledger.one)]).toEqual([0.1, '0.10000000000000001', '0.1']);
  const { issues } = thrownBy(() => Ledgers.parse('{"float":0.1,"one":0.10000000000000001}'));
  expect(issues).toMatchObject([{ path: ['one'] }]);
  expect(String(Ledgers.decode({ one: 0.1 }).one)).toBe('0.1');
});

it('leaves number fields as JSON.parse gives them', () => {
  class Reading {
    @IsNumber() plain!: number;
    @Holds(() => Number) held!: number;
    @IsString() unit!: string;
  }
  const json = '{"plain":1.123456789012345678,"held":1e-400,"unit":"m"}';
  expect(codec(Reading).parse(json)).toEqual(JSON.parse(json));
});

it('does not round the text of a query either', () => {
  class Query {
    @Holds(() => Numbers) least!: Decimal;
  }
  const check = (least: string) => faults(codec(Query).safeDecode({ least }, { coerce: true }));
  expect(['9.90', '1.123456789012345678'].map(check)).toEqual([[], ['least:invalidScalar']]);
});
