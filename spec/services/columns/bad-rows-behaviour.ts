import { inspect } from 'node:util';
import { IsArray, IsBoolean, IsDate, IsInt, IsObject, IsString } from 'class-validator';
import { columns, Holds, KindError, Secret } from 'sealed-kinds';
import { type SqlClient, SqlStore } from 'sealed-kinds/postgres';
import { boxOf } from '../../columns/boxes';
import { fields, OrderColumns, Orders, Paid } from '../../columns/orders';
import type { TestDatabase } from '../support/services';

/** Rows, columns and values that do not fit. */
export function badRowsBehaviour(database: TestDatabase, client: () => SqlClient): void {
  const rows = () => database.query('SELECT to_jsonb(bad)::text FROM bad');
  const create = (definition: string, row: string) =>
    database.query(
      `DROP TABLE IF EXISTS bad CASCADE; CREATE TABLE bad (id int PRIMARY KEY, ${definition}); INSERT INTO bad VALUES (1, ${row})`,
    );
  const createOrder = (status: string, row: string) =>
    create(`status ${status}, paid_cents bigint, paid_at timestamptz, tracking text, cancel_reason text`, row);
  const orders = (options: object = { columns: OrderColumns }) =>
    new SqlStore(Orders, client(), { table: 'bad', ...options } as any);

  async function expectRefusal(move: () => Promise<unknown>, code: string, ...words: string[]) {
    const before = await rows();
    const error: any = await move().catch((thrown) => thrown);
    expect([error instanceof KindError, error.code, error.message]).toEqual([true, code, expect.any(String)]);
    for (const word of words) expect(error.message).toContain(word);
    expect(error.message).not.toContain('hunter2');
    expect(await rows()).toEqual(before);
  }

  describe('bad rows', () => {
    it.each([
      [`'LOST'`, 'bad.status holds "LOST"', 'fallback'],
      ['NULL', 'bad.status is NULL', 'Give the row a status'],
      [`'PAID', NULL, now()`, 'bad.paid_cents is NULL', 'Fill it in'],
      [`'PAID', 9007199254740993, now()`, 'bad.paid_cents holds', 'declare a bigint'],
      [`'PAID', 5, 'infinity'`, 'bad.paid_at holds', 'Mend the row'],
    ])('refuses the row (%s)', async (row, ...words) => {
      await createOrder('text', row);
      await expectRefusal(() => orders().send(1, 'ship'), 'STORED_COLUMN_INVALID', ...words);
    });

    it("moves a row whose other variants' columns are bad", async () => {
      await createOrder('text', `'DRAFT', 9007199254740993, 'infinity'`);
      expect(await orders().send(1, 'pay', 5)).toBeInstanceOf(Paid);
    });

    it('names a column that the table lacks', async () => {
      await createOrder('text', `'DRAFT'`);
      const mapped = columns(Orders, { tag: 'status', fields: { ...fields, cents: 'paidCents' } });
      await expectRefusal(
        () => orders({ columns: mapped }).send(1, 'touch'),
        'COLUMN_MISSING',
        '"bad"',
        '"paidCents"',
        'sqlNames',
        '"paid_cents"?',
      );
    });

    it.each([
      ['integer', '0', 'give each tag a number'],
      ['jsonb', `'{"type":"draft"}'`, 'in place of a mapping'],
    ])('refuses a status column of %s', async (type, status, cure) => {
      await createOrder(type, status);
      await expectRefusal(() => orders().send(1, 'touch'), 'COLUMN_WRONG_TYPE', `bad.status is ${type}`, cure);
    });

    it.each<[string, unknown[], string]>([
      ['text', [IsInt()], 'a column of integer'],
      ['integer', [IsDate()], 'a column of timestamptz'],
      ['integer', [IsString()], 'a column of text'],
      ['text', [IsBoolean()], 'a column of boolean'],
      ['text[]', [IsString()], 'a column of text'],
      ['text[]', [IsObject()], 'a column of jsonb'],
      ['integer', [IsArray()], 'a column of jsonb'],
      ['bytea', [Holds(() => Secret)], 'a column of text'],
      ['numeric', [], 'until its type is declared'],
    ])('refuses a column of %s that cannot hold its field (%#)', async (type, declared, cure) => {
      await create(`status text, count int, held ${type}`, `'full'`);
      const { Boxes, BoxColumns } = boxOf(...declared);
      const store = new SqlStore(Boxes, client(), { table: 'bad', columns: BoxColumns });
      await expectRefusal(() => store.send(1, 'tick'), 'COLUMN_WRONG_TYPE', `bad.held is ${type}`, 'Full.held', cure);
    });

    it.each<[string, unknown, string]>([
      ['character varying(6)', 'hunter2', 'up to 6 characters'],
      ['uuid', 'hunter2', 'a UUID'],
      ['text', 'hunter2\0', 'NUL'],
      ['smallint', 32768, 'from -32768 to 32767'],
      ['integer', 1.5, 'whole numbers'],
      ['text', 5, 'a number would not come back'],
      ['timestamp with time zone', new Date(8e15), 'the years 1 to 9999'],
    ])(
      "refuses a value that a %s cannot take, and leaves the caller's transaction usable",
      async (type, value, words) => {
        await create(`status text, count int, held ${type}`, `'full'`);
        const { Boxes, BoxColumns } = boxOf();
        const store = new SqlStore(Boxes, client(), { table: 'bad', columns: BoxColumns });
        await client().transaction(async (transaction) => {
          const joined = store.within(transaction);
          await expectRefusal(
            () => joined.send(1, 'change', () => value),
            'COLUMN_VALUE_REFUSED',
            `bad.held`,
            type,
            words,
          );
          await joined.send(1, 'tick');
        });
      },
    );

    it.each([
      ['inet', 'NULL', new Secret('hunter2'), 'bad.held (inet)'],
      ['text NOT NULL', `''`, undefined, 'null value in column "held"'],
    ])('names a column of %s that the database refuses a value for', async (type, held, value, words) => {
      await create(`status text, count int, held ${type}`, `'full', 0, ${held}`);
      const { Boxes, BoxColumns } = boxOf(Holds(() => Secret, { optional: true }));
      const store = new SqlStore(Boxes, client(), { table: 'bad', columns: BoxColumns });
      await expectRefusal(() => store.send(1, 'change', () => value), 'COLUMN_VALUE_REFUSED', words);
    });

    it('keeps a value out of the error of a unique column', async () => {
      await create('status text, count int, held text CONSTRAINT once UNIQUE', `'full'`);
      await database.query(`INSERT INTO bad VALUES (2, 'full', 0, 'hunter2')`);
      const { Boxes, BoxColumns } = boxOf(Holds(() => Secret, { optional: true }));
      const store = new SqlStore(Boxes, client(), { table: 'bad', columns: BoxColumns });
      const error = await store.send(1, 'change', () => new Secret('hunter2')).catch((thrown) => thrown);
      expect(inspect(error, { depth: 9, showHidden: true })).toContain('once');
      expect(inspect(error, { depth: 9, showHidden: true })).not.toContain('hunter2');
    });

    it('refuses a status that the enum lacks, until a migration has added it', async () => {
      await database.query(`CREATE TYPE early AS ENUM ('DRAFT')`);
      await createOrder('early', `'DRAFT'`);
      const store = orders();
      await expectRefusal(
        () => store.send(1, 'pay', 5),
        'COLUMN_VALUE_REFUSED',
        'bad.status',
        'only "DRAFT"',
        'migration',
      );
      await database.query(`ALTER TYPE early ADD VALUE 'PAID'`);
      expect(await store.send(1, 'pay', 5)).toBeInstanceOf(Paid);
    });

    it('reads the primary key into a field, and refuses to change it', async () => {
      await create('status text, count int', `'full'`);
      const { Boxes } = boxOf(IsInt());
      const store = new SqlStore(Boxes, client(), {
        table: 'bad',
        columns: columns(Boxes, { tag: 'status', fields: { held: 'id', count: 'count' } }),
      });
      expect(await store.send(1, 'tick')).toMatchObject({ held: 1 });
      await expectRefusal(() => store.send(1, 'change', () => 2), 'COLUMN_VALUE_REFUSED', 'bad.id', 'primary key');
    });

    it.each([
      ['text', `'hunter2'`],
      ['smallint', '1'],
    ])('says what to do where a jsonb store is pointed at a status of %s', async (type, status) => {
      await createOrder(type, status);
      const store = orders({ column: 'status' });
      await expectRefusal(() => store.send(1, 'touch'), 'COLUMN_WRONG_TYPE', `bad.status is ${type}`, 'columns()');
      await expectRefusal(() => store.upgradeRows(), 'ROW_NOT_UPGRADED', 'columns()');
    });

    it.each(['text', 'json'])('moves the stored form in a column of %s', async (type) => {
      await createOrder(type, `'{"type":"draft"}'`);
      await orders({ column: 'status' }).send(1, 'touch');
      await orders({ column: 'status' }).send(1, 'pay', 5);
      expect(await orders({ column: 'status' }).send(1, 'correct', 6)).toMatchObject({ cents: 6 });
    });
  });

  describe.each([
    ['a mapping', 'text', `'DRAFT'`, { columns: OrderColumns }],
    ['jsonb', 'jsonb', `'{"type":"draft"}'`, { column: 'status' }],
  ])('a skipped UPDATE on %s', (_, type, status, options) => {
    beforeEach(() => createOrder(type, status));

    it('is a move where the row already holds the new state', async () => {
      await database.query(
        'CREATE TRIGGER quiet BEFORE UPDATE ON bad FOR EACH ROW EXECUTE FUNCTION suppress_redundant_updates_trigger()',
      );
      expect(await orders(options).send(1, 'touch')).toMatchObject({ type: 'draft' });
    });

    it('is told from a written one under a rule, where PostgreSQL has no RETURNING', async () => {
      await database.query(
        `INSERT INTO bad VALUES (2, ${status}); CREATE RULE frozen AS ON UPDATE TO bad WHERE OLD.id = 1 DO INSTEAD NOTHING`,
      );
      await expectRefusal(() => orders(options).send(1, 'pay', 5), 'ROW_NOT_WRITTEN', 'bad.status');
      expect(await orders(options).send(2, 'pay', 5)).toBeInstanceOf(Paid);
    });
  });
}
