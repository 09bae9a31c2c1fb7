import { eventually } from '../samples/pull-requests/eventually';
import { Cluster } from './subscriptions/cluster';
import { Customers } from './subscriptions/customers';
import * as faults from './subscriptions/faults';

/** A committed move. */
interface Move {
  id: string;
  rowId: string;
  from: string | null;
  event: string | null;
  to: string;
  at: Date;
}

const cluster = new Cluster();
const customers = new Customers(cluster);
const { calls, declined } = cluster.gateway;

async function run() {
  await cluster.open();
  await Promise.all([cluster.addReplica('victim'), cluster.addReplica('survivor')]);
  await customers.addTenants();
  const atTheLock = await faults.raceAtTheLock(cluster, customers, 6);
  await faults.raceWithTrials(customers, 220);
  await faults.raceWithRenewals(cluster, customers, 34);
  const kill = await faults.killAfterCommit(cluster, customers, 40);
  const interrupted = await faults.dropConnections(cluster, customers, 100);
  const paidInTrial = await faults.payBeforeTheTrialEnds(customers, 40);
  const refused = await faults.rollBack(customers, 60);
  // Only the timeouts of tomorrow may be left. Where that never comes true, the tests below say what went wrong.
  await eventually(async () => expect(await jobsDueToday()).toEqual([])).catch(() => {});
  return { atTheLock, kill, interrupted, paidInTrial, refused };
}

const jobsDueToday = () =>
  cluster.query(`SELECT state, output FROM sealed_kinds_jobs.job WHERE start_after < now() + interval '12 hours'`);

let seen: Awaited<ReturnType<typeof run>>;
let moves: Move[];
let states: Map<string, any>;

beforeAll(async () => {
  seen = await run();
  moves = await cluster.query(
    `SELECT id, row_id AS "rowId", from_state AS "from", event, to_state AS "to", at FROM sealed_kinds_moves ORDER BY position`,
  );
  states = new Map((await cluster.query('SELECT * FROM subscriptions')).map(({ id, state }) => [id, state]));
}, 300_000);
afterAll(() => cluster.close());

const movesOf = (id: string) => moves.filter(({ rowId }) => rowId === id);
const eventsOf = (id: string) => movesOf(id).map(({ event }) => event);
const rowsWith = (event: string, from?: string) =>
  new Set(moves.filter((move) => move.event === event && (!from || move.from === from)).map(({ rowId }) => rowId));
const charges = () => moves.filter(({ to }) => to === 'charging');
const after = (move: Move) => movesOf(move.rowId)[movesOf(move.rowId).indexOf(move) + 1];

describe('500 subscriptions on two replicas', () => {
  describe('go through these faults:', () => {
    it('a replica is killed before some committed charges begin, and in the middle of others', async () => {
      expect(await seen.kill.victim.process.exited).toBeNull();
      expect(seen.kill.notBegun.length).toBeGreaterThan(0);
      expect(calls.filter(({ outcome }) => outcome === 'unanswered').length).toBeGreaterThan(0);
    });

    it('connections drop in the middle of moves and of charges', () => {
      expect(seen.interrupted.map(({ status }) => status)).toEqual([500, 500]);
      expect(calls.filter(({ outcome }) => outcome === 'hung up').length).toBeGreaterThan(0);
    });

    it('outer transactions roll back after a move', () => {
      expect(seen.refused.map(({ reason }) => reason)).toEqual(Array(30).fill('Add a payment method first.'));
    });

    it('cancellations race with timeouts, and each side wins some', () => {
      expect(new Set(seen.atTheLock)).toEqual(new Set([200, 409]));
      const winners = [
        rowsWith('cancel', 'trialing'),
        rowsWith('expire'),
        rowsWith('cancel', 'active'),
        rowsWith('renew'),
      ];
      expect(winners.map(({ size }) => size)).not.toContain(0);
    });
  });

  it('have every committed charge run, and its outcome recorded', () => {
    expect(states.size).toBe(500);
    expect(rowsWith('subscribe')).toEqual(customers.subscribed);
    const answered = calls.filter(({ outcome }) => outcome === 'paid' || outcome === 'declined');
    const unfinished = charges().filter(
      (move) =>
        !answered.some(({ token, key }) => token === move.rowId && key === move.id) ||
        after(move)?.event !== (declined.has(move.rowId) ? 'fail' : 'succeed'),
    );
    expect(unfinished).toEqual([]);
    expect(rowsWith('fail').size).toBeGreaterThan(0);
  });

  it('have no charge run for a move that rolled back', () => {
    const rolledBack = [...seen.refused, ...seen.interrupted].map(({ moved }) => moved);
    expect(calls.filter(({ token }) => rolledBack.includes(token))).toEqual([]);
    expect(rolledBack.map(eventsOf)).toEqual(rolledBack.map(() => [null, 'addPaymentMethod']));
    expect(calls.filter(({ token }) => !charges().some(({ rowId }) => rowId === token))).toEqual([]);
  });

  it('show the gateway one idempotency key for each charge, however often it is tried', () => {
    const keys = new Set(calls.map(({ token, key }) => `${token} ${key}`));
    expect(keys).toEqual(new Set(charges().map(({ rowId, id }) => `${rowId} ${id}`)));
    const cutShort = calls.filter(({ outcome }) => outcome === 'unanswered' || outcome === 'hung up');
    expect(cutShort.filter((call) => !calls.some((other) => other !== call && other.key === call.key))).toEqual([]);
  });

  it('are never moved by a stale timeout', () => {
    const paidInTrial = seen.paidInTrial.filter((id) => customers.subscribed.has(id));
    expect(paidInTrial.length).toBeGreaterThan(0);
    expect(paidInTrial.map(eventsOf)).toEqual(
      paidInTrial.map(() => [null, 'addPaymentMethod', 'subscribe', 'succeed']),
    );

    // A period begins after its charge has, so a renewal that comes sooner was sent by an older timeout.
    const earlyRenewals = charges().filter((charge) => {
      const next = after(charge) && after(after(charge)!);
      const period = states.get(charge.rowId).plan.periodSeconds * 1000;
      return next?.event === 'renew' && next.at.getTime() < charge.at.getTime() + period;
    });
    expect(earlyRenewals).toEqual([]);

    const endedByCancel = [...states].filter(([, { reason }]) => reason === 'cancelled').map(([id]) => id);
    expect(new Set(endedByCancel)).toEqual(customers.cancelled);
  });

  it('each have a history without gaps, which ends in the state of the row', () => {
    for (const [id, { type }] of states) {
      const history = movesOf(id);
      expect([...history.map(({ from }) => from), type]).toEqual([null, ...history.map(({ to }) => to)]);
    }
  });

  it("are charged their own price by their own tenant's provider, whose key is never logged", () => {
    expect(calls.filter(({ token, terms }) => terms !== customers.terms.get(token))).toEqual([]);
    const log = cluster.replicas.map(({ process }) => process.output).join('');
    expect(log).toContain('JOB_FAILED');
    expect(log).not.toContain('secret-key');
  });

  it('leave no job undone, and both remaining replicas at work', async () => {
    expect(await jobsDueToday()).toEqual([]);
    const running = cluster.replicas.filter(({ process }) => process.isRunning).map(({ name }) => name);
    expect(running.sort()).toEqual(['replacement', 'survivor']);
    expect(new Set(calls.map(({ replica }) => replica))).toEqual(new Set(['victim', ...running]));
  });
});
