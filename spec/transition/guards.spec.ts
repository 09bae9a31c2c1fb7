import { DefinitionError, TransitionError } from 'sealed-kinds';
import { expectFault, thrownBy } from '../support/errors';
import { declareMachine } from '../support/kinds';
import { Cancelled, Charging, Subscriptions, Trialing } from './subscriptions';

function door(guards: object, consumeOnSend = false) {
  const { classes, seal } = declareMachine(
    { shut: { on: { open: 'ajar', kick: 'ajar' }, guards }, ajar: {} },
    { consumeOnSend },
  );
  return { Doors: seal(), shut: new classes.shut() };
}

it('takes an event whose guard passes', () => {
  expect(Subscriptions.can(new Trialing(true), 'activate')).toBe(true);
  expect(Subscriptions.send(new Trialing(true), 'activate')).toBeInstanceOf(Charging);
});

it('refuses with the guard’s reason, before the method runs', () => {
  const trial = Object.assign(new Trialing(), { activate: jest.fn(() => new Charging()) });
  const error = thrownBy(() => Subscriptions.send(trial, 'activate'));
  expect(error).toBeInstanceOf(TransitionError);
  expect({ ...error, message: error.message }).toEqual({
    code: 'TRANSITION_GUARD_REFUSED',
    message: 'Subscription in the state "trialing" (Trialing) does not allow "activate" now. Add a card first.',
    kind: 'Subscription',
    state: 'trialing',
    event: 'activate',
    allowed: ['expire', 'cancel'],
    reason: 'Add a card first.',
  });
  expect(trial.activate).not.toHaveBeenCalled();
  expect(Subscriptions.can(trial, 'activate')).toBe(false);
});

it('lists the events that send would take now', () => {
  expect(Subscriptions.allowed(new Trialing(true))).toEqual(['activate', 'expire', 'cancel']);
  expect(Subscriptions.allowed(new Trialing(false))).toEqual(['expire', 'cancel']);
  expect(Subscriptions.allowed(new Cancelled())).toEqual([]);
  expectFault(() => Subscriptions.allowed({ type: 'trialing' }), 'VALUE_PLAIN_OBJECT', 'allowed needs');
});

it('offers no refused event in place of a missing one', () => {
  const { Doors, shut } = door({ open: () => false });
  expect(thrownBy(() => Doors.send(shut, 'slam')).allowed).toEqual(['kick']);
  const locked = door({ open: () => false, kick: () => false });
  expectFault(() => locked.Doors.send(locked.shut, 'opne'), 'TRANSITION_NOT_ALLOWED', 'no event now', 'mean "open"');
});

it.each([false, '', undefined, null, 0])('refuses without a reason where the guard gives %p', (verdict) => {
  const { Doors, shut } = door({ open: () => verdict });
  expectFault(() => Doors.send(shut, 'open'), 'TRANSITION_GUARD_REFUSED', 'Its guard refused it.');
  expect(thrownBy(() => Doors.send(shut, 'open'))).not.toHaveProperty('reason');
});

it.each([
  [async () => false, 'returned a promise'],
  [() => 1, 'returned a number'],
  [() => ({ ok: false }), 'returned a plain object'],
])('takes nothing but true for a yes (%#)', (open, words) => {
  const { Doors, shut } = door({ open });
  for (const call of [Doors.send, Doors.can, Doors.allowed]) {
    expectFault(() => call(shut, 'open'), 'GUARD_INVALID', `The guard on "open" of Shut ${words}`);
  }
  expect(() => Doors.send(shut, 'open')).toThrow(DefinitionError);
});

it('lets a guard’s own error through, but not in place of another event’s refusal', () => {
  const { Doors, shut } = door({ open: () => JSON.parse('{'), kick: () => 'Too soft.' });
  expect(() => Doors.send(shut, 'open')).toThrow(SyntaxError);
  expect(thrownBy(() => Doors.send(shut, 'kick'))).toMatchObject({ reason: 'Too soft.', allowed: [] });
});

it('asks a guard once for a send, and gives it only the state', () => {
  const open = jest.fn(() => false);
  const { Doors, shut } = door({ open });
  thrownBy(() => Doors.send(shut, 'open', 'key'));
  expect(open.mock.calls).toEqual([[shut]]);
});

it('consumes no state that a guard refused, and allows nothing in a consumed one', () => {
  const { Doors, shut } = door({ open: () => false }, true);
  expect(thrownBy(() => Doors.send(shut, 'open')).allowed).toEqual(['kick']);
  Doors.send(shut, 'kick');
  expect(Doors.allowed(shut)).toEqual([]);
});

it('finds no guard among what every object inherits', () => {
  const { classes, seal } = declareMachine({ a: { on: { toString: 'a' }, guards: {} } });
  expect(seal().allowed(new classes.a())).toEqual(['toString']);
});

it.each([
  [{ opne: () => true }, 'GRAPH_UNKNOWN_EVENT', 'Shut has a guard on "opne", which is not one of its events'],
  [{ open: (_door: object, _context: unknown, key: string) => key === '' }, 'GUARD_INVALID', 'is given only the state'],
  [{ open: true }, 'OPTION_INVALID', '`guards` of @Variant on Shut must be an object of functions'],
  [{ open: undefined }, 'OPTION_INVALID', 'an object of functions'],
  [() => ({}), 'OPTION_INVALID', 'an object of functions'],
])('refuses a faulty guard when the kind is sealed (%#)', (guards, code, words) => {
  expectFault(() => door(guards), code, words);
});
