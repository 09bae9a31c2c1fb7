import { readFileSync } from 'node:fs';
import { runInNewContext } from 'node:vm';
import { Expose, Transform, Type } from 'class-transformer';
import {
  Allow,
  IsArray,
  IsBase64,
  IsDate,
  IsIn,
  IsInt,
  IsNumberString,
  Matches,
  Min,
  ValidateNested,
} from 'class-validator';
import Decimal from 'decimal.js';
import { Holds, Kind, make, scalar, seal, Secret, Variant } from 'sealed-kinds';
import { faults, kindOf } from '../json/support';
import { expectFault, thrownBy } from '../support/errors';
import { reloaded } from '../support/holding';
import { Ledgers, Line, Photo, Typed, values } from './ledgers';

const fixture = (name: string) => JSON.parse(readFileSync(`${__dirname}/fixtures/${name}.json`, 'utf8'));
const issuesOf = (action: () => unknown) => faults({ ok: false, issues: thrownBy(action).issues });
const open = (fields: object): any => Ledgers.fromStored({ type: 'typed', ...fields });
const VALIDATE = { validate: true };
const NOON = '2024-05-01T12:00:00.000Z';

describe('what the first release wrote', () => {
  const rows = fixture('first-release');

  it('is written again byte for byte', () =>
    expect(JSON.stringify(values.map(Ledgers.toStored))).toBe(JSON.stringify(rows)));
  it('opens unchanged', () => expect(rows.map(Ledgers.fromStored)).toStrictEqual(values));

  class Unchecked {
    @Allow() @Type(() => Photo) photo?: Photo;
    @Type(() => Photo) photos?: (Photo | string)[];
    @Transform(({ value }) => value) @Type(() => Photo) oneOrMany?: Photo[];
    @ValidateNested({ each: true }) @Type(() => Photo) one?: Photo;
    @Type(() => Set) sets?: Set<string>[];
  }
  const { Things, make: thing } = kindOf(Unchecked);

  it.each<[string, unknown, unknown]>([
    ['photo', 'id-7', 'id-7'],
    ['photos', [new Photo(), 'id-7'], [{ width: 1 }, 'id-7']],
    ['oneOrMany', new Photo(), { width: 1 }],
    ['one', [new Photo()], [{ width: 1 }]],
    ['sets', [new Set(['a'])], [{ $set: ['a'] }]],
  ])('is still written and opened where no validator rules it out: %s', (key, held, json) => {
    const row = { type: 'it', [key]: json };
    expect(Things.toStored(thing({ [key]: held }))).toEqual(row);
    expect(Things.fromStored(row)[key]).toStrictEqual(held);
  });
});

describe('a field that is wider than its decorators say', () => {
  class Wider {
    @Type(() => Number) @IsInt() limit: number | 'all' = 'all';
    @Type(() => Date) @IsDate() until: Date | 'never' = 'never';
    @Type(() => Date) @IsDate() since: Date | false = false;
    @Type(() => Date) noted: Date | string = '';
    @ValidateNested({ each: true }) @Type(() => Photo) photos: (Photo | string)[] = ['id-1'];
    @IsBase64() proof?: Buffer;
    @IsNumberString() total?: bigint;
    @Matches(/Z$/) at?: Date;
    @Type(() => Date) @IsDate() strict: Date = new Date(0);
  }
  const { Things, make: thing } = kindOf(Wider);

  it.each<[string, unknown, unknown]>([
    ['limit', 'all', 'all'],
    ['limit', 5, 5],
    ['until', 'never', 'never'],
    ['until', new Date(NOON), { $date: NOON }],
    ['since', false, false],
    ['noted', NOON, NOON],
    ['photos', ['id-2', new Photo()], ['id-2', { width: 1 }]],
    ['proof', 'aGk=', 'aGk='],
    ['total', '12', '12'],
    ['at', NOON, NOON],
  ])('is stored and opened as the first release did: %s %p', (key, held, json) => {
    const row = Things.toStored(thing({ [key]: held }));
    expect(row[key]).toEqual(json);
    expect(Things.fromStored(row)[key]).toStrictEqual(held);
  });

  it('leaves a field whose default fits to `validate`', () => {
    expect(issuesOf(() => Things.fromStored({ type: 'it', strict: 'never' }, VALIDATE))).toEqual(['strict:wrongType']);
  });
});

