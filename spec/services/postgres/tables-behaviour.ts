import { inspect } from 'node:util';
import { Allow } from 'class-validator';
import { Kind, make, seal, Variant } from 'sealed-kinds';
import { SqlStore, type SqlStoreOptions } from 'sealed-kinds/postgres';
import type { TestDatabase } from '../support/services';
import type { Connected } from './clients';

@Kind()
abstract class Note {}

@Variant(Note, { transitions: () => ({ write: Written }) })
class Written extends Note {
  @Allow() data?: unknown;
  write(fields: { data?: unknown } = {}): Written {
    return make(Written, { data: this.data, ...fields });
  }
}

const Notes = seal(Note, { written: Written });

const BLANK = `'{"type":"written"}'`;
const HISTORY = '(id bigserial, row_id text, from_state text, event text, to_state text, at timestamptz)';

/** How a `SqlStore` names tables and rows, and what it passes through its client. */
export function tablesBehaviour(database: TestDatabase, connected: () => Connected): void {
  const storeOn = (options: Partial<SqlStoreOptions> = {}) =>
    new SqlStore(Notes, connected().adapt(connected().native), { table: 'notes', column: 'state', ...options });

  describe('tables and rows', () => {
    beforeAll(() =>
      database.query(`
        CREATE TABLE notes (id text PRIMARY KEY, state jsonb);
        CREATE TABLE note_moves ${HISTORY};
        CREATE TABLE other_moves (id int)`),
    );
    beforeEach(() =>
      database.query(`TRUNCATE notes, note_moves; INSERT INTO notes VALUES ('a', ${BLANK}), ('b', ${BLANK})`),
    );

    it('quotes every name, whatever it holds', async () => {
      const [schema, table, id, column, history] = ['My.Schema', 'select"; -- $1', 'Row $2 */', "it's ?", 'Moves "x"'];
      const quoted = (name: string) => `"${name.replaceAll('"', '""')}"`;
      await database.query(`
        CREATE SCHEMA ${quoted(schema)};
        CREATE TABLE ${quoted(schema)}.${quoted(table)} (${quoted(id)} int PRIMARY KEY, ${quoted(column)} jsonb);
        CREATE TABLE ${quoted(schema)}.${quoted(history)} ${HISTORY};
        INSERT INTO ${quoted(schema)}.${quoted(table)} VALUES (1, ${BLANK})`);
      const store = storeOn({ schema, table, id, column, history });
      await store.send(1, 'write', { data: 'hi' });
      expect(await store.send(1, 'write')).toMatchObject({ data: 'hi' });
      expect(await store.history(1)).toHaveLength(2);
    });

    it('binds ids and states as values, and changes no key or digit in them', async () => {
      await expect(storeOn().send("a' OR 'x' = 'x", 'write')).rejects.toMatchObject({ code: 'ROW_NOT_FOUND' });
      const data = {
        snake_case: [0.30000000000000004, `'; $1 \\ */ "`, '{"a_b":1}'],
        camelCase: '2020-01-01T00:00:00.000Z',
      };
      await storeOn().send('a', 'write', { data });
      expect((await storeOn().send('a', 'write')).data).toEqual(data);
      expect(await database.query(`SELECT state -> 'data' AS data FROM notes ORDER BY id`)).toEqual([
        { data },
        { data: null },
      ]);
    });

    it('finds a row by a composite key of a UUID and a large integer, and refuses part of one', async () => {
      const key = { tenant_id: '00000000-0000-4000-8000-00000000000a', n: 2n ** 53n + 1n };
      await database.query(`
        CREATE TABLE pairs (tenant_id uuid, n bigint, state jsonb, PRIMARY KEY (tenant_id, n));
        INSERT INTO pairs VALUES ('${key.tenant_id}', ${key.n}, ${BLANK}), ('${key.tenant_id}', ${key.n - 1n}, ${BLANK})`);
      const store = storeOn({ table: 'pairs', id: ['tenant_id', 'n'] });
      await store.send(key, 'write', { data: 1 });
      expect(await database.query(`SELECT n FROM pairs WHERE state ? 'data'`)).toEqual([{ n: String(key.n) }]);
      for (const part of [1, { n: 1 }, { ...key, n: null }])
        await expect(store.send(part, 'write')).rejects.toMatchObject({ code: 'ROW_ID_INVALID' });
    });

    it("refuses a key that several rows share, instead of giving them all one row's state", async () => {
      await database.query(`
        CREATE TABLE by_tenant (tenant_id int, id int, state jsonb, PRIMARY KEY (tenant_id, id));
        INSERT INTO by_tenant VALUES (1, 1, ${BLANK}), (2, 1, ${BLANK})`);
      const store = storeOn({ table: 'by_tenant' });
      await expect(store.send(1, 'write', { data: 1 })).rejects.toMatchObject({ code: 'ROW_KEY_NOT_UNIQUE' });
      await expect(store.upgradeRows({ batchSize: 1 })).rejects.toMatchObject({ code: 'ROW_KEY_NOT_UNIQUE' });
      expect(await database.query(`SELECT id FROM by_tenant WHERE state ? 'data'`)).toEqual([]);
    });

    it('keeps a history for each row, oldest first, which outlives the row', async () => {
      const store = storeOn({ history: 'note_moves' });
      for (let count = 0; count < 11; count++) await store.send(count === 0 ? 'b' : 'a', 'write');
      await database.query(`DELETE FROM notes`);
      const history = await store.history('a');
      const ids = history.map(({ id }) => Number(id));
      expect(ids).toEqual(Array.from({ length: 10 }, (_, at) => ids[0]! + at));
      expect(history[0]).toEqual({
        id: String(ids[0]),
        rowId: 'a',
        from: 'written',
        event: 'write',
        to: 'written',
        at: expect.any(Date),
      });
      expect(Math.abs(Date.now() - history[0]!.at.getTime())).toBeLessThan(600_000);
    });

    it("finds a deleted row's history by any spelling of its key", async () => {
      const id = '00000000-0000-4000-8000-00000000000A';
      await database.query(`
        CREATE TABLE by_uuid (id uuid PRIMARY KEY, state jsonb);
        INSERT INTO by_uuid VALUES ('${id}', ${BLANK})`);
      const store = storeOn({ table: 'by_uuid', history: 'note_moves' });
      await store.send(id, 'write');
      await database.query(`DELETE FROM by_uuid`);
      expect(await store.history(id)).toMatchObject([{ rowId: id.toLowerCase() }]);
    });

    it('leaves no state in the error of a refused write, even in its hidden properties', async () => {
      await database.query(`
        CREATE TABLE checked (id int PRIMARY KEY, state jsonb CONSTRAINT is_blank CHECK (NOT state ? 'data'));
        INSERT INTO checked VALUES (1, ${BLANK})`);
      const error = await storeOn({ table: 'checked' })
        .send(1, 'write', { data: 'hunter2' })
        .catch((thrown: unknown) => thrown);
      const shown = inspect(error, { depth: 8, showHidden: true });
      expect(shown).toContain('is_blank');
      expect(shown).not.toContain('hunter2');
    });

    it.each([
      [{ table: 'nots' }, 'TABLE_MISSING', 'nots'],
      [{ schema: 'elsewhere' }, 'TABLE_MISSING', 'elsewhere'],
      [{ column: 'status' }, 'COLUMN_MISSING', 'status'],
      [{ id: 'uuid' }, 'COLUMN_MISSING', 'uuid'],
      [{ history: 'no_moves' }, 'TABLE_MISSING', 'no_moves'],
      [{ history: 'other_moves' }, 'COLUMN_MISSING', '"row_id"'],
    ])('names what is missing with %j, and writes nothing', async (options, code, name) => {
      await expect(storeOn(options).send('a', 'write', { data: 1 })).rejects.toMatchObject({
        code,
        message: expect.stringContaining(name),
      });
      expect(await database.query(`SELECT id FROM notes WHERE state ? 'data'`)).toEqual([]);
    });
  });
}
