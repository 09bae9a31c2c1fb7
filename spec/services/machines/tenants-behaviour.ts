import { randomUUID } from 'node:crypto';
import { AfterMove, CREATE_MOVES_TABLE, Effects, type Move, OnMove } from 'sealed-kinds';
import { TestJobs } from 'sealed-kinds/testing';
import { diaryOf, type Suite } from './drivers';
import { Closed, createTickets, DAY, day, Open, START, type Ticket, Tickets } from './tickets';

/** Tenants in schemas of their own, and under row-level security. */
export const tenantsBehaviour: Suite = (driver, database) => {
  let jobs: TestJobs;
  beforeEach(() => void (jobs = new TestJobs(START)));
  const set = (transaction: any, name: string, value: string) =>
    driver.query('SELECT set_config($1::text, $2::text, true) AS value', [name, value], transaction);

  describe.each(['one table', 'a table each'])('tenants by search_path, with %s for moves', (layout) => {
    const [NORTH, SOUTH] = ['north', '"South, ""Ltd"""'];
    const under = <T>(schema: string, store: any, work: (store: any) => Promise<T>) =>
      driver.transaction(async (transaction) => {
        await set(transaction, 'search_path', `${schema}, public`);
        return work(driver.within(store, transaction));
      });
    beforeEach(async () => {
      for (const schema of [NORTH, SOUTH]) {
        await database.query(`DROP SCHEMA IF EXISTS ${schema} CASCADE; CREATE SCHEMA ${schema}; SET search_path = ${schema};
          ${createTickets()}; INSERT INTO tickets VALUES (1); CREATE TABLE ledger (line text);
          ${layout === 'one table' ? '' : CREATE_MOVES_TABLE}`);
      }
    });

    /** Records a start as format 2 did, and gives the job of its timeout. */
    async function startAsReleased(schema: string) {
      const id = randomUUID();
      await database.query(`SET search_path = ${schema}, public;
        INSERT INTO sealed_kinds_moves (store, row_id, id, to_state, key, result, at)
        VALUES ('tickets.state', '1', '${id}', 'open', 'first', '{"type":"open","notes":0}', '${START.toJSON()}')`);
      const after = { tag: 'open', json: '{"type":"open","notes":0}' };
      return {
        task: 'timeout',
        dueAt: day(10).toJSON(),
        move: { id, rowId: '1', key: ['1'], after, at: START.toJSON() },
      };
    }

    it('keeps moves and keys apart', async () => {
      const store = driver.store(Tickets, { jobs, effects: [] }).as({ key: 'k' });
      await store.as({ actor: 'home' }).send(1, 'resolve', true);
      for (const schema of [NORTH, SOUTH])
        await under(schema, store, (own) => own.as({ actor: schema }).send(1, 'note'));
      for (const schema of [NORTH, SOUTH]) {
        expect(await under(schema, store, (own) => own.send(1, 'note'))).toMatchObject({ notes: 1 });
        expect(await under(schema, store, (own) => own.moves(1))).toMatchObject([{ actor: schema }]);
      }
      expect(await store.moves(1)).toMatchObject([{ actor: 'home' }]);
    });

    it("runs a timeout, an effect's send and their handlers in the tenant's schema", async () => {
      @Effects(Tickets)
      class Desk {
        @AfterMove({ event: 'note' }) async close(move: Move<Ticket>) {
          if (await move.isCurrent()) await (move as any).send('resolve', true);
        }
        @OnMove({ to: Closed }) book(move: Move<Ticket>, transaction: unknown) {
          return driver.query('INSERT INTO ledger VALUES ($1::text)', [move.event], transaction);
        }
      }
      const store = driver.store(Tickets, { jobs, effects: [new Desk()] });
      await under(NORTH, store, (own) => own.start(1));
      await under(SOUTH, store, (own) => own.send(1, 'note'));
      await jobs.advance(10 * DAY);
      expect(await database.query(`SELECT line FROM ${NORTH}.ledger`)).toEqual([{ line: 'expire' }]);
      expect(await database.query(`SELECT line FROM ${SOUTH}.ledger`)).toEqual([{ line: 'resolve' }]);
      expect(await store.stateOf(1)).toBeInstanceOf(Open);
    });

    it('lets `prepare` choose the schema', async () => {
      const prepare = (transaction: any, context: any) => set(transaction, 'search_path', `${context.tenant}, public`);
      const store = driver.store(Tickets, { jobs, effects: [], prepare });
      const [north, south] = [NORTH, SOUTH].map((tenant) => store.as({ context: { tenant } }));
      await north.start(1);
      await jobs.advance(10 * DAY);
      expect([await diaryOf(north), await diaryOf(south)]).toEqual([
        ['start 0', 'remind 1', 'remind 2', 'expire 10'],
        [],
      ]);
    });

    it("fails the job of a tenant that is gone, and moves no other's row", async () => {
      const store = driver.store(Tickets, { jobs, effects: [] });
      await under(NORTH, store, (own) => own.start(1));
      await database.query(`DROP TABLE ${NORTH}.tickets`);
      await expect(jobs.advance(10 * DAY)).rejects.toMatchObject({ code: 'JOB_TABLE_MISSING' });
      expect(await store.moves(1)).toEqual([]);
    });

    it('goes on with the moves, keys and visits of format 2', async () => {
      await startAsReleased(NORTH);
      const store = driver.store(Tickets, { jobs, effects: [] });
      await under(NORTH, store, (own) => own.as({ key: 'first' }).start(1));
      await jobs.advance(1.5 * DAY);
      await under(NORTH, store, (own) => own.send(1, 'note'));
      await jobs.advance(10 * DAY);
      expect(await under(NORTH, store, diaryOf)).toEqual(['start 0', 'note 1.5', 'remind 2', 'expire 10']);
    });

    it('finds the tenant of a job of format 2 by its record', async () => {
      const attach = jest.spyOn(jobs, 'attach');
      const store = driver.store(Tickets, { jobs, effects: [] });
      const source = attach.mock.calls[0]![0];
      const job: any = await startAsReleased(SOUTH);
      // The manual's step for a shared table.
      await database.query(`UPDATE sealed_kinds_moves SET store = $1 || store`, [`${SOUTH}.`]);
      const [timer] = await source.run(job);
      await source.run(timer!);
      expect(await under(SOUTH, store, (own) => own.stateOf(1))).toBeInstanceOf(Closed);
      expect(await store.stateOf(1)).toBeInstanceOf(Open);
    });
  });

  describe('tenants under row-level security', () => {
    // Predefined, so that no role of ours outlives the database.
    const ROLE = 'pg_monitor';
    const OWN = `tenant = current_setting('app.tenant', true)`;
    let sees: ((context: any) => string) | undefined;
    const prepare = async (transaction: any, context: any) => {
      await set(transaction, 'role', ROLE);
      await set(transaction, 'app.tenant', sees?.(context) ?? context?.tenant ?? '');
    };
    const storeOf = (tenant: string, ...effects: object[]) =>
      driver.store(Tickets, { jobs, effects, prepare }).as({ context: { tenant } });
    beforeEach(() => void (sees = undefined));
    beforeAll(() =>
      database.query(`GRANT ALL ON tickets, sealed_kinds_moves TO ${ROLE};
        ALTER TABLE tickets ENABLE ROW LEVEL SECURITY; CREATE POLICY own ON tickets USING (${OWN})`),
    );
    afterAll(() => database.query('ALTER TABLE tickets DISABLE ROW LEVEL SECURITY'));

    it('prepares every transaction, of reads and of workers too', async () => {
      const [north, south] = [storeOf('north'), storeOf('south')];
      await north.start(1);
      await jobs.advance(10 * DAY);
      expect(await diaryOf(north)).toEqual(['start 0', 'remind 1', 'remind 2', 'expire 10']);
      expect(await south.upgradeRows()).toMatchObject({ scanned: 1 });
      for (const call of [() => south.stateOf(1), () => south.moves(1), () => south.send(1, 'note')])
        await expect(call()).rejects.toMatchObject({ code: 'ROW_NOT_FOUND' });
    });

    it("shows no moves of a hidden row in the caller's own transaction", async () => {
      await storeOf('north').start(1);
      const read = driver.transaction(async (transaction) => {
        await prepare(transaction, { tenant: 'south' });
        return driver.within(driver.store(Tickets, { jobs, effects: [] }), transaction).moves(1);
      });
      await expect(read).rejects.toMatchObject({ code: 'ROW_NOT_FOUND' });
    });

    it('keeps the jobs of a hidden row until it can be seen', async () => {
      @Effects(Tickets)
      class Desk {
        @AfterMove({ event: 'note' }) close(move: Move<Ticket>) {
          return (move as any).send('resolve', true);
        }
      }
      const [north, south] = [storeOf('north'), storeOf('south', new Desk())];
      await north.start(1);
      await south.send(2, 'note');
      sees = () => 'nobody';
      await expect(jobs.advance(10 * DAY)).rejects.toMatchObject({ code: 'ROW_HIDDEN' });
      sees = undefined;
      await jobs.runDue();
      expect((await diaryOf(north)).at(-1)).toBe('expire 10');
      expect((await diaryOf(south, 2))[1]).toBe('resolve 10');
    });

    it('drops the jobs of a deleted row whose visit was over', async () => {
      const north = storeOf('north');
      await north.start(1);
      await north.send(1, 'resolve', true);
      await database.query('DELETE FROM tickets');
      await expect(jobs.advance(10 * DAY)).resolves.toBeUndefined();
    });
  });
};
