import { TransitionError } from 'sealed-kinds';
import { expectFault, thrownBy } from '../support/errors';
import { declareMachine } from '../support/kinds';
import { Cancelled, Draft, Orders, Paid } from '../support/orders';

const send = Orders.send as (...args: unknown[]) => unknown;

function door(open: (classes: any, self: object) => unknown, consumeOnSend = false) {
  const { classes, seal } = declareMachine(
    { shut: { on: { open: ['ajar', 'shut'] } }, ajar: {}, broken: {} },
    { consumeOnSend },
  );
  classes.shut.prototype.open = function () {
    return open(classes, this);
  };
  return { Doors: seal(), shut: new classes.shut(), classes };
}

it('calls the event’s method with the arguments', () => {
  expect(Orders.send(new Draft(), 'pay', 5)).toStrictEqual(new Paid(5));
  expect(Orders.send(new Draft(), 'pay', 0)).toStrictEqual(new Cancelled('declined'));
});

it('says which events a state takes', () => {
  expect(['pay', 'cancel', 'constructor'].map((event) => Orders.can(new Paid(1), event))).toEqual([false, true, false]);
});

it('refuses an event that the state lacks, with the allowed ones', () => {
  const error = thrownBy(() => send(new Paid(1), 'pay', 5));
  expect(error).toBeInstanceOf(TransitionError);
  expect({ ...error, message: error.message }).toEqual({
    code: 'TRANSITION_NOT_ALLOWED',
    message: 'Order in the state "paid" (Paid) does not allow "pay". It allows "cancel".',
    kind: 'Order',
    state: 'paid',
    event: 'pay',
    allowed: ['cancel'],
  });
  expectFault(() => send(new Cancelled(''), 'pay'), 'TRANSITION_NOT_ALLOWED', 'It allows no event.');
  expectFault(() => send(new Draft(), 'cancle'), 'TRANSITION_NOT_ALLOWED', 'Did you mean "cancel"?');
});

it('suggests no other event for one that is spelt right', () => {
  const { classes, seal } = declareMachine({ a: { on: { lock: 'b' } }, b: { on: { unlock: 'a' } } });
  expect(thrownBy(() => seal().send(new classes.a(), 'unlock')).message).toMatch(/It allows "lock"\.$/);
});

it.each(['refund', 'toString', '__proto__', undefined])(
  'lets the table, not a method, decide that %p is no event',
  (event) => {
    const refund = jest.fn(() => new Draft());
    expectFault(() => send(Object.assign(new Paid(1), { refund }), event), 'TRANSITION_NOT_ALLOWED');
    expect(refund).not.toHaveBeenCalled();
  },
);

it.each([
  [(classes: any) => new classes.broken(), 'an instance of Broken'],
  [() => ({ type: 'ajar' }), 'a plain object'],
  [() => undefined, 'undefined'],
])('refuses a result that the table does not name (%#)', async (open, words) => {
  const now = door(open);
  expectFault(
    () => now.Doors.send(now.shut, 'open'),
    'TRANSITION_WRONG_TARGET',
    `Shut.open() returned ${words}`,
    'Ajar or Shut',
  );
  const later = door(async (classes) => open(classes));
  await expect(later.Doors.send(later.shut, 'open')).rejects.toMatchObject({
    code: 'TRANSITION_WRONG_TARGET',
    allowed: ['open'],
  });
});

it('awaits an async method', async () => {
  const { Doors, shut, classes } = door(async (all) => new all.ajar());
  await expect(Doors.send(shut, 'open')).resolves.toBeInstanceOf(classes.ajar);
});

it('lets a state be sent again by default', () => {
  const draft = new Draft();
  expect([Orders.send(draft, 'pay', 1), Orders.send(draft, 'pay', 2)]).toEqual([new Paid(1), new Paid(2)]);
});

describe('consumeOnSend', () => {
  it('refuses a second send', () => {
    const { Doors, shut, classes } = door((all) => new all.ajar(), true);
    expect(Doors.can(shut, 'open')).toBe(true);
    expect(Doors.send(shut, 'open')).toBeInstanceOf(classes.ajar);
    expect(Doors.can(shut, 'open')).toBe(false);
    expectFault(() => Doors.send(shut, 'open'), 'TRANSITION_STATE_CONSUMED', 'This Shut cannot take "open"');
    expect(thrownBy(() => Doors.send(shut, 'open')).allowed).toEqual([]);
  });

  it('refuses one while the first is still running', async () => {
    const { Doors, shut, classes } = door(async (all) => new all.ajar(), true);
    const first = Doors.send(shut, 'open');
    expectFault(() => Doors.send(shut, 'open'), 'TRANSITION_STATE_CONSUMED');
    await expect(first).resolves.toBeInstanceOf(classes.ajar);
    expect(Doors.can(shut, 'open')).toBe(false);
  });

  it('keeps a state whose event was refused or failed', async () => {
    const { Doors, shut } = door(() => Promise.reject(new Error('stuck')), true);
    expectFault(() => Doors.send(shut, 'kick'), 'TRANSITION_NOT_ALLOWED');
    await expect(Doors.send(shut, 'open')).rejects.toThrow('stuck');
    expect(Doors.can(shut, 'open')).toBe(true);
  });

  it('keeps a state that returned itself', async () => {
    for (const open of [(_: any, self: object) => self, async (_: any, self: object) => self]) {
      const { Doors, shut } = door(open, true);
      expect(await Doors.send(shut, 'open')).toBe(shut);
      expect(Doors.can(shut, 'open')).toBe(true);
    }
  });
});
