// Each function takes some new subscriptions through one fault, and gives what shows that the fault happened.
import { setTimeout } from 'node:timers/promises';
import { eventually } from '../../samples/pull-requests/eventually';
import type { Cluster, Replica } from './cluster';
import { type Customers, NEVER } from './customers';

/** Does something for each number below a count, eight at a time. */
async function times<T>(count: number, work: (at: number) => Promise<T>): Promise<T[]> {
  const results: T[] = [];
  let next = 0;
  const lane = async () => {
    for (let at = next++; at < count; at = next++) results[at] = await work(at);
  };
  await Promise.all(Array.from({ length: 8 }, lane));
  return results;
}

/**
 * Kills a replica whose charges the gateway leaves unanswered. Its workers are then all busy, and the survivor is cut
 * off, so its further checkouts commit and their charges do not begin.
 */
export async function killAfterCommit(cluster: Cluster, customers: Customers, count: number) {
  const { gateway } = cluster;
  const [victim, survivor] = cluster.replicas as [Replica, Replica];
  const ids = await times(count, () => customers.signUpToPay());
  gateway.ignored = victim.name;
  survivor.relay.cut();
  await times(count, (at) => customers.checkOut(ids[at]!));
  await eventually(() => expect(gateway.calls.map(({ outcome }) => outcome)).toContain('unanswered'));
  await victim.process.stop('SIGKILL');

  const charging = await cluster.query(
    `SELECT id FROM subscriptions WHERE id = ANY($1) AND state ->> 'type' = 'charging'`,
    [ids],
  );
  const notBegun = charging.map(({ id }) => id).filter((id) => !gateway.calls.some(({ token }) => token === id));
  survivor.relay.mend();
  await cluster.addReplica('replacement');
  return { victim, notBegun };
}

/**
 * Drops each replica's connections while checkouts and charges are under way. Each time, one checkout has moved its first
 * subscription and waits for its second. Gives the answers to those.
 */
export async function dropConnections(cluster: Cluster, customers: Customers, count: number) {
  const running = cluster.replicas.filter(({ process }) => process.isRunning);
  const share = count / running.length;
  const interrupted = [];
  for (const { process, relay } of running) {
    const [first, second, ...others] = (await times(share, () => customers.signUpToPay())).sort() as [
      string,
      string,
      ...string[],
    ];
    for (const [at, id] of others.entries()) {
      if (at % 10 === 0) cluster.gateway.hangsUpOn.add(id);
      if (at % 7 === 0) cluster.gateway.declined.add(id);
    }
    const status = await cluster.whileLocked([second], async () => {
      const answer = process.call('POST', '/checkouts', { id: crypto.randomUUID(), subscriptionIds: [first, second] });
      await cluster.movesWait(1);
      await times(others.length, async (at) => {
        await customers.checkOut(others[at]!);
        if (at % 20 !== 10) return;
        relay.cut();
        relay.mend();
      });
      return (await answer).status;
    });
    interrupted.push({ status, moved: first });
  }
  return interrupted;
}

/** Checks out pairs whose second has no payment method. The first has been moved by then, and is rolled back. */
export function rollBack(customers: Customers, count: number) {
  return times(count / 2, async () => {
    const pair = [(await customers.signUp()).id, (await customers.signUp()).id];
    const [first, second] = pair.sort() as [string, string];
    await customers.addPaymentMethod(first);
    const { body } = await customers.checkOut(first, second);
    return { reason: body.reason, moved: first };
  });
}

/** Makes a cancellation and a timeout wait for the same row's lock: in that order for half the rows, else in the other. */
export async function raceAtTheLock(cluster: Cluster, customers: Customers, count: number) {
  const ids = await times(count, async () => (await customers.signUp(6)).id);
  const early = ids.slice(0, count / 2);
  const late = ids.slice(count / 2);
  const cancellations = await cluster.whileLocked(ids, async (locked) => {
    const timeouts = locked.filter(({ state }) => state.type === 'trialing').length;
    const sent = early.map((id) => customers.cancel(id));
    await cluster.movesWait(early.length + timeouts);
    sent.push(...late.map((id) => customers.cancel(id)));
    await cluster.movesWait(count + timeouts);
    return sent;
  });
  return (await Promise.all(cancellations)).map(({ status }) => status);
}

/** Waits until a time between half a second before a deadline and a second and a half after it. */
const around = (deadline: number, at: number) => setTimeout(Math.max(0, deadline - 500 + (at % 21) * 100 - Date.now()));

/** Cancels trials around their end. */
export async function raceWithTrials(customers: Customers, count: number) {
  const cancellations: Promise<unknown>[] = [];
  await times(count, async (at) => {
    const { id, endsAt } = await customers.signUp(2);
    cancellations.push(around(endsAt, at).then(() => customers.cancel(id)));
  });
  await Promise.all(cancellations);
}

/** Cancels paid subscriptions around their first renewal. */
export async function raceWithRenewals(cluster: Cluster, customers: Customers, count: number) {
  const period = 3;
  const ids = await times(count, () => customers.signUpToPay(NEVER, period));
  await times(count, (at) => customers.checkOut(ids[at]!));

  const cancel = async (id: string, paidAt: Date) => {
    await around(paidAt.getTime() + period * 1000, ids.indexOf(id));
    // It is refused while a renewal is being charged.
    for (let tries = 0; tries < 120 && (await customers.cancel(id)).status === 409; tries++) await setTimeout(500);
  };
  const cancellations = new Map<string, Promise<void>>();
  await eventually(async () => {
    const sql = `SELECT row_id AS id, at FROM sealed_kinds_moves WHERE event = 'succeed' AND row_id = ANY($1)`;
    for (const { id, at } of await cluster.query(sql, [ids])) {
      if (!cancellations.has(id)) cancellations.set(id, cancel(id, at));
    }
    expect(cancellations.size).toBe(count);
  });
  await Promise.all(cancellations.values());
}

/** Pays during short trials, whose timeouts then find the rows in another state. Gives each trial's id. */
export function payBeforeTheTrialEnds(customers: Customers, count: number) {
  return times(count, async () => {
    const id = await customers.signUpToPay(5);
    await customers.checkOut(id);
    return id;
  });
}
