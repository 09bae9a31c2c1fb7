import { findEntry, tableOf } from '../../lib/registry';
import { hasTimeouts, timeoutsOf } from '../../lib/transition';
import { expectFault } from '../support/errors';
import { declareMachine } from '../support/kinds';
import { Orders } from '../support/orders';
import { declareNested } from './nested-machine';
import { Active, Charging, DAY, Subscriptions, Trialing } from './subscriptions';

const entered = new Date('2030-01-01T00:00:00Z');

function due(state: object, handle: any = Subscriptions) {
  const [timeout] = timeoutsOf(findEntry(tableOf(handle, 'a test'), state)!);
  return timeout && [timeout.event, timeout.dueAt(state, entered)];
}

it('counts `after` from the moment the state was entered', () => {
  expect(due(new Active())).toEqual(['renew', new Date(entered.getTime() + 30 * DAY)]);
});

it('reads `at` from the state, which may have no deadline', () => {
  expect(due(new Trialing(false, new Date(5)))).toEqual(['expire', new Date(5)]);
  expect(due(new Trialing(false, null))).toEqual(['expire', undefined]);
});

it.each([
  [new Date(NaN), 'an invalid Date'],
  ['2030-01-01', 'a string'],
  [5, 'a number'],
])('refuses %p as a deadline', (endsAt, words) => {
  expectFault(() => due(new Trialing(false, endsAt as Date)), 'TIMEOUT_INVALID', `Trialing is due at ${words}`);
});

it('tells which states and kinds have none', () => {
  expect(due(new Charging())).toBeUndefined();
  expect([Subscriptions, Orders].map((kind) => hasTimeouts(tableOf(kind, 'a test')))).toEqual([true, false]);
});

it('gives an inner kind’s timeout to the states that have none of their own', () => {
  const { classes, seal } = declareNested({
    Busy: { on: { stop: 'done' }, timeout: { event: 'stop', after: 0 } },
    a: { inside: 'Busy' },
    b: { inside: 'Busy', on: { retry: 'a' }, timeout: { event: 'retry', after: 1 } },
    done: {},
  });
  const Jobs = seal();
  expect(due(new classes.a(), Jobs)).toEqual(['stop', entered]);
  expect(due(new classes.b(), Jobs)).toEqual(['retry', new Date(entered.getTime() + 1)]);
});

it.each([
  { event: 'go' },
  { event: 'go', after: -1 },
  { event: 'go', after: NaN },
  { event: 'go', after: Infinity },
  { event: 'go', after: '5s' },
  { event: 'go', at: new Date(0) },
  { event: 'go', after: 1, at: () => null },
  { event: 'go', after: 1, every: 1 },
  { after: 1 },
  5,
  null,
])('refuses the timeout %j, alone or in a list', (faulty) => {
  for (const timeout of [faulty, [{ event: 'go', after: 1 }, faulty]]) {
    expectFault(
      declareMachine({ a: { on: { go: 'a' }, timeout } }).seal,
      'OPTION_INVALID',
      '`timeout` of @Variant on A',
    );
  }
});

it('refuses a timeout whose event the state lacks', () => {
  const { seal } = declareMachine({ a: { on: { expire: 'a' }, timeout: { event: 'expier', after: 1 } } });
  expectFault(seal, 'GRAPH_UNKNOWN_EVENT', 'A has a timeout that sends "expier"', 'Did you mean "expire"?');
});

it('checks the event of every item in a list', () => {
  const timeout = ['expire', 'remind'].map((event) => ({ event, after: 1 }));
  expectFault(declareMachine({ a: { on: { expire: 'a' }, timeout } }).seal, 'GRAPH_UNKNOWN_EVENT', 'sends "remind"');
});

it('replaces an inner kind’s list with a state’s own, even an empty one', () => {
  const { seal } = declareNested({
    Busy: {
      on: { stop: 'done' },
      timeout: [
        { event: 'stop', after: 2 },
        { event: 'stop', at: () => new Date(1) },
      ],
    },
    a: { inside: 'Busy' },
    b: { inside: 'Busy', timeout: [{ event: 'stop', after: 3 }] },
    c: { inside: 'Busy', timeout: [] },
    done: {},
  });
  const times = tableOf(seal(), 'a test').entries.map((entry) =>
    timeoutsOf(entry).map(({ dueAt, isDeadline }) => [dueAt({}, new Date(0))?.getTime(), isDeadline]),
  );
  expect(times).toEqual([
    [
      [2, false],
      [1, true],
    ],
    [[3, false]],
    [],
    [],
  ]);
  expect(hasTimeouts(tableOf(declareMachine({ a: { timeout: [] } }).seal(), 'a test'))).toBe(false);
});

it('refuses a timeout whose event takes arguments, unless they have defaults', () => {
  function sealWith(go: (reason: string) => unknown) {
    const { classes, seal } = declareMachine({ a: { on: { go: 'a' }, timeout: { event: 'go', after: 1 } } });
    classes.a.prototype.go = go;
    return seal();
  }
  expectFault(() => sealWith((reason) => reason), 'TIMEOUT_INVALID', 'go() takes some');
  expect(sealWith((reason = 'late') => reason).tags).toEqual(['a']);
});
