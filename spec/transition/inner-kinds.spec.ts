import { registry } from 'sealed-kinds';
import { expectFault, thrownBy } from '../support/errors';
import { declareNested } from './nested-machine';
import { Active, Cancelled, Charging, Lives, Subscriptions, Trialing } from './subscriptions';

it('gives an inner kind’s events to every state inside it, and to no other', () => {
  for (const state of [new Trialing(), new Active()]) {
    expect(Subscriptions.send(state, 'cancel')).toBeInstanceOf(Cancelled);
  }
  expect(Subscriptions.allowed(new Charging())).toEqual(['succeed']);
  expect(registry.variant(Active)?.transitions).toEqual({ renew: [Charging], cancel: [Cancelled] });
});

it('lets the inner kind’s own handle send the events that leave it', () => {
  const send = Lives.send as (state: object, event: string) => unknown;
  expect(send(new Active(), 'cancel')).toBeInstanceOf(Cancelled);
  const broken = Object.assign(new Active(), { cancel: () => new Charging() });
  expectFault(() => send(broken, 'cancel'), 'TRANSITION_WRONG_TARGET', 'say Cancelled');
  expectFault(() => send(Object.assign(new Active(), { isLocked: true }), 'cancel'), 'TRANSITION_GUARD_REFUSED');
});

it('lets the nearest declaration say where an event leads, and asks all guards from the outside in', () => {
  const guard = (name: string) => ({ stop: (state: any) => !state[name] || name });
  const { classes, seal } = declareNested({
    Outer: { on: { stop: 'done', reset: 'a' }, guards: guard('outer') },
    Inner: { inside: 'Outer', on: { stop: 'failed' }, guards: guard('inner') },
    a: { inside: 'Inner', guards: guard('own') },
    b: { inside: 'Outer' },
    done: {},
    failed: {},
  });
  const Jobs = seal();
  expect([classes.a, classes.b].map((State) => Jobs.tagOf(Jobs.send(new State(), 'stop')))).toEqual(['failed', 'done']);
  expect(Jobs.allowed(new classes.a())).toEqual(['stop', 'reset']);
  const reason = (flags: object) => thrownBy(() => Jobs.send(Object.assign(new classes.a(), flags), 'stop')).reason;
  expect([{ outer: 1, inner: 1, own: 1 }, { inner: 1, own: 1 }, { own: 1 }].map(reason)).toEqual([
    'outer',
    'inner',
    'own',
  ]);
});

it('lets an inner kind guard an event that only some of its states have', () => {
  const { classes, seal, sealInner } = declareNested({
    Outer: { guards: { go: () => 'Not yet.' } },
    Inner: { inside: 'Outer' },
    a: { inside: 'Inner' },
    b: { inside: 'Outer', on: { go: 'a' } },
  });
  expect(sealInner('Inner').tags).toEqual(['a']);
  const Jobs = seal();
  expectFault(() => Jobs.send(new classes.b(), 'go'), 'TRANSITION_GUARD_REFUSED', 'Not yet.');
});

describe('the graph’s checks', () => {
  it('count inherited events against dead ends and unreachable states', () => {
    const { seal } = declareNested({
      Busy: { on: { stop: 'done' } },
      a: { inside: 'Busy', initial: true },
      done: { final: true },
    });
    expect(seal().tags).toEqual(['a', 'done']);
  });

  it('cover the whole machine where it starts inside an inner kind', () => {
    const { seal } = declareNested({
      Busy: { on: { stop: 'done' } },
      a: { inside: 'Busy', initial: true },
      done: {},
      lost: { final: true },
    });
    expectFault(seal, 'GRAPH_DEAD_END', 'done is a dead end', 'lost cannot be reached');
  });

  it('are left to the outer kind where events leave a sealed inner one', () => {
    const { seal, sealInner } = declareNested({
      Busy: {},
      a: { inside: 'Busy', initial: true, on: { go: 'between' } },
      b: { inside: 'Busy' },
      between: { on: { go: 'b' } },
    });
    expect(sealInner('Busy').tags).toEqual(['a', 'b']);
    expectFault(seal, 'GRAPH_DEAD_END', 'b is a dead end');
  });

  it('refuse a final state that inherits events', () => {
    const { seal } = declareNested({ Busy: { on: { stop: 'a' } }, a: { inside: 'Busy', final: true } });
    expectFault(seal, 'GRAPH_FINAL_WITH_EVENTS', 'move it out of Busy');
  });

  it('name the inner kind whose event has no method', () => {
    const { classes, seal } = declareNested({ Busy: { on: { stop: 'a' } }, a: { inside: 'Busy' } });
    delete classes.Busy.prototype.stop;
    expectFault(seal, 'GRAPH_MISSING_METHOD', 'a has the event "stop" from Busy');
  });

  it.each([
    [{ on: { stop: 'Busy' } }, 'GRAPH_FOREIGN_TARGET', 'Busy is a kind, not a state'],
    [{ guards: { stop: () => true } }, 'GRAPH_UNKNOWN_EVENT', 'Busy has a guard on "stop"'],
    [{ transitions: {} }, 'OPTION_INVALID', '`transitions` of @Variant on Busy'],
  ])('report an inner kind’s fault once, at any depth (%#)', (options, code, words) => {
    const { seal } = declareNested({
      Outer: {},
      Busy: { inside: 'Outer', ...options },
      a: { inside: 'Busy' },
      b: { inside: 'Busy' },
    });
    const error = thrownBy(seal);
    expect([error.code, ...error.message.split('\n').slice(1)]).toEqual([code, expect.stringContaining(words)]);
  });
});
