import { IsInt, IsString } from 'class-validator';
import { Pool } from 'pg';
import { columns, Kind, seal, Variant } from 'sealed-kinds';
import { fromPg, SqlStore } from 'sealed-kinds/postgres';
import { Lamps } from '../moves/lamps';
import { expectFault } from '../support/errors';
import { fields, OrderColumns, Orders, values } from './orders';

const mapOrders = (options: object) => () => (columns as any)(Orders, { tag: 'status', fields, ...options });

it.each<[string, object]>([
  ['has no option "feilds". Did you mean "fields"?', { feilds: {} }],
  ["needs a column's name as `tag`", { tag: undefined }],
  ['`fields` of columns() must be an object', { fields: { cents: 5 } }],
  ['`values` of columns() must be an object', { values: { ...values, paid: 1.5 } }],
  ['`values` of columns() must be an object', { values: { ...values, paid: [] } }],
  ['`clear` of columns() must be a list', { clear: 'reason' }],
  ['`values` lacks the tag "paid"', { values: { draft: 1, shipped: 2, cancelled: 3 } }],
  ['`values` names "payed", which is no tag. Did you mean "paid"?', { values: { ...values, payed: 'X' } }],
  ['The status "1" is given twice', { values: { ...values, draft: 1, paid: '1' } }],
  ['"cent", which no variant declares as a field', { fields: { ...fields, cent: 'c' } }],
  ['"type", which no variant declares as a field', { fields: { ...fields, type: 'c' } }],
  ['"ship", which no variant declares as a field', { fields: { ...fields, ship: 'c' } }],
  ['`clear` names "cancel_reason", which is no key of `fields`', { clear: ['cancel_reason'] }],
  ['The column "paid_at" would hold two things', { fields: { ...fields, cents: 'paid_at' } }],
  ['The column "status" would hold two things', { fields: { ...fields, reason: 'status' } }],
  ['The column "tracking" would hold two things', { rest: 'tracking' }],
  ['The column "paid_at" would hold two things', { sqlNames: { tracking: 'paid_at' } }],
  ['`sqlNames` names "cents", which is not mapped', { sqlNames: { cents: 'c' } }],
  ['`sqlValues` names "PAID", which is no status', { sqlValues: { PAID: 'p' } }],
  ['`jsonText` names "status"', { jsonText: ['status'] }],
])('says: %s', (words, options) => expectFault(mapOrders(options), 'OPTION_INVALID', words));

it('lists every field that no column would keep', () => {
  const lacking = mapOrders({ fields: { cents: 'paid_cents', tracking: 'tracking' } });
  expectFault(lacking, 'FIELD_WITHOUT_COLUMN', 'Paid.paidAt has no column', 'Cancelled.reason has no column', '`rest`');
});

it('needs `rest` for the version of a kind with upgrades', () => {
  expectFault(
    () => columns(Lamps, { tag: 'status', fields: { watts: 'watts' } }),
    'FIELD_WITHOUT_COLUMN',
    'has upgrades',
  );
});

it('needs no column for a getter, a bound method or the tag field, and lets two variants share a column', () => {
  @Kind()
  abstract class Reply {
    readonly describe = () => 'a reply';
    @IsInt() get size(): number {
      return 1;
    }
  }
  @Variant(Reply)
  class Praise extends Reply {
    readonly type = 'praise';
    @IsString() thanks = 'Fine.';
  }
  @Variant(Reply)
  class Complaint extends Reply {
    @IsString() reason!: string;
  }
  const Replies = seal(Reply, { praise: Praise, complaint: Complaint });
  const { toRow, fromRow } = columns(Replies, {
    tag: 'sort',
    fields: { thanks: 'text', reason: 'text' },
    clear: ['reason'],
  });
  expect(toRow(new Praise())).toEqual({ sort: 'praise', text: 'Fine.' });
  expect(fromRow({ sort: 'complaint', text: 'Late.' })).toMatchObject({ reason: 'Late.' });
});

it.each<[string, string, any, object]>([
  ['COLUMN_WRONG_KIND', 'needs the columns of Lamp but was given those of Order', Lamps, { columns: OrderColumns }],
  ['OPTION_INVALID', 'what columns() returns', Orders, { columns: { tag: 'status' } }],
  ['OPTION_INVALID', 'Remove one or the other', Orders, { columns: OrderColumns, column: 'state' }],
])('refuses a store with %s: %s', (code, words, kind, options) => {
  // A pool connects on its first query, and this gets to none.
  const client = fromPg(new Pool({ host: '127.0.0.1' }));
  expectFault(() => new SqlStore(kind, client, { table: 'orders', ...options } as any), code, words);
});