describe('a plain row', () => {
  it.each<[string, unknown, unknown]>([
    ['at', NOON, new Date(NOON)],
    ['at', '2024-05-01T14:00:00.000123+02:00', new Date(NOON)],
    ['at', '2024-05-01 12:00:00+00', new Date(NOON)],
    ['days', [NOON, null], [new Date(NOON), null]],
    ['seenAt', NOON, new Date(NOON)],
    ['checkedAt', NOON, new Date(NOON)],
    ['createdAt', NOON, new Date(NOON)],
    ['rate', '1.5', 1.5],
    ['isOpen', 'false', false],
    ['code', 7, '7'],
    ['total', '9007199254740993', 9007199254740993n],
    ['samples', [0.5], Float32Array.of(0.5)],
    ['samples', { 0: 0.5 }, Float32Array.of(0.5)],
    ['proof', { type: 'Buffer', data: [104] }, Buffer.from('h')],
    ['holidays', [NOON], new Set([new Date(NOON)])],
    ['byName', { a: { at: NOON } }, new Map([['a', make(Line, { count: 1, at: new Date(NOON) })]])],
    ['file', { is: 'photo', width: 2 }, make(Photo, { width: 2 })],
    ['parts', { a: { type: 'typed' } }, new Map([['a', new Typed()]])],
  ])('gives the declared type for %s: %j', (key, json, expected) => {
    expect(open({ [key]: json })[key]).toStrictEqual(expected);
  });

  it('gives a date for a field that may hold something else too', () => {
    expect(Ledgers.fromStored({ type: 'loose', until: NOON })).toMatchObject({ until: new Date(NOON) });
  });

  const wrong: [object, string][] = [
    [{ at: 'hunter2' }, 'at'],
    [{ at: '2024-02-30' }, 'at'],
    [{ at: 1714564800 }, 'at'],
    [{ at: true }, 'at'],
    [{ at: {} }, 'at'],
    [{ at: [] }, 'at'],
    [{ days: true }, 'days'],
    [{ checkedAt: 'hunter2' }, 'checkedAt'],
    [{ rate: 'hunter2' }, 'rate'],
    [{ isOpen: 'no' }, 'isOpen'],
    [{ code: {} }, 'code'],
    [{ total: 1.5 }, 'total'],
    [{ samples: ['a'] }, 'samples'],
    [{ holidays: {} }, 'holidays'],
    [{ line: 'hunter2' }, 'line'],
    [{ line: [] }, 'line'],
    [{ lines: {} }, 'lines'],
    [{ lines: [5] }, 'lines.0'],
    [{ parts: { a: 5 } }, 'parts.a'],
  ];

  it.each(wrong)('is refused with %j only by `validate`', (fields, path) => {
    const validate = () => Ledgers.fromStored({ type: 'typed', ...fields }, VALIDATE);
    expect(issuesOf(validate)).toEqual([`${path}:wrongType`]);
    expect(thrownBy(validate).message).not.toContain('hunter2');
    expect(reloaded(Ledgers, open(fields))).toStrictEqual(open(fields));
  });
});

