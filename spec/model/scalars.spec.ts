import Ajv from 'ajv/dist/2020';
import { ObjectId } from 'bson';
import { IsInt, Min } from 'class-validator';
import Decimal from 'decimal.js';
import { DateTime } from 'luxon';
import { Holds, make, OneOf, scalar } from 'sealed-kinds';
import { kindOf } from '../json/support';
import { expectFault, thrownBy } from '../support/errors';
import { box, faultsOf, holding, reloaded } from '../support/holding';
import { DateTimes, Decimals, ObjectIds, Urls } from '../support/scalars';

const samples = [
  { held: Decimals, type: Decimal, one: '0.1', other: '12345678901234567890.01', bad: 'ten' },
  { held: ObjectIds, type: ObjectId, one: 'a'.repeat(24), other: 'b'.repeat(24), bad: 'abc' },
  {
    held: DateTimes,
    type: DateTime,
    one: '2024-02-29T12:00:00.000+02:00',
    other: '2024-03-01T00:00:00.000Z',
    bad: '2023-02-29',
  },
  { held: Urls, type: URL, one: 'https://example.com/a', other: 'https://example.com/b', bad: 'no scheme' },
].map((sample) => ({ ...sample, name: sample.type.name }));

const nestings = [[], ['array'], ['set'], ['record'], ['map'], ['map', 'array'], ['array', 'record', 'set']] as const;
const isKeyed = (name: string) => name === 'record' || name === 'map';
const wrap = (as: readonly string[], leaf: unknown) =>
  as.reduceRight((inner, name) => (isKeyed(name) ? { $key: inner } : [inner]), leaf);
const pathIn = (as: readonly string[]) => ['it', ...as.map((name) => (isKeyed(name) ? '$key' : 0))].join('.');
const leafOf = (as: readonly string[], held: any) =>
  as.reduce((at, name) => (name === 'record' ? at.$key : name === 'map' ? at.get('$key') : [...at.values()][0]), held);

describe.each(samples)('a scalar of $name', ({ held, type, one, other, bad }) => {
  describe.each(nestings.map((as) => ({ as })))('held as $as', ({ as }) => {
    const Boxes = holding(held, { as });
    const value = () => Boxes.decode(box(wrap(as, one)));

    it('is built, encoded, stored, copied and compared from its one declaration', () => {
      for (const copy of [value(), reloaded(Boxes, value()), Boxes.clone(value())]) {
        expect(leafOf(as, copy.it)).toBeInstanceOf(type);
        expect(Boxes.encode(copy)).toEqual(box(wrap(as, one)));
        expect(Boxes.equals(copy, value())).toBe(true);
        expect(Boxes.equals(copy, Boxes.decode(box(wrap(as, other))))).toBe(false);
      }
    });

    it('refuses bad text, another type of JSON and null at their path, and its schema agrees about types', () => {
      const fits = new Ajv({ validateFormats: false }).compile(Boxes.jsonSchema());
      expect(fits(box(wrap(as, one)))).toBe(true);
      expect(faultsOf(Boxes, box(wrap(as, bad)))).toEqual([[pathIn(as), 'invalidScalar']]);
      for (const wrong of [5, { s: 1, e: 0, d: [5] }, null]) {
        expect(faultsOf(Boxes, box(wrap(as, wrong))).map(([path]) => path)).toEqual([pathIn(as)]);
        expect(fits(box(wrap(as, wrong)))).toBe(false);
      }
    });
  });

  it.each(nestings.slice(1).map((as) => ({ as })))('takes null elements in $as where it is told to', ({ as }) => {
    const Boxes = holding(held, { as, nullableElements: true });
    const input = box(wrap(as, null));
    expect(Boxes.encode(reloaded(Boxes, Boxes.clone(Boxes.decode(input))))).toEqual(input);
    expect(new Ajv({ validateFormats: false }).validate(Boxes.jsonSchema(), input)).toBe(true);
  });

  it('is stored as its JSON, so that a row which held the text opens', () => {
    const Boxes = holding(held);
    expect(Boxes.toStored(Boxes.decode(box(one)))).toEqual(box(one));
    expect(Boxes.fromStored(box(one)).it).toBeInstanceOf(type);
    expectFault(() => Boxes.fromStored(box(bad)), 'STORED_INVALID', 'it');
  });
});

it('keeps what a decoder threw as the cause, and out of the message', () => {
  const error = thrownBy(() => holding(Decimals).decode(box('4111-1111')));
  expect(error.message).toContain('it must be a valid Decimal, written as a string');
  expect(error.message).not.toContain('4111');
  expect(error.cause.message).toContain('DecimalError');
});

it('gives a copy a mutable scalar of its own', () => {
  const Boxes = holding(Urls);
  const original = Boxes.decode(box('https://example.com/'));
  Boxes.clone(original).it.pathname = '/changed';
  expect(original.it.href).toBe('https://example.com/');
});

it('refuses to write a value that has no wire form, or is of another class', () => {
  const Boxes = holding(DateTimes);
  for (const it of [DateTime.invalid('unknown'), new Date(0)]) {
    const value = make(Boxes.variants.box, { it });
    expect(thrownBy(() => Boxes.encode(value)).name).toBe('EncodeError');
    expect(thrownBy(() => Boxes.toStored(value)).name).toBe('EncodeError');
  }
});

