import { EncodeError, TransitionError } from 'sealed-kinds';
import { KindStore } from 'sealed-kinds/typeorm';
import { type DataSource, In } from 'typeorm';
import { isDatabaseFault } from '../../../lib/moves';
import { Cancelled, Due, InvoiceRow, Invoices, Lease, Line, Paid, Signals } from './invoices';

/** Expects one of the payments to have won, and all others to have been refused. Returns the winner's state. */
export async function soleWinner(payments: Promise<Paid>[]): Promise<Paid> {
  const outcomes = await Promise.all(payments.map((payment) => payment.catch((error: unknown) => error)));
  expect(outcomes.filter((outcome) => outcome instanceof TransitionError)).toHaveLength(payments.length - 1);
  return Invoices.expect(outcomes.find(Invoices.is), Paid);
}

/** What a `KindStore` does, on any PostgreSQL. The tables are empty before each test. */
export function storeBehaviour(database: () => DataSource): void {
  describe('KindStore', () => {
    const rows = () => database().getRepository(InvoiceRow);
    const store = () => new KindStore(Invoices, rows(), 'state');
    const insert = async () => (await rows().save({ state: new Due() })).id;
    const stateOf = async (id: number) => (await rows().findOneByOrFail({ id })).state;
    const movesOf = async (id: number) => (await store().history(id)).map(({ from, event, to }) => [from, event, to]);

    it('moves one row, which keeps its id, relations and other columns, and counts a version', async () => {
      const [id, other] = [await insert(), await insert()];
      await database().manager.insert(Line, { invoice: { id } });
      await database().query(`UPDATE invoice_row SET memo = 'keep'`);
      const paid = await store().send(id, 'pay', 500);
      expect(paid).toStrictEqual(Object.assign(new Paid(), { cents: 500 }));
      const row = await rows().findOneOrFail({ where: { id }, relations: { lines: true } });
      expect(row).toMatchObject({ id, version: 2, state: paid, lines: [expect.any(Line)] });
      expect(await stateOf(other)).toBeInstanceOf(Due);
      expect(await rows().countBy({ memo: 'keep' })).toBe(2);
    });

    it('records each move of a row in order, with its time', async () => {
      const id = await insert();
      await store().send(await insert(), 'cancel');
      await store().send(id, 'pay', 500);
      await store().send(id, 'cancel');
      expect(await movesOf(id)).toEqual([
        ['due', 'pay', 'paid'],
        ['paid', 'cancel', 'cancelled'],
      ]);
      for (const { at } of await store().history(id)) expect(Math.abs(at.getTime() - Date.now())).toBeLessThan(60_000);
    });

    it('stores what a method changed in place', async () => {
      const id = await insert();
      await store().send(id, 'note', 'call them');
      expect(await stateOf(id)).toEqual(new Due().note('call them'));
    });

    it.each([
      ['the event is refused', (id: number) => store().send(id, 'ship' as any), TransitionError],
      ['the method throws', (id: number) => store().send(id, 'pay', 0), RangeError],
      ['the method rejects', (id: number) => store().send(id, 'after', () => Promise.reject(new URIError())), URIError],
      ['the new state cannot be stored', (id: number) => store().send(id, 'note', Symbol()), EncodeError],
    ])('changes nothing where %s', async (_, send, error) => {
      const id = await insert();
      await expect(send(id)).rejects.toBeInstanceOf(error);
      expect(await rows().findOneBy({ id })).toMatchObject({ version: 1, state: new Due() });
      expect(await movesOf(id)).toEqual([]);
    });

    it('does not move where the history cannot be written', async () => {
      const id = await insert();
      await database().query(`ALTER TABLE invoice_move ADD CONSTRAINT no_pay CHECK (event <> 'pay')`);
      await expect(store().send(id, 'pay', 500)).rejects.toThrow('no_pay');
      await database().query('ALTER TABLE invoice_move DROP CONSTRAINT no_pay');
      expect(await stateOf(id)).toBeInstanceOf(Due);
    });

    it('leaves a row that no longer opens as it is', async () => {
      const id = await insert();
      await database().query(`UPDATE invoice_row SET state = '{"type":"lost"}'`);
      await expect(store().send(id, 'cancel')).rejects.toMatchObject({ code: 'STORED_COLUMN_INVALID' });
      expect(await database().query('SELECT state FROM invoice_row')).toEqual([{ state: { type: 'lost' } }]);
    });

    it("rolls back with the caller's transaction", async () => {
      const id = await insert();
      const transaction = database().transaction(async (manager) => {
        await store().within(manager).send(id, 'pay', 500);
        expect(await store().within(manager).history(id)).toHaveLength(1);
        throw new Error('Changed my mind.');
      });
      await expect(transaction).rejects.toThrow('Changed my mind.');
      expect([await stateOf(id), await movesOf(id)]).toEqual([new Due(), []]);
    });

    it("leaves the caller's transaction usable after a refusal", async () => {
      const id = await insert();
      await database().transaction(async (manager) => {
        const joined = store().within(manager);
        await joined.send(id, 'pay', 500);
        await expect(joined.send(id, 'pay', 500)).rejects.toBeInstanceOf(TransitionError);
        await joined.send(id, 'cancel');
      });
      expect(await stateOf(id)).toBeInstanceOf(Cancelled);
    });

    it("lets an event's method move another row in the same transaction", async () => {
      const [id, other] = [await insert(), await insert()];
      await database().transaction((manager) => {
        const joined = store().within(manager);
        return joined.send(id, 'after', () => joined.send(other, 'cancel'));
      });
      expect(await stateOf(other)).toBeInstanceOf(Cancelled);
    });

    const payAtOnce = (on: ReturnType<typeof store>, id: number) =>
      soleWinner(Array.from({ length: 50 }, (_, index) => on.send(id, 'pay', index + 1)));

    it('lets one of 50 concurrent payments win', async () => {
      const id = await insert();
      const winner = await payAtOnce(store(), id);
      expect([await stateOf(id), await movesOf(id)]).toEqual([winner, [['due', 'pay', 'paid']]]);
    });

    it('lets one win where all 50 share a transaction', async () => {
      const id = await insert();
      const winner = await database().transaction((manager) => payAtOnce(store().within(manager), id));
      expect(await stateOf(id)).toEqual(winner);
    });

    it('lets one win where all 50 share a connection that is in no transaction', async () => {
      const id = await insert();
      const runner = database().createQueryRunner();
      const winner = await payAtOnce(store().within(runner.manager), id).finally(() => runner.release());
      expect(await stateOf(id)).toEqual(winner);
    });

    it('moves an embedded column by a composite key, however the key is spelt', async () => {
      const leases = database().getRepository(Lease);
      const tenant = 'a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11';
      await leases.save([1, 2].map((flat) => ({ tenant, flat, billing: { rent: new Due() } })));
      const rents = new KindStore(Invoices, leases, 'billing.rent');
      await rents.send({ tenant: tenant.toUpperCase(), flat: 2 }, 'cancel');
      const [first, second] = await leases.find({ order: { flat: 'ASC' } });
      expect([first!.billing.rent, second!.billing.rent]).toStrictEqual([new Due(), new Cancelled()]);
      expect(await rents.history(second!)).toMatchObject([{ rowId: `["${tenant}","2"]`, to: 'cancelled' }]);
      expect(await rents.history({ tenant: tenant.toUpperCase(), flat: 2 })).toHaveLength(1);
      await expect(rents.send({ tenant }, 'cancel')).rejects.toThrow('{ tenant, flat }');
      await expect(rents.send(tenant, 'cancel')).rejects.toMatchObject({ code: 'ROW_ID_INVALID' });
    });

    it("marks a failure to read the history as the database's, which GraphQL then keeps from the client", async () => {
      const id = await insert();
      const error = await database()
        .transaction(async (manager) => {
          await manager.query('ALTER TABLE invoice_move RENAME TO elsewhere');
          await store().within(manager).history(id);
          throw new Error('Roll back.');
        })
        .catch((thrown: Error) => thrown);
      expect(error.message).toContain('invoice_move');
      expect(isDatabaseFault(error)).toBe(true);
    });

    it('moves a column that keeps no history, and says so when asked for one', async () => {
      const leases = database().getRepository(Lease);
      const fields = { tenant: 'a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11', billing: { rent: new Due() } };
      const lease = await leases.save({ ...fields, flat: 1, deposit: new Due() });
      const deposits = new KindStore(Invoices, leases, 'deposit');
      expect(await deposits.send(lease, 'cancel')).toBeInstanceOf(Cancelled);
      await expect(deposits.history(lease)).rejects.toMatchObject({ code: 'HISTORY_MISSING' });
      const empty = await leases.save({ ...fields, flat: 2 });
      await expect(deposits.send(empty, 'cancel')).rejects.toThrow(
        'Lease.deposit needs a variant of Invoice but was given null',
      );
    });

    it.each([[undefined], [null], [{}], [{ id: undefined }], [{ version: 1 }], [{ id: In([1, 2]) }]])(
      'refuses the id %j instead of moving some row',
      async (wrong: any) => {
        const id = await insert();
        await expect(store().send(wrong, 'cancel')).rejects.toMatchObject({ code: 'ROW_ID_INVALID' });
        expect(await stateOf(id)).toBeInstanceOf(Due);
      },
    );

    it('says where there is no such row', async () => {
      await expect(store().send(0, 'cancel')).rejects.toMatchObject({ code: 'ROW_NOT_FOUND' });
    });

    it.each([
      [Invoices, 'version'],
      [Invoices, 'stat'],
      [Signals, 'state'],
    ])('refuses a property that is no column of its kind (%#)', async (kind, property) => {
      const wrong: any = new KindStore(kind as any, rows(), property as never);
      await expect(wrong.send(await insert(), 'cancel')).rejects.toMatchObject({ code: 'COLUMN_WRONG_KIND' });
    });
  });
}