describe('a collection whose members may be a union', () => {
  class Mixed {
    @Type(() => Date) days?: (Date | string)[];
    @IsArray() @Type(() => Date) ends?: (Date | string)[];
    @Type(() => Number) sizes?: (number | string)[];
    @Type(() => Date) set?: Set<Date | string>;
    @Type(() => Number) map?: Map<string, number | string>;
    @IsDate({ each: true }) @Type(() => Date) checked?: Date[];
    @Holds(() => Date, { as: 'array', optional: true }) held?: Date[];
  }
  const { Things, make: thing } = kindOf(Mixed);

  it.each<[string, unknown, unknown]>([
    ['days', ['never', new Date(NOON)], ['never', { $date: NOON }]],
    ['ends', [new Date(NOON), 'never'], [{ $date: NOON }, 'never']],
    ['set', new Set(['never']), { $set: ['never'] }],
    ['map', new Map([['a', '12']]), { $map: [['a', '12']] }],
    ['days', ['never'], ['never']],
    ['ends', ['never'], ['never']],
    ['sizes', [1, 'never'], [1, 'never']],
    ['days', [false], [false]],
  ])('is stored and opened as the first release did: %s %p', (key, held, json) => {
    const row = { type: 'it', [key]: json };
    expect(Things.toStored(thing({ [key]: held }))).toEqual(row);
    expect(Things.fromStored(row)[key]).toStrictEqual(held);
  });

  it('is no union where a validator or @Holds names the type', () => {
    const row = { type: 'it', checked: [{ $date: NOON }, 'never'] };
    expect(issuesOf(() => Things.fromStored(row, VALIDATE))).toEqual(['checked.1:wrongType']);
    expect(issuesOf(() => Things.fromStored({ type: 'it', held: [NOON, 'never'] }))).toEqual(['held.1:wrongType']);
    expectFault(() => Things.toStored(thing({ held: ['never'] })), 'STORE_NOT_RESTORABLE', 'is declared as');
  });
});

it('names the cure for an instance inside a spread copy', () => {
  class Order {
    @Type(() => Line) line = new Line();
  }
  class Cart {
    @Type(() => Order) order!: Order;
  }
  const { Things, make: cart } = kindOf(Cart);
  const words = 'order.line is an instance of Line inside a plain object';
  expectFault(() => Things.toStored(cart({ order: { ...new Order() } })), 'STORE_NOT_RESTORABLE', words);
});

describe('a Map, Set or Date', () => {
  const { Things, make } = kindOf(class {});
  const samples = () => [new Map([['a', 1]]), new Set([1]), new Date(1)];
  const binding = (target: any) =>
    new Proxy(target, {
      get: (_, key) => (typeof target[key] === 'function' ? target[key].bind(target) : target[key]),
    });

  it.each([
    ['from another realm', () => runInNewContext(`[new Map([['a', 1]]), new Set([1]), new Date(1)]`)],
    ['behind a proxy that works', () => samples().map(binding)],
  ])('%s is stored, compared and copied as itself', (_, others) => {
    const [value, usual] = [make({ all: others() }), make({ all: samples() })];
    expect(Things.toStored(value)).toEqual(Things.toStored(usual));
    expect(Things.toStored(Things.clone(value))).toEqual(Things.toStored(usual));
    expect(Things.equals(value, usual)).toBe(true);
    const changed = [new Map([['a', 2]]), new Set([2]), new Date(2)].map(binding);
    expect(changed.map((it, at) => Things.equals(make({ it }), make({ it: others()[at] })))).toEqual([
      false,
      false,
      false,
    ]);
  });

  describe('in a held field', () => {
    class Held {
      @Holds(() => Number, { as: 'map', optional: true }) map?: Map<string, number>;
      @Holds(() => Number, { as: 'set', optional: true }) set?: Set<number>;
      @Allow() any?: unknown;
    }
    const { Things, make, decode, check } = kindOf(Held);
    const [map, set, date] = samples() as [Map<string, number>, Set<number>, Date];

    it('is decoded and patched whole behind a proxy that works', () => {
      expect(decode({ map: binding(map), set: binding(set) })).toMatchObject({ map, set });
      expect(Things.patch(make({ map: binding(map) }), { map: { b: 2 } }).map).toEqual(new Map([...map, ['b', 2]]));
    });

    it('is never taken for an empty object', () => {
      for (const given of [new Proxy(map, {}), set, date]) expect(check({ map: given })).toEqual(['map:isObject']);
      for (const key of ['map', 'any']) {
        const patch = () => Things.patch(make({ [key]: new Proxy(map, {}) }), { [key]: { b: 2 } });
        expect(issuesOf(patch)).toEqual([`${key}:isInstance`]);
      }
    });
  });

  it.each(samples())('behind a bare proxy is refused: %p', (sample) => {
    const hidden = () => make({ it: new Proxy(sample, {}) });
    expectFault(() => Things.toStored(hidden()), 'STORE_NOT_RESTORABLE', 'it passes for a');
    expectFault(() => Things.equals(hidden(), hidden()), 'VALUE_UNREADABLE', 'proxy');
    expectFault(() => Things.clone(hidden()), 'VALUE_UNREADABLE', 'proxy');
  });
});

