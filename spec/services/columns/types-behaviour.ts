import { Type } from 'class-transformer';
import { IsArray, IsBoolean, IsDate, IsInt, IsNumber, IsObject, IsString } from 'class-validator';
import Decimal from 'decimal.js';
import { DateTime } from 'luxon';
import { columns, CREATE_MOVES_TABLE, Holds, Secret } from 'sealed-kinds';
import { type SqlClient, SqlStore } from 'sealed-kinds/postgres';
import { boxOf } from '../../columns/boxes';
import { fields, OrderColumns, Orders, values } from '../../columns/orders';
import { DateTimes, Decimals } from '../../support/scalars';
import type { TestDatabase } from '../support/services';

const date = [Type(() => Date), IsDate()];
const strings = [IsArray(), IsString({ each: true })];
const UUID = '00000000-0000-4000-8000-00000000000';
const ODD = `it's "x", {y} \\ $1 ☃`;
const noon = new Date('2024-05-01T12:00:00.123Z');
const later = new Date('2031-02-03T04:05:06.789Z');

/** A column's type, its field's declaration, what SQL puts there, what that opens as, a next value, and its SQL. */
type Case = [type: string, declared: unknown[], before: string, opened: unknown, next: unknown, after: string];

const CASES: Case[] = [
  ['"My Mood"', [IsString()], 'sad', 'sad', `it's ok`, `it's ok`],
  ['varchar(30)', [IsString()], 'null', 'null', ODD, ODD],
  ['char(5)', [IsString()], 'ab', 'ab', 'cd', 'cd'],
  ['text', [IsString()], '{"a_b": 1}', '{"a_b": 1}', '2020-01-01T00:00:00.000Z', '2020-01-01T00:00:00.000Z'],
  ['text', [Holds(() => Secret)], 'a', new Secret('a'), new Secret('b'), 'b'],
  ['uuid', [IsString()], `${UUID}a`, `${UUID}a`, `${UUID}B`, `${UUID}b`],
  ['inet', [IsString()], '10.0.0.0/8', '10.0.0.0/8', '10.1.0.0/16', '10.1.0.0/16'],
  ['smallint', [IsInt()], '-32768', -32768, 32767, '32767'],
  ['smallint', [IsBoolean()], '1', true, false, '0'],
  ['cents', [IsInt()], '5', 5, 7, '7'],
  ['bigint', [IsInt()], '9007199254740991', 2 ** 53 - 1, 5, '5'],
  ['bigint', [Holds(() => BigInt)], '9007199254740993', 2n ** 53n + 1n, 2n ** 63n - 1n, '9223372036854775807'],
  ['bigint', [IsString()], '9007199254740993', '9007199254740993', '-9007199254740995', '-9007199254740995'],
  ['numeric', [IsNumber()], '0.100000000000000000000001', 0.1, 1e-7, '0.0000001'],
  [
    'numeric',
    [Holds(() => Decimals)],
    '9.90',
    new Decimal('9.9'),
    new Decimal('12345678901234567890.123456789'),
    '12345678901234567890.123456789',
  ],
  ['numeric(12, 2)', [IsString()], '9.90', '9.90', '10.5', '10.50'],
  ['float8', [IsNumber()], 'NaN', NaN, 0.1 + 0.2, '0.30000000000000004'],
  ['boolean', [IsBoolean()], 'false', false, true, 'true'],
  ['bytea', [Holds(() => Buffer)], '\\x00ff', Buffer.from([0, 255]), Buffer.from('a'), '\\x61'],
  ['date', [IsString()], '2024-02-29', '2024-02-29', '2025-03-01', '2025-03-01'],
  ['timestamptz', date, '2024-05-01 14:00:00.123456+02', noon, later, '2031-02-03 04:05:06.789+00'],
  ['timestamptz', date, '1800-01-01 00:00:00+00', new Date('1800-01-01T00:00Z'), later, '2031-02-03 04:05:06.789+00'],
  ['timestamptz', [], '2024-05-01 12:00:00.123456+00', noon, later, '2031-02-03 04:05:06.789+00'],
  [
    'timestamptz',
    [Holds(() => DateTimes)],
    '2024-05-01 12:00:00.123456+00',
    DateTime.fromJSDate(noon, { zone: 'utc' }),
    DateTime.fromJSDate(later, { zone: 'Asia/Tokyo' }),
    '2031-02-03 04:05:06.789+00',
  ],
  [
    'timestamp',
    [IsString()],
    '2024-05-01 12:00:00.123456',
    '2024-05-01T12:00:00.123456',
    '2025-01-01T00:00:00.000001',
    '2025-01-01 00:00:00.000001',
  ],
  ['text[]', strings, '{a,"b c"}', ['a', 'b c'], [ODD, '', 'NULL'], `{"it's \\"x\\", {y} \\\\ $1 ☃","","NULL"}`],
  ['text[]', [Holds(() => String, { as: 'set' })], '{a}', new Set(['a']), new Set(), '{}'],
  ['"My Mood"[]', strings, '{sad}', ['sad'], ['sad', `it's ok`], `{sad,"it's ok"}`],
  [
    'int[]',
    [],
    '{{1,2},{3,NULL}}',
    [
      [1, 2],
      [3, null],
    ],
    [[5]],
    '{{5}}',
  ],
  ['bigint[]', [Holds(() => BigInt, { as: 'array' })], '{9007199254740993}', [2n ** 53n + 1n], [5n], '{5}'],
  [
    'timestamptz[]',
    [Holds(() => Date, { as: 'array' })],
    '{"2024-05-01 12:00:00.123456+00"}',
    [noon],
    [noon, later],
    '{"2024-05-01 12:00:00.123456+00","2031-02-03 04:05:06.789+00"}',
  ],
  ['jsonb[]', [IsArray()], '{"{\\"a\\": 1}"}', [{ a: 1 }], [{ b: [2] }, 'c'], '{"{\\"b\\": [2]}","\\"c\\""}'],
  [
    'json',
    [IsObject()],
    '{"b_c": 1.0,   "a": 2}',
    { b_c: 1, a: 2 },
    { at: later },
    `{"at":{"$date":"${later.toJSON()}"}}`,
  ],
  ['jsonb', [Holds(() => BigInt)], '9007199254740993', 2n ** 53n + 1n, 5n, '"5"'],
  ['jsonb', [IsArray()], '[1]', [1], ['a', { b_c: null }], '["a", {"b_c": null}]'],
  ['jsonb', [IsString()], '"5"', '5', '{"a":1}', '"{\\"a\\":1}"'],
  ['jsonb', [], '5', 5, later, `{"$date": "${later.toJSON()}"}`],
  ['text', [IsObject()], '{"a": 1}', { a: 1 }, { b: 2 }, '{"b":2}'],
];

