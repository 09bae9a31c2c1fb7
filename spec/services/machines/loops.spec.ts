import 'reflect-metadata';
import { Pool } from 'pg';
import { CREATE_MOVES_TABLE, Effects, Kind, OnMove, seal, Variant } from 'sealed-kinds';
import { fromPg, SqlStore } from 'sealed-kinds/postgres';
import { TestJobs } from 'sealed-kinds/testing';
import { TestDatabase } from '../support/services';
import { diaryOf } from './drivers';
import { DAY, day, START } from './tickets';

// Timeouts whose events begin a new visit in a state that has those same timeouts.

let jobs: TestJobs;

@Kind()
abstract class Bill {
  tick(): Ticking {
    return new Ticking();
  }
  nag(): Nagged {
    return new Nagged();
  }
  expire(): Lapsed {
    return new Lapsed();
  }
}

const nextMidnight = () => day(Math.floor((jobs.now.getTime() - START.getTime()) / DAY) + 1);

@Variant(Bill, { transitions: () => ({ tick: Ticking }), timeout: { event: 'tick', at: nextMidnight } })
class Ticking extends Bill {}

@Variant(Bill, {
  transitions: () => ({ nag: Nagged, expire: Lapsed }),
  timeout: [
    { event: 'expire', at: () => day(0.5) },
    { event: 'nag', after: DAY },
  ],
})
class Nagged extends Bill {}

@Kind()
@Variant(Bill, { transitions: () => ({ remind: Reminded }), timeout: { event: 'remind', at: () => day(1) } })
abstract class Unpaid extends Bill {
  remind(): Bill {
    return new Reminded();
  }
}
@Variant(Unpaid)
class Sent extends Unpaid {}
@Variant(Unpaid)
class Reminded extends Unpaid {}
@Variant(Unpaid, { transitions: () => ({ remind: LastChance }) })
class Late extends Unpaid {
  override remind(): LastChance {
    return new LastChance();
  }
}
@Variant(Unpaid, { transitions: () => ({ remind: Lapsed }) })
class LastChance extends Unpaid {
  override remind(): Lapsed {
    return new Lapsed();
  }
}

@Variant(Bill)
class Lapsed extends Bill {}

const Unpaids = seal(Unpaid, { sent: Sent, reminded: Reminded, late: Late, lastChance: LastChance });
const Bills = seal(Bill, { ticking: Ticking, nagged: Nagged, ...Unpaids.variants, lapsed: Lapsed });

const database = new TestDatabase();
const pool = new Pool({ connectionString: database.url }).on('error', () => {});
beforeAll(() =>
  database.create().then(() => database.query(`${CREATE_MOVES_TABLE}; CREATE TABLE bills (id int, state jsonb)`)),
);
afterAll(() => pool.end().finally(() => database.drop()));

async function startedIn(type: string, ...effects: object[]) {
  await database.query(`TRUNCATE bills, sealed_kinds_moves; INSERT INTO bills VALUES (1, '{"type":"${type}"}')`);
  jobs = new TestJobs(START);
  const store = new SqlStore(Bills, fromPg(pool), { table: 'bills', column: 'state', jobs, effects });
  await store.start(1);
  return store;
}

it.each([
  ['recurs where its deadline reads the clock', 'ticking', ['tick 1', 'tick 2', 'tick 3']],
  ['fires once where it leads to another state of its inner kind', 'sent', ['remind 1']],
  ['fires again in a state from which it leads away', 'late', ['remind 1', 'remind 1']],
])('a timeout %s', async (_, type, expected) => {
  const store = await startedIn(type);
  await jobs.advance(3 * DAY);
  expect(await diaryOf(store)).toEqual(['start 0', ...expected]);
});

it('keeps a deadline that failed, where another timeout begins a new visit before its retry', async () => {
  let failures = 1;
  @Effects(Bills)
  class Books {
    @OnMove({ event: 'expire' }) close() {
      if (failures-- > 0) throw new Error('The books are closed.');
    }
  }
  const store = await startedIn('nagged', new Books());
  await expect(jobs.advance(3 * DAY)).rejects.toThrow('The books are closed.');
  expect(await diaryOf(store)).toEqual(['start 0', 'nag 1', 'expire 1']);
});
