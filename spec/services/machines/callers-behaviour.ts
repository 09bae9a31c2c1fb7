import { tracingChannel } from 'node:diagnostics_channel';
import { AfterMove, Effects, type Move, OnMove } from 'sealed-kinds';
import { TestJobs, trackTransitions } from 'sealed-kinds/testing';
import { diaryOf, type Suite } from './drivers';
import { Closed, DAY, Open, START, type Ticket, Tickets } from './tickets';

/** Context, `where`, `stateOf` and tracing. */
export const callersBehaviour: Suite = (driver, database) => {
  let jobs: TestJobs;
  beforeEach(() => void (jobs = new TestJobs(START)));
  afterEach(() => jest.restoreAllMocks());
  const storeWith = (...effects: object[]) => driver.store(Tickets, { jobs, effects });
  const codeOf = (call: Promise<unknown>) => call.then(String, ({ code }) => code);

  describe('a context', () => {
    it('reaches the guards, and refusals list what that caller may send', async () => {
      const store = storeWith();
      const [agent, guest] = ['agent', 'guest'].map((role) => store.as({ context: { role } }));
      const everyones = ['note', 'remind', 'ring', 'snooze', 'resolve'];
      await expect(guest.send(1, 'reopen')).rejects.toMatchObject({
        reason: 'Only an agent reopens.',
        allowed: everyones,
      });
      await expect(agent.send(1, 'expire')).rejects.toMatchObject({ allowed: [...everyones, 'reopen'] });
      expect(await codeOf(store.as({ context: null }).send(1, 'expire'))).toBe('TRANSITION_GUARD_REFUSED');
      await agent.as({ key: 'k' }).send(1, 'reopen');
      await expect(guest.as({ key: 'k' }).send(1, 'note')).rejects.toMatchObject({ allowed: everyones });
    });

    it('goes with the moves that follow, whose guards get none', async () => {
      const seen: unknown[] = [];
      @Effects(Tickets)
      class Desk {
        @OnMove({ event: 'note' }) async note(move: Move<Ticket, Ticket>) {
          seen.push(await codeOf((move as any).send('reopen')));
        }
        @AfterMove({ to: Closed }) closed(move: Move<Ticket>) {
          seen.push([move.rowId, move.context]);
        }
        @AfterMove({ event: 'resolve' }) async resolved(move: Move<Ticket>) {
          await (move as any).send('expire');
        }
      }
      const context = { role: 'agent', tenant: 'a\0"b' };
      const store = storeWith(new Desk()).as({ context });
      await store.send(1, 'note');
      await store.send(2, 'resolve', false);
      await jobs.advance(10 * DAY);
      expect(seen).toEqual(['TRANSITION_GUARD_REFUSED', ['2', context], ['1', context]]);
    });

    it('has its stays and its guarded moves counted by trackTransitions', async () => {
      const coverage = trackTransitions(Tickets);
      const missed = () => coverage.missed().filter(({ event }) => event === 'note' || event === 'reopen');
      try {
        expect(missed()).toHaveLength(2);
        const agent = storeWith().as({ context: { role: 'agent' } });
        for (const event of ['note', 'reopen']) await agent.send(1, event);
        expect(missed()).toEqual([]);
      } finally {
        coverage.stop();
      }
    });

    it('must be plain JSON', () => {
      const cycle: any = {};
      cycle.self = cycle;
      for (const context of [{ at: new Date() }, { ids: [1n] }, new Map(), { n: NaN }, cycle])
        expect(() => storeWith().as({ context })).toThrow('must be plain JSON');
    });
  });

  describe('where', () => {
    it('has no row outside it, in any method', async () => {
      const north = storeWith().where({ tenant: 'north' });
      await storeWith().as({ key: 'k' }).send(2, 'note');
      const calls = [
        north.send(2, 'note'),
        north.as({ key: 'k' }).send(2, 'note'),
        north.start(2),
        north.stateOf(2),
        north.moves(2),
      ];
      expect(await Promise.all(calls.map(codeOf))).toEqual(Array(5).fill('ROW_NOT_FOUND'));
      const joined = driver.transaction((transaction) => driver.within(north, transaction).send(2, 'note'));
      expect(await codeOf(joined)).toBe('ROW_NOT_FOUND');
      expect(await north.upgradeRows()).toMatchObject({ scanned: 1 });
      expect(await north.send(1, 'note')).toMatchObject({ notes: 1 });
      expect(await diaryOf(north)).toEqual(['note 0']);
    });

    it('only narrows, takes null for no value, and keeps text as text', async () => {
      await database.query('UPDATE tickets SET tenant = NULL WHERE id = 2');
      const store = storeWith();
      expect(await store.where({ tenant: null }).stateOf(2)).toBeInstanceOf(Open);
      const misses = [
        store.where({ tenant: null }),
        store.where({ tenant: 'south' }).where({ tenant: 'north' }),
        store.where({ tenant: "' OR '' = '" }),
        store.where({ tenant: 'north\0' }),
        store.where({ id: 'one' }),
      ];
      for (const scoped of misses) expect(await codeOf(scoped.stateOf(1))).toBe('ROW_NOT_FOUND');
    });

    it('refuses what could come to mean every row', async () => {
      const store = storeWith();
      for (const conditions of [{ tenant: undefined }, {}, undefined, 'north', { tenant: {} }])
        expect(() => store.where(conditions)).toThrow(expect.objectContaining({ code: 'WHERE_INVALID' }));
      expect(await codeOf(store.where({ tenant: ['north'] }).send(1, 'note'))).toBe('WHERE_INVALID');
      await expect(store.where({ tennant: 'north' }).send(1, 'note')).rejects.toThrow('Did you mean "tenant"?');
    });

    it('holds under the lock, where the row changes hands while a move waits', async () => {
      let waiting: Promise<unknown> | undefined;
      await driver.transaction(async (transaction) => {
        await driver.query(`UPDATE tickets SET tenant = 'south' WHERE id = 1`, [], transaction);
        waiting = codeOf(storeWith().where({ tenant: 'north' }).send(1, 'note'));
        const isWaiting = `SELECT FROM pg_stat_activity WHERE datname = current_database() AND wait_event_type = 'Lock'`;
        while ((await database.query(isWaiting)).length === 0);
      });
      expect(await waiting).toBe('ROW_NOT_FOUND');
    });

    it('is named in one warning, where an id has other columns but is no row', async () => {
      const warn = jest.spyOn(process, 'emitWarning').mockImplementation(() => {});
      const store = storeWith();
      await store.send({ id: 1 }, 'note');
      await store.send({ id: 1, tenant: 'north', state: new Open(), status: 'open' }, 'note');
      expect(warn).not.toHaveBeenCalled();
      for (const copy of [store, store.as({ actor: 'Ada' })]) await copy.send({ id: 1, tenant: 'south' }, 'note');
      expect(warn.mock.calls).toEqual([[expect.stringContaining('store.where({ tenant })'), expect.anything()]]);
    });
  });

  describe('stateOf', () => {
    it("locks a row until the caller's transaction ends, and refuses to lock outside one", async () => {
      const store = storeWith();
      const take = () => codeOf(database.query('SELECT FROM tickets WHERE id = 1 FOR UPDATE NOWAIT'));
      await driver.transaction(async (transaction) => {
        const joined = driver.within(store, transaction);
        await joined.stateOf(1);
        expect(await take()).not.toBe('55P03');
        expect(await joined.stateOf(1, { lock: true })).toBeInstanceOf(Open);
        expect(await take()).toBe('55P03');
      });
      expect(await codeOf(store.stateOf(1, { lock: true }))).toBe('LOCK_NEEDS_TRANSACTION');
      expect(await codeOf(store.stateOf(1, { locked: true }))).toBe('OPTION_INVALID');
    });
  });

  it('traces moves and jobs by their tags, with no value of a field', async () => {
    const heard: unknown[] = [];
    const channels = ['sealed-kinds:move', 'sealed-kinds:job'].map((name) => tracingChannel(name));
    const subscribers: any = {
      asyncEnd: ({ error, ...message }: any) => heard.push({ ...message, code: error?.code }),
    };
    for (const channel of channels) channel.subscribe(subscribers);
    try {
      const store = storeWith();
      await store.as({ context: { tenant: 'north' }, note: 'private' }).send(1, 'resolve', true);
      await codeOf(store.send(1, 'note'));
      await jobs.runDue();
    } finally {
      for (const channel of channels) channel.unsubscribe(subscribers);
    }
    const move = { store: 'tickets.state', rowId: '1', event: 'resolve', from: 'open', to: 'closed' };
    expect(heard).toEqual([
      move,
      { store: 'tickets.state', rowId: '1', event: 'note', from: 'closed', code: 'TRANSITION_NOT_ALLOWED' },
      { ...move, task: 'move', moveId: expect.any(String) },
    ]);
  });
};
