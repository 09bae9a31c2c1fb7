import { Exclude } from 'class-transformer';
import { IsInt, IsOptional, IsString } from 'class-validator';
import { columns, DecodeError, Holds, Kind, make, seal, Secret, Variant } from 'sealed-kinds';
import { Lamps, Off, On } from '../moves/lamps';
import { Lives, Live, OtherPlan, Plans, Stage } from '../moves/plans';
import { expectFault, thrownBy } from '../support/errors';
import { Cancelled, Draft, fields, OrderColumns, Orders, Paid, Phase, Shipped, values } from './orders';

const noon = new Date('2024-05-01T12:00:00Z');
const paid = make(Paid, { cents: 500, paidAt: noon });

describe('a status with nullable siblings', () => {
  const { fromRow, toRow, valuesOf } = OrderColumns;

  it('writes the columns of the state, and clears only those that are listed', () => {
    expect(toRow(paid)).toStrictEqual({ status: 'PAID', paid_cents: 500, paid_at: noon, cancel_reason: null });
    expect(toRow(new Shipped())).toStrictEqual({ status: 'SHIPPED', tracking: null, cancel_reason: null });
    expect(toRow(new Draft().cancel('late'))).toStrictEqual({ status: 'CANCELLED', cancel_reason: 'late' });
  });

  it("reads only the variant's own columns, whatever the others hold", () => {
    const row = { id: 1, paid_cents: 500, paid_at: noon, cancel_reason: Symbol(), tracking: null };
    expect(fromRow({ ...row, status: 'PAID' })).toStrictEqual(paid);
    expect(fromRow({ ...row, status: 'SHIPPED' })).toStrictEqual(new Shipped());
  });

  it('reads a status with the padding of a `char` column', () => {
    expect(fromRow({ status: 'DRAFT   ' })).toStrictEqual(new Draft());
  });

  it('reads an entity whose properties are getters', () => {
    const entity = Object.create({
      get status() {
        return 'DRAFT';
      },
    });
    expect(fromRow(entity)).toStrictEqual(new Draft());
  });

  it.each<[object, string, string, string]>([
    [{ status: 'PAYED' }, 'status', 'unknownTag', 'Did you mean "PAID"?'],
    [{ status: 'paid' }, 'status', 'unknownTag', 'list its status in `values`'],
    [{ status: 'constructor' }, 'status', 'unknownTag', 'fallback'],
    [{ status: null }, 'status', 'missingTag', 'is NULL'],
    [{}, 'status', 'missingTag', 'Select it'],
    [{ status: true }, 'status', 'invalidTag', 'is a boolean'],
    [
      { status: 'PAID', paid_cents: null, paid_at: noon },
      'paid_cents',
      'isDefined',
      'is NULL, but Paid.cents is required',
    ],
    [{ status: 'PAID', paid_cents: 5 }, 'paid_at', 'isDefined', 'Select the column'],
    [{ status: 'PAID', paid_cents: 'hunter2', paid_at: noon }, 'paid_cents', 'wrongType', 'declared as a number'],
  ])('names the column of %j', (row, column, code, words) => {
    const error = thrownBy(() => fromRow(row));
    expect(error).toBeInstanceOf(DecodeError);
    expect(error).toMatchObject({ code: 'STORED_COLUMN_INVALID', issues: [{ path: [column], code }] });
    expect(error.message).toContain(`"${column}"`);
    expect(error.message).toContain(words);
    expect(error.message).not.toContain('hunter2');
  });

  it.each([[null], [undefined], [[{ status: 'DRAFT' }]]])('refuses %j as a row', (row: any) => {
    expectFault(() => fromRow(row), 'STORED_INVALID', 'needs one row of Order');
  });

  it('refuses a state that would not come back', () => {
    expectFault(() => toRow(new Paid()), 'COLUMN_VALUE_REFUSED', '"paid_cents"', 'Paid.cents is required');
    expectFault(
      () => toRow(Object.assign(new Shipped(), { cents: 5 })),
      'FIELD_WITHOUT_COLUMN',
      'Shipped holds "cents"',
    );
    expectFault(() => toRow({ type: 'draft' } as any), 'VALUE_PLAIN_OBJECT');
  });

  it('lists the statuses of variants, groups and inner kinds', () => {
    expect([valuesOf(...Phase.open), valuesOf(Paid, Paid), valuesOf()]).toEqual([['DRAFT', 'PAID'], ['PAID'], []]);
    expect(columns(Plans, { tag: 'status', rest: 'data' }).valuesOf(Live)).toEqual(Lives.tags);
    expectFault(() => valuesOf(Phase.open as any), 'CLASS_NOT_A_VARIANT', 'spread a group');
  });

  it('takes the tags and their aliases as the statuses by default', () => {
    const ByTag = columns(Orders, { tag: 'status', fields });
    expect(ByTag.toRow(ByTag.fromRow({ status: 'void', cancel_reason: '' })).status).toBe('cancelled');
    expect(ByTag.valuesOf(Cancelled)).toEqual(['cancelled', 'void']);
  });

  it('takes numbers, in any form in which a client gives them, and several for one variant', () => {
    const ByNumber = columns(Orders, { tag: 'status', fields, values: { ...values, draft: [0, 9] } });
    for (const status of [0, '0', 0n, 9]) expect(ByNumber.fromRow({ status })).toBeInstanceOf(Draft);
    expect([ByNumber.toRow(new Draft()).status, ByNumber.valuesOf(Draft)]).toEqual([0, [0, 9]]);
  });
});

