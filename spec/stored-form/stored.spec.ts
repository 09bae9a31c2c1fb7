import { readFileSync } from 'node:fs';
import { Exclude, Type } from 'class-transformer';
import { Allow } from 'class-validator';
import { DecodeError, EncodeError, Kind, OneOf, seal, Variant } from 'sealed-kinds';
import { thrownBy } from '../support/errors';
import { defineShapes, faults, kindOf, Stroke } from '../json/support';

const { Shapes, Label, circle } = defineShapes({ layout: 'untagged' });

class Row {
  retries: number | undefined = 3;
  @Type(() => Stroke) stroke?: Stroke;
  @Type(() => Stroke) strokes?: Stroke[];
  @OneOf(() => Shapes) shape?: object;
}
const { Things, make } = kindOf(Row);
const reopened = (value: object) => Things.fromStored(JSON.parse(JSON.stringify(Things.toStored(value))));

describe('the stored form', () => {
  const pinned = JSON.parse(readFileSync(`${__dirname}/fixtures/stored-form.json`, 'utf8'));
  const value = make({
    retries: undefined,
    stroke: Object.assign(new Stroke(), { width: 0 }),
    strokes: [new Stroke(), { width: 2 }],
    shape: Object.assign(new Label('a'), { writtenAt: new Date(0), secret: 's' }),
    sibling: make(),
    numbers: [1.5, -0, NaN, Infinity, -Infinity, -(2n ** 64n)],
    texts: ['😀', 'a\0', '\ud800'],
    map: new Map<unknown, unknown>([
      ['b', null],
      [1, new Set([true, undefined])],
    ]),
    arrays: [Float32Array.of(0.5, NaN), BigInt64Array.of(-1n), Uint8Array.of(255), Buffer.from('hi')],
    keys: { $date: 'mine', $$: 1, '\0': 2, ['__proto__']: 3 },
  });

  it('writes the pinned form', () => expect(Things.toStored(value)).toEqual(pinned));
  it('opens the pinned form, with hidden fields and without validating', () =>
    expect(Things.fromStored(pinned)).toStrictEqual(value));

  it('gives a field that was added later its default, and keeps one that was removed', () => {
    expect(Things.fromStored({ type: 'it', old: 1 })).toStrictEqual(make({ old: 1 }));
  });

  it('brings back an invalid date', () =>
    expect((reopened(make({ at: new Date(NaN) })) as any).at.getTime()).toBeNaN());

  class Wide extends Stroke {}
  class Registry extends Map {}
  it.each<[string, object, string]>([
    [
      'an instance of an undeclared class',
      { list: [new Stroke()] },
      'list[0] is an instance of Stroke, which the field does not declare. Add @Type(() => Stroke)',
    ],
    ['a variant of an undeclared kind', { other: circle(1) }, 'Add @OneOf'],
    ['a subclass of the declared class', { stroke: new Wide() }, 'stroke is an instance of Wide'],
    ['plain data in place of a variant', { shape: { type: 'blank' } }, 'not a variant of Shape'],
    ['a function', { run: () => 1 }, 'run is a function'],
    ['a symbol', { a: { b: Symbol() } }, 'a.b is a symbol'],
    ['a regular expression', { pattern: /a/ }, 'pattern is an instance of RegExp'],
    ['a subclass of Map', { map: new Registry() }, 'a subclass of a built-in class'],
    ['a field that hides a method', { toString: 1 }, 'toString would not be set again'],
  ])('refuses %s on writing', (_, fields, message) => {
    const error = thrownBy(() => Things.toStored(make(fields)));
    expect(error).toBeInstanceOf(EncodeError);
    expect(error).toMatchObject({ code: 'STORE_NOT_RESTORABLE', message: expect.stringContaining(message) });
  });

  it('refuses a declared class whose content is private', () => {
    class Link {
      @Type(() => RegExp) pattern = /a/;
    }
    const links = kindOf(Link);
    expect(thrownBy(() => links.Things.toStored(links.make())).code).toBe('STORE_NOT_RESTORABLE');
  });

  it('opens the deepest value that it writes', () => {
    let deep: unknown = NaN;
    for (let level = 1; level < 1024; level++) deep = new Map([[0, deep]]);
    const text = JSON.stringify(Things.toStored(make({ deep })));
    expect(JSON.stringify(Things.toStored(Things.fromStored(JSON.parse(text))))).toBe(text);
    expect(thrownBy(() => Things.toStored(make({ deep: [deep] }))).code).toBe('ENCODE_TOO_DEEP');
  });

  it('leaves out a method that the constructor binds, and refuses what a freezing create would drop', () => {
    @Kind()
    abstract class Job {}
    @Variant(Job, { create: ({ id }) => Object.freeze(new Mail(id)) })
    class Mail extends Job {
      readonly send = () => this.id;
      constructor(
        readonly id: number,
        readonly to = 'all',
      ) {
        super();
      }
    }
    const Jobs = seal(Job, { mail: Mail }, { discriminator: '$type' });
    expect(Jobs.toStored(new Mail(1))).toEqual({ $type: 'mail', id: 1, to: 'all' });
    expect(Jobs.fromStored(Jobs.toStored(new Mail(1))).send()).toBe(1);
    expect(thrownBy(() => Jobs.toStored(new Mail(1, 'Ada'))).message).toContain('to would not be set again');
  });

  it.each<[unknown, string]>([
    [null, ':isObject'],
    ['{"type":"it"}', ':isObject'],
    [{ type: 'gone' }, 'type:unknownTag'],
    [{ type: 'it', shape: {} }, 'shape.type:missingTag'],
    [{ type: 'it', a: [{ $date: 'soon' }] }, 'a.0:invalidEncoding'],
    [{ type: 'it', a: { $map: [1] } }, 'a:invalidEncoding'],
    [{ type: 'it', a: { $Uint8Array: [256] } }, 'a:invalidEncoding'],
    [{ type: 'it', a: { $future: 1 } }, 'a.$future:invalidEncoding'],
  ])('refuses the damaged row %j', (row, fault) => {
    const error = thrownBy(() => Things.fromStored(row));
    expect(error).toBeInstanceOf(DecodeError);
    expect([error.code, faults({ ok: false, issues: error.issues })]).toEqual(['STORED_INVALID', [fault]]);
  });
});

