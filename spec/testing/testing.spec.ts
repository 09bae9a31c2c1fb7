import fc from 'fast-check';
import { trackTransitions, transitionPaths } from 'sealed-kinds/testing';
import { expectFault } from '../support/errors';
import { declareKind, declareMachine } from '../support/kinds';
import { Draft, Orders, Paid } from '../support/orders';
import { Active, Subscriptions, Trialing } from '../transition/subscriptions';

const show = ({ from, event, to }: { from: string; event: string; to: string }) => `${from} ${event} ${to}`;

describe('transitionPaths', () => {
  it('lists paths from the initial state that cover every outcome of every event', () => {
    expect(transitionPaths(Orders).map((path) => path.map(show))).toEqual([
      ['draft pay paid', 'paid cancel cancelled'],
      ['draft pay cancelled'],
      ['draft cancel cancelled'],
    ]);
  });

  it('takes an inherited event from each state, and marks guards and timeouts', () => {
    const edges = transitionPaths(Subscriptions).flat();
    const marked = (mark: 'guarded' | 'timeout') => new Set(edges.filter((edge) => edge[mark]).map(show));
    expect(marked('guarded')).toEqual(
      new Set(['trialing activate charging', 'trialing cancel cancelled', 'active cancel cancelled']),
    );
    expect(marked('timeout')).toEqual(new Set(['trialing expire cancelled', 'active renew charging']));
  });

  it('lists none for a kind without transitions', () => {
    expect(transitionPaths(declareKind({ a: {} }).seal())).toEqual([]);
  });

  it('covers any graph with connected paths', () => {
    const edges = fc.uniqueArray(fc.tuple(fc.nat(5), fc.nat(5)), { selector: String });
    const covers = fc.property(edges, fc.boolean(), (pairs, hasStart) => {
      const states: Record<string, any> = { s6: { final: true } };
      for (let at = 0; at < 6; at++) states[`s${at}`] = { initial: hasStart && at === 0, on: { next: `s${at + 1}` } };
      for (const [from, to] of pairs) states[`s${from}`].on[`to${to}`] = `s${to}`;
      const paths = transitionPaths(declareMachine(states).seal());
      expect(new Set(paths.flat().map(show)).size).toBe(pairs.length + 6);
      for (const path of paths) {
        if (hasStart) expect(path[0]!.from).toBe('s0');
        expect(path.slice(1).map(({ from }) => from)).toEqual(path.slice(0, -1).map(({ to }) => to));
      }
    });
    fc.assert(covers, { seed: 1, numRuns: 50 });
  });
});

describe('trackTransitions', () => {
  it('sees send and direct calls, and lists what was never taken', () => {
    const coverage = trackTransitions(Orders);
    Orders.send(new Draft(), 'pay', 5);
    new Paid(1).cancel('late');
    coverage.stop();
    expect(coverage.taken().map(show)).toEqual(['draft pay paid', 'paid cancel cancelled']);
    expect(coverage.missed().map(show)).toEqual(['draft pay cancelled', 'draft cancel cancelled']);
    expectFault(coverage.assertComplete, 'TRANSITIONS_MISSED', '2 of 4', 'from "draft" on "pay" to "cancelled"');
  });

  it('counts an inherited event for the state that took it, and no event that a guard refused', () => {
    const coverage = trackTransitions(Subscriptions);
    Subscriptions.send(new Active(), 'cancel');
    expectFault(() => Subscriptions.send(new Trialing(), 'activate'), 'TRANSITION_GUARD_REFUSED');
    coverage.stop();
    expect(coverage.taken().map(show)).toEqual(['active cancel cancelled']);
    expectFault(coverage.assertComplete, 'TRANSITIONS_MISSED', 'which has a guard', 'which the timeout sends');
  });

  it('counts an async event once it has succeeded', async () => {
    const { classes, seal } = declareMachine({ a: { on: { go: 'b' } }, b: {} });
    classes.a.prototype.go = async (fail: boolean) => (fail ? Promise.reject(new Error('no')) : new classes.b());
    const coverage = trackTransitions(seal());
    await expect(new classes.a().go(true)).rejects.toThrow('no');
    expect(coverage.missed()).toHaveLength(1);
    await new classes.a().go(false);
    expect(coverage.assertComplete).not.toThrow();
  });

  it('puts the methods back', () => {
    const before = Object.getOwnPropertyDescriptors(Draft.prototype);
    trackTransitions(Orders).stop();
    expect(Object.getOwnPropertyDescriptors(Draft.prototype)).toEqual(before);
  });

  it('lets one tracker stop while another goes on', () => {
    const { classes, seal } = declareMachine({ a: { on: { go: 'a' } } });
    const Loops = seal();
    const [first, second] = [trackTransitions(Loops), trackTransitions(Loops)];
    first.stop();
    new classes.a().go();
    expect([first.taken().length, second.taken().length]).toEqual([0, 1]);
  });
});
