import { type DataSource, JsonContains, MoreThan, Raw } from 'typeorm';
import { Due, InvoiceRow, Invoices, Lease, Line, Paid } from './invoices';

/** Sorting and filtering by a field inside a `@KindColumn`. The tables are empty before each test. */
export function nestedSearchBehaviour(database: () => DataSource): void {
  describe('a field inside a jsonb column', () => {
    const rows = () => database().getRepository(InvoiceRow);
    const query = () => rows().createQueryBuilder('row');
    const centsOf = (found: InvoiceRow[]) => found.map(({ state }) => Invoices.expect(state, Paid).cents);
    const byCents: any = { cents: 'DESC' };
    beforeEach(() =>
      rows().insert(
        [20, 3, 100].map((cents) => ({ state: Object.assign(new Paid(), { cents, at: new Date(cents * 1000) }) })),
      ),
    );

    it.each<[string, () => unknown]>([
      ['find', () => rows().find({ order: { state: byCents } })],
      [
        'findAndCount',
        () => rows().findAndCount({ order: { id: 'ASC', state: { cents: { direction: 'DESC' } } as any } }),
      ],
      ['a relation', () => database().manager.find(Line, { order: { invoice: { state: byCents } } })],
      ['an embedded entity', () => database().manager.find(Lease, { order: { billing: { rent: byCents } } })],
      ['orderBy', () => query().orderBy('row.state.cents').getMany()],
      ['orderBy with an object', () => query().orderBy({ 'row.state.cents': 'DESC' }).getMany()],
      ['addOrderBy', () => query().orderBy('row.id').addOrderBy('row.state.cents').take(2).getMany()],
    ])('is refused as the order of %s', async (_, sort) => {
      await expect(Promise.resolve().then(sort)).rejects.toMatchObject({
        code: 'SEARCH_UNSUPPORTED',
        message: expect.stringMatching(
          /cannot sort by "cents" inside (InvoiceRow.state|Lease.billing.rent).*addSelect/,
        ),
      });
    });

    it('is sorted by the cure that the refusal gives, with joins and pages too', async () => {
      const { message } = await rows()
        .find({ order: { state: byCents } })
        .catch((error) => error);
      const [, expression] = /addSelect\(`(.*)`/.exec(message)!;
      const sorted = query()
        .leftJoinAndSelect('row.lines', 'line')
        .addSelect(expression!, 'sort_key')
        .orderBy('sort_key');
      expect(centsOf(await sorted.take(2).getMany())).toEqual([3, 20]);
    });

    it('does not stand in the way of sorting by the whole column', async () => {
      for (const state of ['DESC', { direction: 'DESC', nulls: 'LAST' }] as const) {
        expect(centsOf(await rows().find({ order: { state } }))).toEqual([100, 20, 3]);
      }
    });

    it.each<[string, (where: any) => Promise<unknown>]>([
      ['findBy', (where) => rows().findBy(where)],
      ['a query builder', async (where) => query().where(where).getMany()],
      ['delete', async (where) => rows().delete(where)],
    ])('is refused as a condition of %s, with the cure', async (_, search) => {
      for (const state of [{ cents: 3 }, { cents: MoreThan(3) }, 'paid']) {
        await expect(search({ state })).rejects.toThrow(/InvoiceRow.state.*IsVariant.*JsonContains.*Raw/);
      }
      await expect(search({ state: JsonContains({ cents: MoreThan(3) }) })).rejects.toMatchObject({
        code: 'SEARCH_UNSUPPORTED',
      });
    });

    it('is compared through Raw, as a stored date is', async () => {
      const since = new Date(20_000).toJSON();
      const state = Raw((column) => `(${column} #>> '{at,$date}')::timestamptz >= :since`, { since });
      expect(centsOf(await rows().find({ where: { state }, order: { id: 'ASC' } }))).toEqual([20, 100]);
    });

    it('is found by the members of a set or a map', async () => {
      await rows().insert(
        [new Set(['a']), new Set(['b']), new Map([['a', 1]])].map((note) => ({ state: new Due().note(note) })),
      );
      for (const note of [new Set(['a']), new Map([['a', 1]])]) {
        expect(await rows().countBy({ state: JsonContains({ notes: [note] }) as any })).toBe(1);
      }
    });
  });
}
