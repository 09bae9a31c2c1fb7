import { DecodeError, EncodeError } from 'sealed-kinds';
import { IsVariant } from 'sealed-kinds/typeorm';
import { And, type DataSource, type FindOptionsWhere, Not, Or } from 'typeorm';
import {
  Cancelled,
  Due,
  Green,
  InvoiceRow,
  Invoices,
  Light,
  Line,
  OtherSignal,
  Paid,
  Phase,
  Quoted,
  Red,
  Signals,
} from './invoices';

/** What a `@KindColumn` and `IsVariant` do, on any PostgreSQL. The tables are empty before each test. */
export function columnBehaviour(database: () => DataSource): void {
  const rows = () => database().getRepository(InvoiceRow);
  const save = (fields: Partial<InvoiceRow>) => rows().save(rows().create({ state: new Due(), ...fields }));
  const load = (id: number) => rows().findOneByOrFail({ id });
  const storedState = async (id: number) =>
    (await database().query('SELECT state FROM invoice_row WHERE id = $1', [id]))[0].state;
  const overwrite = (id: number, column: string, json: unknown) =>
    database().query(`UPDATE invoice_row SET ${column} = $2 WHERE id = $1`, [id, JSON.stringify(json)]);

  describe('@KindColumn', () => {
    it('stores jsonb and loads a real instance, with the fields that responses hide', async () => {
      const state = Object.assign(new Paid(), { cents: 500, cardToken: 'tok_1' });
      const { id } = await save({ state });
      expect((await load(id)).state).toStrictEqual(state);
      expect(await storedState(id)).toEqual(Invoices.toStored(state));
      expect(await database().query('SELECT pg_typeof(state)::text FROM invoice_row')).toEqual([
        { pg_typeof: 'jsonb' },
      ]);
    });

    it('brings back what JSON alone would lose', async () => {
      const state = new Due().note(new Map([[1n, new Set([new Date(5)])]])).note(new Float32Array([1.5]));
      const { id } = await save({ state });
      expect((await load(id)).state).toEqual(state);
    });

    it.each(['a\0b', '\ud800'])('gives back the text %j, which jsonb cannot hold as it is', async (text) => {
      const { id } = await save({ state: new Due().note(text) });
      expect((await load(id)).state).toEqual(new Due().note(text));
    });

    it('writes through insert, update and upsert too', async () => {
      await rows().insert({ id: 1, state: new Due() });
      const { id } = await rows().findOneByOrFail({});
      await rows().update(id, { state: new Paid() });
      expect((await load(id)).state).toBeInstanceOf(Paid);
      await rows().upsert({ id, state: new Cancelled() }, ['id']);
      expect(await rows().countBy({ state: IsVariant(Invoices, Cancelled) })).toBe(1);
    });

    it('saves a change of one millisecond', async () => {
      const row = await load((await save({ state: new Paid() })).id);
      const at = new Date('2024-01-01T00:00:00.002Z');
      await rows().save(Object.assign(row, { state: Object.assign(new Paid(), { at }) }));
      expect((await load(row.id)).state).toMatchObject({ at });
    });

    it('saves a change in place to the key of a map', async () => {
      const row = await load((await save({ state: new Due().note(new Map([[{ n: 1 }, 0]])) })).id);
      Invoices.expect(row.state, Due).notes[0] = new Map([[{ n: 2 }, 0]]);
      await rows().save(row);
      expect((await load(row.id)).state).toEqual(new Due().note(new Map([[{ n: 2 }, 0]])));
    });

    it('does not write a value that is unchanged', async () => {
      const row = await load((await save({ state: new Paid() })).id);
      await rows().save(row);
      expect((await load(row.id)).version).toBe(1);
    });

    it('keeps null, in a nullable column and on the missing side of a join', async () => {
      expect((await load((await save({ signal: null })).id)).signal).toBeNull();
      await database().manager.save(new Line());
      expect(await database().manager.find(Line, { relations: { invoice: true } })).toMatchObject([{ invoice: null }]);
    });

    it('refuses a value that could not be read back, naming the column', async () => {
      const error = await save({ state: new Due().note(() => 1) }).catch((thrown) => thrown);
      expect(error).toBeInstanceOf(EncodeError);
      expect(error.message).toMatch(/^InvoiceRow.state cannot be written.*notes/s);
      expect(await rows().count()).toBe(0);
    });

    it.each([
      ['a spread copy', { ...new Due() }, 'VALUE_PLAIN_OBJECT'],
      ['a variant of another kind', new Red(), 'VALUE_NOT_A_VARIANT'],
    ])('refuses %s', async (_, state: any, code) => {
      await expect(save({ state })).rejects.toMatchObject({
        code,
        message: expect.stringContaining('InvoiceRow.state'),
      });
    });

    it.each([[{ type: 'lost', secret: 'hunter2' }], [{ secret: 'hunter2' }], [['hunter2']], [7]])(
      'names the entity and column of a row that holds %j, and does not save over it',
      async (stored) => {
        const row = await save({});
        await overwrite(row.id, 'state', stored);
        const error = await load(row.id).catch((thrown) => thrown);
        expect(error).toBeInstanceOf(DecodeError);
        expect(error).toMatchObject({
          code: 'STORED_COLUMN_INVALID',
          message: expect.stringContaining('InvoiceRow.state'),
        });
        expect(error.issues).toHaveLength(1);
        expect(error.message).not.toContain('hunter2');
        await expect(rows().save({ id: row.id, state: new Paid() })).rejects.toMatchObject({
          code: 'STORED_COLUMN_INVALID',
        });
        expect(await storedState(row.id)).toEqual(stored);
      },
    );

    it("also gives the column's name where it is not the property's", async () => {
      const { id } = await save({});
      await overwrite(id, 'last_signal', 7);
      await expect(load(id)).rejects.toThrow('InvoiceRow.signal (the column "last_signal")');
    });
  });

  describe('IsVariant', () => {
    const found = async (where: FindOptionsWhere<InvoiceRow> | FindOptionsWhere<InvoiceRow>[]) =>
      (await rows().find({ where, order: { id: 'ASC' } })).map(({ state, signal }) => (signal ?? state).constructor);
    const saveEach = async () => {
      for (const state of [new Due(), new Paid(), new Cancelled()]) await save({ state });
    };

    it('finds rows by one variant, by a group, and by none', async () => {
      await saveEach();
      expect(await found({ state: IsVariant(Invoices, Paid) })).toEqual([Paid]);
      expect(await found({ state: IsVariant(Invoices, ...Phase.live) })).toEqual([Due, Paid]);
      expect(await found({ state: IsVariant(Invoices) })).toEqual([]);
    });

    it('combines with other operators and with itself, and can be used twice', async () => {
      await saveEach();
      const [due, paid] = [IsVariant(Invoices, Due), IsVariant(Invoices, Paid)];
      expect(await found({ state: Not(due) })).toEqual([Paid, Cancelled]);
      expect(await found({ state: And(Not(due), Not(paid)) })).toEqual([Cancelled]);
      expect(await found({ state: Or(due, paid) })).toEqual([Due, Paid]);
      expect(await found([{ state: due }, { state: paid }])).toEqual([Due, Paid]);
    });

    it('works in a query builder, through a relation, and in update and delete', async () => {
      await saveEach();
      for (const invoice of await rows().find()) await database().manager.insert(Line, { invoice });
      const state = IsVariant(Invoices, Cancelled);
      expect(await rows().createQueryBuilder('row').where({ state }).getCount()).toBe(1);
      expect(await database().manager.countBy(Line, { invoice: { state } })).toBe(1);
      await database().query('DELETE FROM line');
      expect(await rows().update({ state }, { signal: new Red() })).toMatchObject({ affected: 1 });
      await rows().delete({ state: IsVariant(Invoices, Due) });
      expect(await found({})).toEqual([Paid, Red]);
    });

    it('loads and finds a renamed tag', async () => {
      await overwrite((await save({})).id, 'state', { type: 'void' });
      expect(await found({ state: IsVariant(Invoices, Cancelled) })).toEqual([Cancelled]);
    });

    it('finds a fallback under any tag, an inner kind, and tags that look like SQL', async () => {
      const unknown = Signals.decode({ "$1 it's :a": 'amber' });
      for (const signal of [new Quoted(), new Red(), unknown, null]) await save({ signal });
      await overwrite((await save({})).id, 'last_signal', { "$1 it's :a": 'go' });
      expect(await found({ signal: IsVariant(Signals, Quoted) })).toEqual([Quoted]);
      expect(await found({ signal: IsVariant(Signals, Light) })).toEqual([Red, Green]);
      expect(await found({ signal: IsVariant(Signals, OtherSignal) })).toEqual([OtherSignal]);
      expect(await found({ signal: IsVariant(Signals, OtherSignal, Red) })).toEqual([Red, OtherSignal]);
      expect(await found({ signal: IsVariant(Signals, OtherSignal, Light, Quoted) })).toHaveLength(4);
    });

    it('binds the tags, and uses the documented index', async () => {
      const [sql, parameters] = rows()
        .createQueryBuilder()
        .where({ state: IsVariant(Invoices, Cancelled) })
        .getQueryAndParameters();
      expect(sql).not.toMatch(/cancelled|void/);
      await database().query(`CREATE INDEX invoice_state ON invoice_row ((state ->> 'type'))`);
      await database().query(
        `INSERT INTO invoice_row (version, state) SELECT 1, '{"type":"due"}' FROM generate_series(1, 5000)`,
      );
      await database().query('ANALYZE invoice_row');
      expect(JSON.stringify(await database().query(`EXPLAIN ${sql}`, parameters))).toMatch(/Index Scan.*invoice_state/);
    });

    it("refuses a column of another kind, and a class that is not the kind's", async () => {
      await expect(found({ state: Not(IsVariant(Signals, Red)) })).rejects.toMatchObject({ code: 'COLUMN_WRONG_KIND' });
      expect(() => IsVariant(Invoices, Red as any)).toThrow('the class Red, which is not a variant of Invoice');
      expect(() => IsVariant(Invoices, Phase.live as any)).toThrow('spread a group');
    });
  });
}