describe('declared scalars and nested collections', () => {
  const Decimals = scalar(Decimal, { decode: (text) => new Decimal(text), encode: String, schema: { type: 'string' } });
  const Seconds = scalar(Date, {
    decode: (seconds) => new Date(seconds * 1000),
    encode: (date) => date.getTime() / 1000,
    schema: { type: 'number' },
  });
  const Wrapped = scalar(Secret, {
    store: (secret) => ({ $date: [...secret.reveal()].reverse().join('') }),
    restore: ({ $date }) => new Secret([...$date].reverse().join('')),
  });
  class Login {
    @Holds(() => Secret) password!: Secret;
  }
  @Kind({ upgrades: [(row) => row] })
  abstract class Plan {}
  @Variant(Plan)
  class Paid extends Plan {
    @Holds(() => Decimals) price?: Decimal;
    @Holds(() => Decimals, { as: ['map', 'array'], nullableElements: true }) tiers?: Map<string, (Decimal | null)[]>;
    @Holds(() => Login, { as: ['record', 'set'] }) logins?: Record<string, Set<Login>>;
    @Holds(() => Login) login?: Login;
    @Holds(() => Seconds) since?: Date;
    @Holds(() => Wrapped) key?: Secret;
    @Holds(() => Plan) next?: Plan;
  }
  const Plans = seal(Plan, { paid: Paid });
  const plan = make(Paid, {
    price: new Decimal('0.10'),
    tiers: new Map([['eu', [new Decimal(1), null]]]),
    logins: { $root: new Set([make(Login, { password: new Secret('a\0') })]) },
    login: { password: new Secret('b') },
    since: new Date(5000),
    key: new Secret('abc'),
    next: make(Paid),
  });

  it('write the pinned form', () => expect(Plans.toStored(plan)).toEqual(fixture('scalars-and-versions')));

  it('open the pinned form', () => {
    const opened = Plans.fromStored(fixture('scalars-and-versions'));
    expect([Plans.equals(opened, plan), opened.key?.reveal(), opened.login?.password.reveal()]).toEqual([
      true,
      'abc',
      'b',
    ]);
  });

  it('open a scalar whose stored form is an array, in collections and in a stand-in too', () => {
    const Pairs = scalar(Secret, { store: (key) => ['key-1', key.reveal()], restore: ([, text]) => new Secret(text!) });
    class Keys {
      @Holds(() => Pairs) one!: Secret;
      @Holds(() => Pairs, { as: ['map', 'array'] }) many!: Map<string, Secret[]>;
    }
    class Vault {
      @Holds(() => Keys, { as: 'array' }) keys!: Keys[];
    }
    const { Things, make: vault } = kindOf(Vault);
    const fields = { one: new Secret('a'), many: new Map([['eu', [new Secret('b')]]]) };
    const value = vault({ keys: [make(Keys, fields), fields] });
    expect(Things.equals(reloaded(Things, value), value)).toBe(true);
  });

  it('refuse to write a value that the scalar would not read back', () => {
    const Amounts = scalar(Decimal, {
      decode(text) {
        if (!/^\d+(\.\d+)?$/.test(text)) throw new RangeError('This is no amount.');
        return new Decimal(text);
      },
      encode: String,
      schema: { type: 'string' },
    });
    @Kind()
    abstract class Rental {}
    @Variant(Rental)
    class Returned extends Rental {
      @Holds(() => Amounts) refund!: Decimal;
      @Holds(() => Amounts, { as: 'array' }) fees!: Decimal[];
    }
    const Rentals = seal(Rental, { returned: Returned });
    const store = (refund: string, fee: string) =>
      Rentals.toStored(make(Returned, { refund: new Decimal(refund), fees: [new Decimal(fee)] }));

    expect(store('5', '0.5')).toEqual({ type: 'returned', refund: '5', fees: ['0.5'] });
    expect(() => store('-5', '0.5')).toThrow(
      expect.objectContaining({ code: 'STORE_NOT_RESTORABLE', cause: expect.any(RangeError) }),
    );
    expect(() => store('5', 'NaN')).toThrow(/fees.0.* is a Decimal that its scalar's `decode` would refuse/);
  });

  it('open a date that was stored before its scalar was declared', () => {
    expect(Plans.fromStored({ type: 'paid', since: { $date: NOON } }).since).toEqual(new Date(NOON));
  });

  it('refuse what the scalar does, with a path', () => {
    const row = { type: 'paid', tiers: { eu: ['x', 5] }, key: 'hunter2' };
    expect(issuesOf(() => Plans.fromStored(row))).toEqual([
      'tiers.eu.0:invalidScalar',
      'tiers.eu.1:invalidScalar',
      'key:isSecret',
    ]);
    expect(thrownBy(() => Plans.fromStored({ type: 'paid', key: 'hunter2' })).cause).toBeUndefined();
  });

  it.each([
    [{ key: 'hunter2' }, 'key is a string, but is declared as a Secret'],
    [{ other: [new Secret('hunter2')] }, 'other[0] is a Secret, which the field does not declare. Add @Holds'],
  ])('are not stored in the wrong place', (fields, words) => {
    expectFault(() => Plans.toStored(Object.assign(new Paid(), fields)), 'STORE_NOT_RESTORABLE', words);
  });
});

it('brings back the class that a @Type chooses by a sibling', () => {
  class Report {
    @Expose({ name: 'data_form' }) @IsIn(['line', 'photo']) form!: string;
    @ValidateNested() @Type((help) => (help?.object.data_form === 'line' ? Line : Photo)) data!: Line | Photo;
  }
  const { Things, decode } = kindOf(Report);
  const reports = ['line', 'photo'].map((data_form) => decode({ data_form, data: {} }));
  expect(reports.map((report) => reloaded(Things, report).data)).toStrictEqual([new Line(), new Photo()]);
});

it('runs the validators only where it is asked to', () => {
  class Order {
    @IsInt() @Min(1) cents!: number;
    @ValidateNested() @Type(() => Line) line?: Line;
  }
  const { Things } = kindOf(Order);
  const row = { type: 'it', cents: 0, line: { count: 0.5 } };
  expect([row].map(Things.fromStored)).toMatchObject([{ cents: 0 }]);
  expect(issuesOf(() => Things.fromStored(row, { validate: true }))).toEqual(['cents:min', 'line.count:isInt']);
  expect(Things.fromStored({ ...row, cents: 1, line: {}, old: 1 }, { validate: true })).toMatchObject({ old: 1 });
});

it('opens an id that stands in place of a validated instance, where the field is a union', () => {
  class Customer {
    @Allow() name!: string;
  }
  @Kind()
  abstract class Charge {}
  @Variant(Charge)
  class Made extends Charge {
    @ValidateNested() @Type(() => Customer) customer!: Customer | string;
  }
  const Charges = seal(Charge, { made: Made });
  expect(Charges.fromStored({ type: 'made', customer: 'cus_1' }).customer).toBe('cus_1');
  expect(Charges.fromStored({ type: 'made', customer: { name: 'Ada' } }).customer).toBeInstanceOf(Customer);
});