describe('a type beside JSON', () => {
  class Credentials {
    @IsString() user!: string;
    @Holds(() => Secret) password!: Secret;
  }
  @Kind()
  abstract class Channel {
    @IsOptional() @IsInt() priority?: number;
  }
  @Variant(Channel, { config: Credentials })
  class Mail extends Channel {
    config!: Credentials;
    @Exclude() since = noon;
    @IsString() from!: string;
  }
  const Channels = seal(Channel, { mail: Mail });
  const options = { tag: 'provider', fields: { config: 'credentials', priority: 'priority' }, rest: 'data' } as const;
  const { fromRow, toRow } = columns(Channels, options);
  const row = {
    provider: 'mail',
    priority: null,
    credentials: { user: 'ada', password: 'hunter2' },
    data: { since: { $date: noon.toJSON() }, from: 'ada@example.com' },
  };

  it('keeps a class and the rest in their stored form, which it reads as data or as text', () => {
    const mail = fromRow(row);
    expect([mail.config instanceof Credentials, mail.config.password.reveal(), mail.since]).toEqual([
      true,
      'hunter2',
      noon,
    ]);
    expect(toRow(mail)).toEqual(row);
    const asText = { ...row, credentials: JSON.stringify(row.credentials), data: JSON.stringify(row.data) };
    expect(toRow(fromRow(asText))).toEqual(row);
    expect(columns(Channels, { ...options, jsonText: ['credentials', 'data'] }).toRow(mail)).toEqual(asText);
  });

  it('writes back the keys that it does not know, even those named like the tag or a column, and never encodes them', () => {
    const data = { ...row.data, legacy: 'x-1', type: 'x-2', priority: 'x-3' };
    const mail = fromRow({ ...row, data });
    expect(mail.priority).toBeUndefined();
    expect(toRow(Channels.with(mail, { priority: 1 }))).toEqual({ ...row, priority: 1, data });
    expect(toRow(Channels.fromStored(Channels.toStored(mail)))).toEqual({ ...row, data });
    expect(Channels.stringify(mail)).not.toContain('x-');
  });

  it.each<[object, unknown[]]>([
    [{ credentials: '{"password": hunter2' }, ['credentials']],
    [{ credentials: 'null' }, ['credentials']],
    [{ credentials: { user: 'ada', password: 7 } }, ['credentials', 'password']],
    [{ data: ['hunter2'] }, ['data']],
    [{ data: null }, ['data']],
    [{ data: { from: '', since: { $date: 'hunter2' } } }, ['data', 'since']],
  ])('names the column of %j, and shows no value', (changes, path) => {
    const error = thrownBy(() => fromRow({ ...row, ...changes }));
    expect(error).toMatchObject({ code: 'STORED_COLUMN_INVALID', issues: [{ path }] });
    expect(error.message).toContain(`The column "${path[0]}"`);
    expect(`${error.message} ${error.cause}`).not.toContain('hunter2');
  });

  it('keeps columns with the names of built-in properties as data', () => {
    const Odd = columns(Orders, { tag: '__proto__', rest: 'constructor' });
    expect(Object.keys(Odd.toRow(paid))).toEqual(['__proto__', 'constructor']);
    expect(Odd.fromRow(JSON.parse('{"__proto__":"draft"}'))).toStrictEqual(new Draft());
  });
});

