import { Decimal128, Long, ObjectId } from 'bson';
import { Type } from 'class-transformer';
import {
  Allow,
  IsArray,
  IsBoolean,
  IsDate,
  IsEmpty,
  IsInt,
  IsNumber,
  IsObject,
  IsOptional,
  IsString,
  IsUUID,
  ValidateIf,
} from 'class-validator';
import Decimal from 'decimal.js';
import fc from 'fast-check';
import { DateTime } from 'luxon';
import { columns, Holds, Kind, make, scalar, seal, Secret, Variant } from 'sealed-kinds';
import { expectFault } from '../support/errors';
import { DateTimes, Decimals, ObjectIds } from '../support/scalars';
import { boxOf, emitted } from './boxes';

const noon = new Date('2024-05-01T12:00:00.123Z');
const id = 'a'.repeat(24);
const Reversed = scalar(Secret, {
  store: (secret) => ({ reversed: [...secret.reveal()].reverse() }),
  restore: ({ reversed }) => new Secret(reversed.reverse().join('')),
});

const declarations = {
  number: [IsNumber()],
  string: [IsString()],
  boolean: [IsBoolean()],
  date: [Type(() => Date), IsDate()],
  bigint: [Holds(() => BigInt)],
  decimal: [Holds(() => Decimals)],
  objectId: [Holds(() => ObjectIds)],
  luxon: [Holds(() => DateTimes)],
  secret: [Holds(() => Secret)],
  encrypted: [Holds(() => Reversed)],
  bytes: [Holds(() => Buffer)],
  strings: [IsArray(), IsString({ each: true })],
  numbers: [emitted(Array), IsInt({ each: true })],
  dates: [emitted(Array), Type(() => Date)],
  bigints: [Holds(() => BigInt, { as: 'set' })],
  object: [IsObject()],
  undeclared: [],
};
type Declared = keyof typeof declarations;

it.each<[Declared, value: unknown, written: unknown, alsoRead: unknown[]]>([
  ['number', 9.9, 9.9, ['9.90', new Decimal('9.9'), Decimal128.fromString('9.90')]],
  ['number', 500, 500, ['500', 500n, Long.fromInt(500)]],
  ['number', 1e21, 1e21, ['1000000000000000000000.00']],
  ['number', NaN, NaN, ['NaN']],
  [
    'string',
    '12345678901234567890123',
    '12345678901234567890123',
    [new Decimal('12345678901234567890123'), 12345678901234567890123n],
  ],
  ['string', '{"a":1}', '{"a":1}', []],
  ['string', '2024-05-01', '2024-05-01', [new Date(2024, 4, 1), new Date('2024-05-01')]],
  ['boolean', true, true, [1, '1', 1n, Buffer.from([1])]],
  ['boolean', false, false, [0, '0']],
  ['date', noon, noon, [noon.toJSON(), '2024-05-01 14:00:00.123456+02', { $date: noon.toJSON() }]],
  ['date', new Date(2024, 4, 1), new Date(2024, 4, 1), ['2024-05-01']],
  [
    'bigint',
    2n ** 63n - 1n,
    '9223372036854775807',
    [2n ** 63n - 1n, '9223372036854775807.00', new Decimal('9223372036854775807')],
  ],
  ['bigint', 5n, '5', [5]],
  ['decimal', new Decimal('9.9'), '9.9', ['9.90', 9.9, new Decimal('9.9'), Decimal128.fromString('9.90')]],
  ['objectId', new ObjectId(id), id, [new ObjectId(id)]],
  ['luxon', DateTime.fromJSDate(noon, { zone: 'utc' }), noon.toJSON(), [noon]],
  ['secret', new Secret('hunter2'), 'hunter2', []],
  ['encrypted', new Secret('ab'), { reversed: ['b', 'a'] }, []],
  ['bytes', Buffer.from([0, 255]), Buffer.from([0, 255]), [new Uint8Array([0, 255])]],
  ['strings', ['a', '{b}'], ['a', '{b}'], ['["a","{b}"]']],
  ['numbers', [1, 2], [1, 2], [['1', 2n]]],
  ['dates', [noon], [{ $date: noon.toJSON() }], [[noon], [noon.toJSON()]]],
  ['bigints', new Set([5n]), { $set: [{ $bigint: '5' }] }, [['5'], [5n]]],
  ['object', { $ref: noon, $date: 1, $$b: 2 }, { $ref: { $date: noon.toJSON() }, $$date: 1, $$b: 2 }, []],
  ['undeclared', noon, noon, []],
  ['undeclared', '5', '5', []],
])('takes a %s to and from a column (%#)', (declared, value, written, alsoRead) => {
  const { Boxes, BoxColumns, full } = boxOf(...declarations[declared]);
  expect(BoxColumns.toRow(full(value)).held).toEqual(written);
  for (const held of [written, ...alsoRead]) {
    expect(Boxes.toStored(BoxColumns.fromRow({ status: 'full', held }))).toEqual(Boxes.toStored(full(value)));
  }
});

