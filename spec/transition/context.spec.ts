import { make } from 'sealed-kinds';
import { expectFault, thrownBy } from '../support/errors';
import { declareMachine } from '../support/kinds';
import { Orders, Paid, Shipped } from './market';

const paid = make(Paid, { cents: 500 });
const buyer = Orders.given({ tenantId: 'acme', role: 'buyer' });
const seller = Orders.given({ tenantId: 'acme', role: 'seller' });

it('answers for each caller', () => {
  expect(buyer.allowed(paid)).toEqual(['remind', 'refund', 'note']);
  expect(seller.allowed(paid)).toEqual(['remind', 'refund', 'ship', 'note']);
  expect([buyer.can(paid, 'ship'), seller.can(paid, 'ship')]).toEqual([false, true]);
  expect(seller.send(paid, 'ship')).toBeInstanceOf(Shipped);
});

it('has no caller on the handle, nor with undefined', () => {
  for (const { allowed } of [Orders, Orders.given(undefined)]) {
    expect(allowed(paid)).toEqual(['remind', 'refund', 'expire']);
  }
});

it('lists in every refusal only what that caller may send', async () => {
  const allowed = ['remind', 'refund', 'note'];
  expect(thrownBy(() => buyer.send(paid, 'ship'))).toMatchObject({ reason: 'Only the seller ships.', allowed });
  const missing = thrownBy(() => buyer.send(paid, 'close' as never));
  expect(missing).toMatchObject({
    allowed,
    message: expect.stringMatching(/It allows "remind", "refund",? (and )?"note"\.$/),
  });
  const broken = (remind: () => unknown): any => Object.assign(make(Paid, { cents: 1 }), { remind });
  expect(thrownBy(() => buyer.send(broken(Object), 'remind'))).toMatchObject({ allowed });
  await expect(
    buyer.send(
      broken(async () => null),
      'remind',
    ),
  ).rejects.toMatchObject({ allowed });
});

it('suggests no event that the caller may not send', () => {
  expectFault(() => seller.send(paid, 'shipp' as never), 'TRANSITION_NOT_ALLOWED', 'Did you mean "ship"?');
  expect(thrownBy(() => buyer.send(paid, 'shipp' as never)).message).not.toContain('"ship"');
});

it('keeps a context from a send that another send makes', () => {
  const nesting = Object.assign(make(Paid, { cents: 1 }), { remind: () => Orders.send(paid, 'ship') });
  expectFault(() => seller.send(nesting as Paid, 'remind'), 'TRANSITION_GUARD_REFUSED', 'Only the seller');
});

it('leaves a guard’s default parameter alone where there is no context', () => {
  const guards = { go: (_state: object, limit = 5) => limit === 5 };
  const { classes, seal } = declareMachine({ a: { on: { go: 'a' }, guards } });
  expect(seal().can(new classes.a(), 'go')).toBe(true);
});

it('consumes a state for every caller', () => {
  const { classes, seal } = declareMachine({ a: { on: { go: 'b' } }, b: {} }, { consumeOnSend: true });
  const [Steps, state] = [seal(), new classes.a()];
  Steps.given('ann').send(state, 'go');
  for (const { send } of [Steps, Steps.given('bob')]) expectFault(() => send(state, 'go'), 'TRANSITION_STATE_CONSUMED');
});