describe('an unknown status', () => {
  const { fromRow, toRow, valuesOf } = columns(Plans, {
    tag: 'status',
    values: { trial: 1, active: 2, charging: 3, ended: 4, other: 0 },
    fields: { cents: 'cents' },
    clear: ['cents'],
    rest: 'data',
  });

  it.each([[7], ['PAUSED'], ['active']])('opens %j as the fallback, and is written back as it was', (status) => {
    const data = { until: { $date: noon.toJSON() } };
    const other = fromRow({ status, cents: 5, data });
    expect([other instanceof OtherPlan, Plans.rawTagOf(other)]).toEqual([true, String(status)]);
    for (const copy of [other, Plans.clone(other), Plans.fromStored(Plans.toStored(other))]) {
      expect(toRow(copy)).toStrictEqual({ status, data });
    }
  });

  it("writes a client's unknown tag as the fallback's own status, since nothing has validated it", () => {
    const row = toRow(Plans.decode({ type: '2' }));
    expect([row.status, Plans.rawTagOf(fromRow(row))]).toEqual([0, '2']);
    expectFault(() => toRow(Plans.fromStored({ type: '2' })), 'COLUMN_VALUE_REFUSED', 'status of another variant');
  });

  it("needs `rest` for a client's unknown tag", () => {
    const Flat = columns(Plans, { tag: 's', fields: { cents: 'c', reason: 'r', isPinned: 'p', endsAt: 'e' } });
    expectFault(() => Flat.toRow(Plans.decode({ type: 'paused' })), 'FIELD_WITHOUT_COLUMN', 'unknown input', '`rest`');
  });

  it('cannot be listed', () => expectFault(() => valuesOf(...Stage.free), 'SEARCH_UNSUPPORTED', '"not in"'));
});

describe('old rows', () => {
  const { fromRow, toRow } = columns(Lamps, { tag: 'status', fields: { watts: 'watts' }, rest: 'data' });

  it('go through their steps, and are written with the version in `rest`', () => {
    expect(toRow(fromRow({ status: 'on', watts: null, data: { level: 7 } }))).toEqual({
      status: 'on',
      watts: 7,
      data: { $version: 2 },
    });
    expect(fromRow({ status: 'on', watts: 0, data: { $version: 1 } })).toStrictEqual(new Off());
    expect(fromRow({ status: 'on', watts: 0, data: { $version: 2 } })).toBeInstanceOf(On);
  });

  it("keep another variant's column to themselves", () => {
    expect(fromRow({ status: 'off', watts: 60, data: null })).toStrictEqual(new Off());
  });

  it('show a step the columns of a variant that no longer exists, and demand required fields only afterwards', () => {
    @Kind({
      upgrades: [
        { retags: ['HELD'], run: (row) => ({ type: 'due', cents: (row.cents as number) * 100, note: 'held' }) },
      ],
    })
    abstract class Bill {}
    @Variant(Bill)
    class Due extends Bill {
      @IsInt() cents!: number;
      @IsString() note!: string;
    }
    const Bills = columns(seal(Bill, { due: Due }), {
      tag: 'status',
      values: { due: 'DUE' },
      fields: { cents: 'c', note: 'n' },
      rest: 'data',
    });
    expect(Bills.fromRow({ status: 'HELD', c: 5, n: null })).toStrictEqual(make(Due, { cents: 500, note: 'held' }));
    expectFault(() => Bills.fromRow({ status: 'DUE', c: 5, n: null }), 'STORED_COLUMN_INVALID', '"n" is NULL');
    expectFault(
      () => Bills.fromRow({ status: 'DUE', c: 'five', n: '' }),
      'STORED_COLUMN_INVALID',
      '"c" holds a string',
    );
  });

  it('are refused where a step would take an unreadable column for an empty one', () => {
    expectFault(
      () => fromRow({ status: 'on', watts: '9007199254740993', data: { level: 7 } }),
      'STORED_COLUMN_INVALID',
      '"watts"',
    );
  });

  it("keep another program's keys that begin with $", () => {
    const data = { $schema: 's', form: { $ref: '#/x' } };
    expect(toRow(fromRow({ status: 'off', data })).data).toEqual({ ...data, $version: 2 });
  });

  it('are refused where newer code wrote them', () => {
    expectFault(() => fromRow({ status: 'on', data: { $version: 3 } }), 'STORED_TOO_NEW', '"data"');
  });
});