/** The types of columns, and their names. */
export function typesBehaviour(database: TestDatabase, client: () => SqlClient): void {
  describe('types and names', () => {
    beforeAll(() =>
      database.query(`
        CREATE TYPE "My Mood" AS ENUM ('sad', 'it''s ok');
        CREATE DOMAIN cents AS int CHECK (VALUE > 0);
        ${CREATE_MOVES_TABLE}`),
    );

    it.each(CASES)(
      'keeps a %s as it is until a move changes it (%#)',
      async (type, declared, before, opened, next, after) => {
        await database.query(
          `DROP TABLE IF EXISTS boxes; CREATE TABLE boxes (id int PRIMARY KEY, status text, count int, held ${type})`,
        );
        await database.query(`INSERT INTO boxes VALUES (1, 'full', 0, $1)`, [before]);
        const { Boxes, BoxColumns, full } = boxOf(...declared);
        const store = new SqlStore(Boxes, client(), { table: 'boxes', columns: BoxColumns });
        const holds = async (text: string) =>
          (
            await database.query(`SELECT held::text AS actual, $1::text::${type}::text AS expected FROM boxes`, [text])
          )[0];

        const ticked = await store.send(1, 'tick');
        expect(Boxes.toStored(ticked)).toEqual({ ...Boxes.toStored(full(opened)), count: 1 });
        const kept = await holds(before);
        expect(kept.actual).toBe(kept.expected);

        await store.send(1, 'change', () => next);
        const changed = await holds(after);
        expect(changed.actual).toBe(changed.expected);
      },
    );

    it("changes no other column, leaves another variant's alone unless they are cleared, and keeps an equal time", async () => {
      await database.query(`
        CREATE TABLE orders (
          id int PRIMARY KEY, memo json, status varchar(10), paid_cents int, paid_at timestamptz, tracking text, cancel_reason text
        );
        INSERT INTO orders VALUES (1, '{ "a": 1.0 }', 'PAID', 500, '2024-05-01 12:00:00.123456+00', 'old', 'odd')`);
      const store = new SqlStore(Orders, client(), { table: 'orders', columns: OrderColumns });
      const row = async () => {
        const selected = `memo::text, status, paid_cents, to_char(paid_at, 'US') AS micros, tracking, cancel_reason`;
        return Object.values((await database.query(`SELECT ${selected} FROM orders`))[0]);
      };
      await store.send(1, 'ship');
      expect(await row()).toEqual(['{ "a": 1.0 }', 'SHIPPED', 500, '123456', null, null]);
      await store.send(1, 'refund', 400, noon);
      expect(await row()).toEqual(['{ "a": 1.0 }', 'PAID', 400, '123456', null, null]);
      expect(await database.query(`SELECT store FROM sealed_kinds_moves WHERE event = 'ship'`)).toEqual([
        { store: 'orders.status' },
      ]);
    });

    it.each([
      ['smallint', { draft: 0, paid: -1, shipped: 2, cancelled: 3 }],
      ['bigint', { draft: 0, paid: 2 ** 40, shipped: 2, cancelled: 3 }],
    ])('moves a status in a %s', async (type, numbers) => {
      await database.query(
        `DROP TABLE IF EXISTS coded; CREATE TABLE coded (id int, status ${type}, data jsonb); INSERT INTO coded VALUES (1, 0)`,
      );
      const store = new SqlStore(Orders, client(), {
        table: 'coded',
        columns: columns(Orders, { tag: 'status', values: numbers, rest: 'data' }),
      });
      await store.send(1, 'touch');
      expect(await database.query('SELECT data FROM coded')).toEqual([{ data: null }]);
      await store.send(1, 'pay', 5);
      expect(await database.query('SELECT status::text FROM coded')).toEqual([{ status: String(numbers.paid) }]);
    });

    it("quotes every name and status, and uses the database's own where the client has others", async () => {
      const quoted = (name: string) => `"${name.replaceAll('"', '""')}"`;
      const [schema, table, type, history] = ['My.Schema', 'select"; -- $1', 'Order "Status"', 'Moves'];
      const sqlNames = {
        status: "it's ? :a",
        paid_cents: 'Cents $2 */',
        paid_at: 'from',
        tracking: 'change',
        cancel_reason: 'a"b',
      };
      const odd = `'); -- \\ "x"`;
      const Named = columns(Orders, {
        tag: 'status',
        values,
        fields,
        sqlNames,
        sqlValues: { DRAFT: odd, PAID: 'paid' },
      });
      const [status, cents, at, tracking, reason] = Object.values(sqlNames).map(quoted);
      const [name, enumName] = [table, type].map((own) => `${quoted(schema)}.${quoted(own)}`);
      await database.query(`
        CREATE SCHEMA ${quoted(schema)};
        CREATE TYPE ${enumName} AS ENUM ($$${odd}$$, 'paid');
        CREATE TABLE ${name} (
          id int PRIMARY KEY, ${status} ${enumName}, ${cents} int, ${at} timestamptz, ${tracking} text, ${reason} text,
          CHECK (${Named.constraint()})
        );
        CREATE TABLE ${quoted(schema)}.${quoted(history)} (id bigserial, row_id text, from_state text, event text, to_state text, at timestamptz);
        INSERT INTO ${name} VALUES (1, $$${odd}$$)`);
      const store = new SqlStore(Orders, client(), { schema, table, history, columns: Named });
      await store.send(1, 'pay', 500);
      expect(await store.send(1, 'correct', 600)).toMatchObject({ cents: 600 });
      expect(await database.query(`SELECT ${status}::text AS status, ${cents} AS cents FROM ${name}`)).toEqual([
        { status: 'paid', cents: 600 },
      ]);
      expect(await store.history(1)).toMatchObject([{ from: 'draft', to: 'paid' }, { event: 'correct' }]);
    });
  });
}
