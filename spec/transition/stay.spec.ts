import { make, registry } from 'sealed-kinds';
import { trackTransitions, transitionPaths } from 'sealed-kinds/testing';
import { expectFault } from '../support/errors';
import { declareMachine } from '../support/kinds';
import { Closed, DAY, Orders, Paid, Shipped } from './market';
import { declareNested } from './nested-machine';

const paid = make(Paid, { cents: 500 });
const buyer = Orders.given({ tenantId: 'acme', role: 'buyer' });

it('gives the same variant, or another target of the event', () => {
  expect(Orders.send(paid, 'remind')).toBe(paid);
  expect(Orders.send(paid, 'refund', 100)).toStrictEqual(make(Paid, { cents: 400 }));
  expect(Orders.send(paid, 'refund', 500)).toBeInstanceOf(Closed);
});

it('means each state’s own variant on an inner kind', () => {
  expect(buyer.send(paid, 'note', 'Hi')).toStrictEqual(make(Paid, { cents: 500, text: 'Hi' }));
  expect(buyer.send(new Shipped(), 'note', 'Hi')).toStrictEqual(make(Shipped, { text: 'Hi' }));
  const wandering = Object.assign(new Shipped(), { note: () => paid });
  expectFault(() => buyer.send(wandering, 'note', ''), 'TRANSITION_WRONG_TARGET', 'say Shipped', '`stay` stands for');
});

it('consumes a state that a stay replaced, and not one that it returned', () => {
  const { classes, seal } = declareMachine({ a: { on: { touch: 'stay', edit: 'stay' } } }, { consumeOnSend: true });
  const [Notes, first] = [seal(), new classes.a()];
  classes.a.prototype.touch = () => first;
  Notes.send(first, 'touch');
  const second = Notes.send(first, 'edit');
  expect([Notes.allowed(first), Notes.allowed(second)]).toEqual([[], ['touch', 'edit']]);
});

describe('seal', () => {
  it('refuses stay beside the state itself', () => {
    const { seal } = declareMachine({ a: { on: { go: ['stay', 'a'] } } });
    expectFault(seal, 'GRAPH_AMBIGUOUS_STAY', 'A leads both to `stay` and to A on "go"', 'Keep one');
  });

  it('refuses an inner kind’s stay beside one of its states, until that state says which it means', () => {
    const parts = { Busy: { on: { go: ['stay', 'a'] } }, a: { inside: 'Busy' }, b: { inside: 'Busy' } };
    expectFault(declareNested(parts).seal, 'GRAPH_AMBIGUOUS_STAY', 'to a on "go"', 'from Busy');
    expect(declareNested({ ...parts, a: { inside: 'Busy', on: { go: 'stay' } } }).seal).not.toThrow();
  });

  it('takes no stay for a way out, or a way in', () => {
    const stuck = declareMachine({ a: { initial: true, on: { note: 'stay' } } });
    expectFault(stuck.seal, 'GRAPH_DEAD_END', 'Its events only stay');
    const apart = declareMachine({ a: { initial: true, final: true }, b: { on: { go: ['stay', 'a'] } } });
    expectFault(apart.seal, 'GRAPH_UNREACHABLE_STATE', 'B cannot be reached');
  });

  it('lets a final state stay, and nothing more', () => {
    expect(declareMachine({ a: { initial: true, final: true, on: { note: 'stay' } } }).seal).not.toThrow();
    const { seal } = declareMachine({ a: { final: true, on: { note: 'stay', go: ['stay', 'b'] } }, b: {} });
    expectFault(seal, 'GRAPH_FINAL_WITH_EVENTS', 'has the events "go".');
  });

  it('counts a target outside an inner kind as a way out', () => {
    const { sealInner } = declareNested({
      Busy: {},
      a: { inside: 'Busy', final: true, on: { go: ['stay', 'done'] } },
      done: {},
    });
    expectFault(() => sealInner('Busy'), 'GRAPH_FINAL_WITH_EVENTS');
  });
});

it('is drawn apart from a move to the same state, with every timeout', () => {
  expect(Orders.toMermaid().split('\n').slice(6)).toEqual([
    '  paid --> paid: remind (after 1 d, after 2 d) (stays)',
    '  paid --> paid: refund (stays)',
    '  paid --> closed: refund',
    '  paid --> shipped: ship [guarded]',
    '  paid --> closed: expire [guarded] (after 3 d)',
    '  paid --> paid: note [guarded] (stays)',
    '  shipped --> shipped: resend',
    '  shipped --> closed: close (at its deadline)',
    '  shipped --> shipped: note [guarded] (stays)',
    '  closed --> [*]',
  ]);
});

it('is in the registry, with every timeout', () => {
  expect(registry.variant(Paid)).toMatchObject({
    transitions: { note: [Paid], remind: [Paid], refund: [Paid, Closed] },
    stays: ['note', 'remind', 'refund'],
    timeouts: [
      { event: 'remind', after: DAY },
      { event: 'remind', after: 2 * DAY },
      { event: 'expire', after: 3 * DAY },
    ],
  });
  expect(registry.variant(Shipped)).toMatchObject({
    transitions: { note: [Shipped], resend: [Shipped] },
    stays: ['note'],
    timeouts: [{ event: 'close', after: undefined }],
  });
});

it('is marked in the paths, as is each timeout’s event', () => {
  const steps = transitionPaths(Orders).flat();
  const marked = (mark: 'stays' | 'timeout') =>
    new Set(steps.filter((step) => step[mark]).map(({ from, event, to }) => `${from} ${event} ${to}`));
  expect(marked('stays')).toEqual(
    new Set(['paid remind paid', 'paid refund paid', 'paid note paid', 'shipped note shipped']),
  );
  expect(marked('timeout')).toEqual(new Set(['paid remind paid', 'paid expire closed', 'shipped close closed']));
});

it('is covered for each state, also through given', () => {
  const coverage = trackTransitions(Orders);
  buyer.send(paid, 'note', 'Hi');
  coverage.stop();
  expect(coverage.taken()).toEqual([{ from: 'paid', event: 'note', to: 'paid', guarded: true, stays: true }]);
  expectFault(coverage.assertComplete, 'TRANSITIONS_MISSED', 'from "shipped" on "note" to `stay`');
});
