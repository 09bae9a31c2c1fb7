import { declareMachine } from '../support/kinds';
import { Orders } from '../support/orders';
import { declareNested } from './nested-machine';
import { Lives, Subscriptions } from './subscriptions';

const linesOf = (handle: { toMermaid(): string }) => handle.toMermaid().split('\n  ').slice(1);

it('draws starts, edges and ends', () => {
  expect(Orders.toMermaid().split('\n')).toEqual([
    'stateDiagram-v2',
    '  [*] --> draft',
    '  draft --> paid: pay',
    '  draft --> cancelled: pay',
    '  draft --> cancelled: cancel',
    '  paid --> cancelled: cancel',
    '  cancelled --> [*]',
  ]);
});

it('draws a state without edges, and writes odd names as text', () => {
  const machine = declareMachine({
    'a "b"': { on: { 'x;y': 'in_review' } },
    in_review: {},
    alone: {},
    note: {},
    '': {},
  });
  expect(machine.seal().toMermaid().split('\n  ')).toEqual([
    'stateDiagram-v2',
    'state "a#32;#34;b#34;" as _0',
    'state "note" as _3',
    'state "#8203;" as _4',
    '_0 --> in_review: x#59;y',
    'alone',
  ]);
});

it('draws an inner kind as a composite state with its own arrows, and marks guards and timeouts', () => {
  expect(linesOf(Subscriptions)).toEqual([
    'state Live {',
    '  trialing',
    '  active',
    '}',
    '[*] --> trialing',
    'trialing --> charging: activate [guarded]',
    'trialing --> cancelled: expire (at its deadline)',
    'Live --> cancelled: cancel [guarded]',
    'active --> charging: renew (after 30 d)',
    'charging --> active: succeed',
    'cancelled --> [*]',
  ]);
});

it('draws the states outside an inner kind by their classes’ names', () => {
  expect(linesOf(Lives)).toContain('active --> Cancelled: cancel [guarded]');
});

it('draws an inherited event from each state where they differ, or where it stays inside', () => {
  const { seal } = declareNested({
    Busy: { on: { stop: 'done', reset: 'a' } },
    a: { inside: 'Busy', timeout: { event: 'stop', after: 1500 } },
    b: { inside: 'Busy' },
    done: {},
  });
  expect(linesOf(seal()).slice(4)).toEqual([
    'a --> done: stop (after 1500 ms)',
    'a --> a: reset',
    'b --> done: stop',
    'b --> a: reset',
  ]);
});

it('nests composite states, and keeps a kind apart from a state of the same name', () => {
  const { classes, seal } = declareNested({ Outer: {}, Inner: { inside: 'Outer' }, 'a b': { inside: 'Inner' }, c: {} });
  Object.defineProperty(classes.Inner, 'name', { value: 'c' });
  expect(linesOf(seal())).toEqual([
    'state Outer {',
    '  state "c" as _2 {',
    '    state "a#32;b" as _0',
    '  }',
    '}',
    'c',
  ]);
});