describe('a variant that an older program does not know', () => {
  @Kind()
  abstract class Payment {}
  @Variant(Payment, { fallback: true })
  class Other extends Payment {
    @Allow() id?: number;
    get label() {
      return 'other';
    }
  }
  const Older = seal(Payment, { other: Other });

  it('is written back as it was, for the newer one to open', () => {
    const row = {
      type: 'refund',
      label: 'Home',
      plain: { $object: { a: 1 } },
      at: { $date: '1970-01-01T00:00:00.000Z' },
      proof: { $subtype: 'photo', width: 1 },
      causes: [{ type: 'other', $rawTag: 'new', $kept: { whole: 5 } }],
    };
    const value = Older.fromStored(row);
    for (const copy of [value, Older.clone(value)]) expect(Older.toStored(copy)).toEqual(row);
    expect(Older.toStored(Older.with(value, { note: 'x' }))).toEqual({ ...row, note: 'x' });
  });

  it('is encoded without the fields that its own class may exclude', () => {
    expect(Older.encode(Older.fromStored({ type: 'refund', id: 1, token: 'secret' }))).toEqual({
      type: 'refund',
      id: 1,
    });
  });

  it('is not stored under its tag where it came from a client, since nothing has validated it', () => {
    const stored = Older.toStored(Older.decode({ type: 'refund', approved: true }));
    expect(stored).toEqual({ type: 'other', $rawTag: 'refund', approved: true });
    expect(Older.toStored(Older.fromStored(stored))).toEqual(stored);
  });
});

it('refuses an object whose content is in #private fields', () => {
  class Money {
    #cents = 0;
    add(cents: number) {
      this.#cents += cents;
      return this;
    }
    toJSON() {
      return this.#cents;
    }
  }
  class Price extends Money {
    currency = 'EUR';
  }
  class Bill {
    @Type(() => Money) total?: Money;
    @Type(() => Price) price?: Price;
  }
  const { Things, make } = kindOf(Bill);
  expect(() => Things.toStored(make({ total: new Money().add(5) }))).toThrow('total is an instance of Money, whose');
  expect(() => Things.toStored(make({ price: new Price().add(5) }))).toThrow('content is not in its fields');
});

it('refuses a subclass whose hidden field would come back exposed', () => {
  class Signed extends Label {
    @Exclude() signature = 'secret';
  }
  expect(() => Shapes.toStored(new Signed('a'))).toThrow('signature is hidden only by a subclass');
});

it('refuses an accessor over a #private field, and a class that needs arguments, each with a cure', () => {
  class Meter {
    #count = 0;
    @Allow() get count() {
      return this.#count;
    }
    set count(count: number) {
      this.#count = count;
    }
  }
  class Decimal {
    constructor(readonly digits: string) {}
  }
  const { Things, make } = kindOf(Meter);
  expect(() => Things.toStored(make({ count: 5 }))).toThrow('count is an accessor whose value no field holds');
  expect(() => Things.toStored(make({ price: new Decimal('1') }))).toThrow('Hold its text, and build it in a getter');
});