it('lets a scalar replace the forms of a built-in class, and still opens the rows written before', () => {
  const Seconds = scalar(Date, {
    decode: (seconds) => new Date(seconds * 1000),
    encode: (date) => date.getTime() / 1000,
    schema: { type: 'integer' },
  });
  const Boxes = holding(Seconds);
  expect(Boxes.encode(reloaded(Boxes, Boxes.decode(box('60'), { coerce: true })))).toEqual(box(60));
  expect(faultsOf(Boxes, box(1.5))).toEqual([['it', 'invalidScalar']]);
  expect(Boxes.fromStored(box({ $date: '1970-01-01T00:01:00.000Z' })).it).toEqual(new Date(60_000));
});

it('stores a scalar in a form of its own, whatever keys and characters that has', () => {
  const Cents = scalar(Decimal, {
    decode: (text) => new Decimal(text),
    encode: String,
    schema: { type: 'string' },
    store: (amount) => ({ $date: `\0${amount.times(100)}` }),
    restore: (stored) => new Decimal(stored.$date.slice(1)).div(100),
  });
  const Boxes = holding(Cents);
  const value = Boxes.decode(box('1.25'));
  expect(JSON.stringify(Boxes.toStored(value))).not.toContain('"\\u0000');
  expect(Boxes.encode(reloaded(Boxes, value))).toEqual(box('1.25'));
});

it('builds and validates a record of ordinary classes', () => {
  class Seats {
    @IsInt() @Min(1) count!: number;
  }
  const Boxes = holding(Seats, { as: 'record' });
  const value = Boxes.decode(box({ eu: { count: 2, stray: 1 } }));
  expect(reloaded(Boxes, value).it).toStrictEqual({ eu: make(Seats, { count: 2 }) });
  expect(faultsOf(Boxes, box({ eu: { count: 0 }, us: 5 })).map(([path]) => path)).toEqual(['it.eu.count', 'it.us']);
});

it('reads a built-in class strictly, where @Type would cast', () => {
  expect(faultsOf(holding(String), box(5))).toEqual([['it', 'isString']]);
  expect(faultsOf(holding(Date, { as: 'array' }), box(['2024-02-29', 'May 5']))).toEqual([['it.1', 'isDate']]);
});

it.each([
  [{ decode: String, schema: { type: 'string' } }, 'needs a function as `encode`'],
  [{ decode: String, encode: String, schema: {} }, 'needs a `schema` whose `type`'],
  [{ decode: String, encode: String, schema: { type: 'string' }, store: String }, 'needs a function as `restore`'],
  [{ decode: String, encode: String, shema: {} }, 'Did you mean "schema"?'],
  [undefined, 'needs options'],
])('refuses a scalar declared as %j', (options, words) => {
  expectFault(() => scalar(URL, options as any), 'OPTION_INVALID', 'scalar(URL', words);
});

it('refuses a @Holds without a function, or with options that say nothing', () => {
  expectFault(() => Holds(Decimals as any), 'OPTION_INVALID', '@Holds(() => Decimals)');
  expectFault(() => Holds(Date as any), 'OPTION_INVALID', 'the class Date');
  expectFault(() => Holds(() => Date, { as: ['list'] } as any), 'OPTION_INVALID', '"array", "set"');
  expectFault(() => OneOf(() => Date, { nullableElements: true }), 'OPTION_INVALID', 'no `as`');
  expectFault(() => holding('Decimal').decode(box('1')), 'OPTION_INVALID', '@Holds on Box.it', 'a string');
  expectFault(() => holding(undefined).decode(box('1')), 'IMPORT_CYCLE', '@Holds on Box.it');
});

it('refuses a class that cannot be built from fields, and names the cure', () => {
  expectFault(() => holding(Decimal).decode(box('1')), 'CONSTRUCTOR_NEEDS_ARGUMENTS', 'scalar(Decimal');
});

describe.each([
  [
    'Array',
    scalar(Array, { decode: (text) => text.split(','), encode: (list) => list.join(), schema: { type: 'string' } }),
  ],
  [
    'Set',
    scalar(Set, {
      decode: (text) => new Set(text.split(',')),
      encode: (set) => [...set].join(),
      schema: { type: 'string' },
    }),
  ],
  [
    'Object',
    scalar(Object, { decode: (text) => ({ text }), encode: (it: any) => it.text, schema: { type: 'string' } }),
  ],
])('a scalar of %s', (_, held) => {
  it.each(nestings.map((as) => [as]))('is told from the collections around it: %j', (as) => {
    class Holder {
      it: unknown;
    }
    (Holds(() => held, { as } as never) as PropertyDecorator)(Holder.prototype, 'it');
    const { Things, decode } = kindOf(Holder);
    const [value, same, other] = ['a,b', 'a,b', 'c'].map((text) => decode({ it: wrap(as, text) }));
    const copy = Things.clone(value!);
    expect(Things.stringify(copy)).toBe(JSON.stringify({ type: 'it', it: wrap(as, 'a,b') }));
    expect(leafOf(as, copy.it)).not.toBe(leafOf(as, value!.it));
    expect([copy, same, other].map((it) => Things.equals(value!, it!))).toEqual([true, true, false]);
  });
});