it.each<[Declared, unknown[]]>([
  [
    'number',
    [
      '9007199254740993',
      '9007199254740993.00',
      9007199254740993n,
      new Decimal('9007199254740993'),
      '',
      '0x10',
      true,
      noon,
    ],
  ],
  ['string', [5, true, noon, {}, new (class Opaque {})()]],
  ['boolean', [2, 'yes', [1]]],
  ['date', [Infinity, 'infinity', '0000-00-00', '2024-02-30', 5, new Date(NaN)]],
  ['bigint', [2 ** 53 + 2, '1.5', 1.5]],
  ['decimal', [2 ** 53 + 2, 'much']],
  ['bytes', ['text']],
  ['strings', ['{a,b}', 5, [5]]],
  ['undeclared', [new Decimal(5)]],
])('refuses what a %s would read wrongly', (declared, cells) => {
  const { BoxColumns } = boxOf(...declarations[declared]);
  for (const held of cells)
    expectFault(() => BoxColumns.fromRow({ status: 'full', held }), 'STORED_COLUMN_INVALID', '"held"');
});

it.each<[Declared, unknown]>([
  ['number', '5'],
  ['string', 'half of \ud83d'],
  ['date', new Date(NaN)],
  ['undeclared', 5n],
])('refuses to write a %s that would come back as something else', (declared, value) => {
  const { BoxColumns, full } = boxOf(...declarations[declared]);
  expectFault(() => BoxColumns.toRow(full(value)), 'COLUMN_VALUE_REFUSED', '"held"', 'Full.held');
});

describe('NULL', () => {
  it.each<[string, unknown, any[]]>([
    ['note?: string', undefined, [emitted(String), IsOptional(), IsString()]],
    ['note: string | null', null, [emitted(Object), IsOptional(), IsString()]],
    ['id: string | null', null, [emitted(Object), ValidateIf((_, value) => value !== null), IsUUID()]],
    ['meta?: Record<string, unknown>', undefined, [emitted(Object), IsOptional(), IsObject()]],
    ['an optional held field', undefined, [Holds(() => Decimals, { optional: true })]],
    ['a held field with @IsOptional()', undefined, [emitted(Decimal), IsOptional(), Holds(() => Decimals)]],
    ['a nullable held field', null, [Holds(() => Decimals, { nullable: true })]],
    ['a field whose validators demand nothing', undefined, [Allow(), IsEmpty(), IsInt({ groups: ['admin'] })]],
  ])('is read in %s as %s', (_, expected, decorators) => {
    const { BoxColumns, full } = boxOf(...decorators);
    expect(BoxColumns.fromRow({ status: 'full', held: null }).held).toBe(expected);
    expect(BoxColumns.toRow(full(expected)).held).toBeNull();
  });

  it('gives a field its default, and so cannot stand for no value there', () => {
    const { BoxColumns, full } = boxOf();
    expect(BoxColumns.fromRow({ status: 'full', count: null }).count).toBe(0);
    expectFault(() => BoxColumns.toRow(Object.assign(full(1), { count: null })), 'COLUMN_VALUE_REFUSED', 'its default');
  });
});

it('brings back any value, whichever of its fields have columns', () => {
  @Kind()
  abstract class Entry {}
  @Variant(Entry)
  class Line extends Entry {
    @IsString() text!: string;
    @IsNumber() amount!: number;
    @Holds(() => BigInt) serial!: bigint;
    @Holds(() => Date, { nullable: true }) at!: Date | null;
    @IsOptional() @IsBoolean() flag?: boolean;
    @Holds(() => Date, { as: 'set' }) days!: Set<Date>;
    @IsObject() $extra!: object;
  }
  const Entries = seal(Entry, { line: Line });
  const date = fc.date({ noInvalidDate: true });
  const parts = {
    text: fc.string({ unit: 'binary' }),
    amount: fc.double(),
    serial: fc.bigInt(),
    at: fc.option(date),
    flag: fc.option(fc.boolean(), { nil: undefined }),
    days: fc.array(date).map((days) => new Set(days)),
    $extra: fc.dictionary(fc.string(), fc.jsonValue({ maxDepth: 2 })),
  };
  const property = fc.property(fc.record(parts), fc.subarray(Object.keys(parts)), (fields, mapped) => {
    const line = make(Line, { ...fields });
    const own = Object.fromEntries(mapped.map((key) => [key, `${key} column`]));
    const { fromRow, toRow } = (columns as any)(Entries, { tag: 'sort', fields: own, rest: 'rest' });
    expect(Entries.equals(fromRow(toRow(line)), line)).toBe(true);
  });
  fc.assert(property, { seed: 22, numRuns: 300 });
});
