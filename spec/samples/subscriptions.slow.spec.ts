import { randomUUID } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { root } from '../support/processes';
import { eventually } from './pull-requests/eventually';
import { SampleProcess } from './sample-process';

const plan = { price: '0.07', trialSeconds: 3600, periodSeconds: 3600 };
let service: SampleProcess;
let story: string;
let tenantId: string;

beforeAll(async () => {
  service = new SampleProcess('subscriptions');
  await service.listening();
  await service.printed(/after the trial: .*\n/);
  story = service.output;
  tenantId = (await service.call('POST', '/tenants', { type: 'card', config: { apiKey: 'test-key-1' } })).body.id;
});
afterAll(() => service.stop('SIGKILL'));

const signUp = async (changes = {}): Promise<string> =>
  (await service.call('POST', '/subscriptions', { tenantId, plan: { ...plan, ...changes } })).body.id;
const payBy = (id: string, token: string) => service.call('PUT', `/subscriptions/${id}/payment-method`, { token });
const checkOut = (subscriptionIds: unknown, id = randomUUID()) =>
  service.call('POST', '/checkouts', { id, subscriptionIds });
const stateOf = async (id: string) => (await service.call('GET', `/subscriptions/${id}`)).body.state;
const chargesOf = (token: string) => service.output.split('\n').filter((line) => line.includes(`"${token}"`));

it('tells the story that the manual shows', () => {
  const manual = readFileSync(join(root, 'samples/subscriptions/README.md'), 'utf8');
  const shown = /```text\n(Listening on .*?)```/s.exec(manual)![1]!;
  const anonymous = (text: string) => text.replace(/[\da-f]{8}(-[\da-f-]{27})?|(?<=127\.0\.0\.1:)\d+/g, '…');
  // The failed attempt goes to standard error, so its place among the other lines is not fixed.
  const linesOf = (text: string) => {
    const lines = anonymous(text).split('\n');
    return [true, false].map((isError) => lines.filter((line) => line.startsWith('KindError') === isError));
  };
  expect(linesOf(story)).toEqual(linesOf(shown));
});

it('repeats a failed charge under the same key, and gives another charge another key', () => {
  const [failed, repeated, other] = [...story.matchAll(/key (\w+): \d/g)].map(([, key]) => key);
  expect(repeated).toBe(failed);
  expect(other).not.toBe(failed);
});

it('charges the exact price once for a checkout that is sent twice', async () => {
  const [id, checkoutId] = [await signUp(), randomUUID()];
  await payBy(id, 'twice');
  const first = await checkOut([id], checkoutId);
  await eventually(async () => expect(await stateOf(id)).toMatchObject({ type: 'active', plan }));
  expect(await checkOut([id], checkoutId)).toEqual(first);
  expect(await checkOut([id])).toMatchObject({ status: 409, body: { state: 'active', event: 'subscribe' } });
  // As floats, 0.07 * 100 is 7.000000000000001.
  await eventually(() => expect(chargesOf('twice')).toEqual([expect.stringContaining('"cents":7,')]));
});

it('charges again when the period ends, until the subscription is cancelled', async () => {
  const id = await signUp({ periodSeconds: 1 });
  await payBy(id, 'renewed');
  await checkOut([id]);
  await eventually(() => expect(new Set(chargesOf('renewed')).size).toBeGreaterThan(1));
  await eventually(async () => expect((await service.call('DELETE', `/subscriptions/${id}`)).status).toBe(200));
  expect(await stateOf(id)).toMatchObject({ type: 'ended', reason: 'cancelled' });
});

it("refuses a whole checkout with the guard's reason where one subscription has no payment method", async () => {
  const [first, second] = [await signUp(), await signUp()].sort() as [string, string];
  await payBy(first, 'refused');
  expect(await checkOut([first, second])).toMatchObject({
    status: 409,
    body: { code: 'TRANSITION_GUARD_REFUSED', reason: 'Add a payment method first.' },
  });
  expect(await stateOf(first)).toMatchObject({ type: 'trialing' });
});

describe('the reminder', () => {
  const remindersOf = (id: string) => service.output.split('\n').filter((line) => line.includes(`${id} ends soon`));

  it('comes once, though the payment method changes before and after it, and the trial still ends', async () => {
    const id = await signUp({ trialSeconds: 6, reminderSeconds: 5 });
    await payBy(id, 'before');
    await eventually(() => expect(remindersOf(id)).toHaveLength(1));
    expect(await payBy(id, 'after')).toMatchObject({ status: 200, body: { state: { type: 'trialing' } } });
    await eventually(async () => expect(await stateOf(id)).toMatchObject({ reason: 'expired' }));
    expect(remindersOf(id)).toHaveLength(1);
  });

  it('comes three days ahead by default, but not for a shorter trial or a cancelled one', async () => {
    const days = 3 * 86_400;
    const [short, cancelled] = [await signUp({ trialSeconds: days }), await signUp({ trialSeconds: days + 2 })];
    await service.call('DELETE', `/subscriptions/${cancelled}`);
    const long = await signUp({ trialSeconds: days + 3 });
    await eventually(() => expect(remindersOf(long)).toHaveLength(1));
    expect([short, cancelled].flatMap(remindersOf)).toEqual([]);
  });
});

it('lets only an owner cancel, and tells each caller what they may send', async () => {
  const id = await signUp();
  const cancelAs = (role: string) => service.call('DELETE', `/subscriptions/${id}`, undefined, { 'x-role': role });
  for (const role of ['member', '']) {
    expect(await cancelAs(role)).toMatchObject({
      status: 409,
      body: { reason: 'Only an owner may cancel.', allowed: ['addPaymentMethod', 'expire'] },
    });
  }
  expect((await checkOut([id])).body.allowed.sort()).toEqual(['addPaymentMethod', 'cancel', 'expire']);
  expect(await cancelAs('owner')).toMatchObject({ status: 200, body: { state: { reason: 'cancelled' } } });
});

it('keeps a caller to the tenant that x-tenant-id names, on every route', async () => {
  const [id, other] = [await signUp(), await signUp()];
  await payBy(id, 'scoped');
  const statusesAs = async (tenant: string) => {
    const headers = { 'x-tenant-id': tenant };
    const answers = [
      await service.call('POST', '/subscriptions', { tenantId, plan }, headers),
      await service.call('GET', `/subscriptions/${id}`, undefined, headers),
      await service.call('PUT', `/subscriptions/${id}/payment-method`, { token: 'scoped' }, headers),
      await service.call('POST', '/checkouts', { id: randomUUID(), subscriptionIds: [id] }, headers),
      await service.call('DELETE', `/subscriptions/${other}`, undefined, headers),
    ];
    return answers.map(({ status }) => status);
  };
  expect(await statusesAs(randomUUID())).toEqual([404, 404, 404, 404, 404]);
  for (const invalid of ['7', '']) expect(await statusesAs(invalid)).toEqual([400, 400, 400, 400, 400]);
  expect(await statusesAs(tenantId.toUpperCase())).toEqual([201, 200, 200, 201, 200]);
});

it.each([19.99, '-1', 'NaN', '1e9', '0.001', '', null])('refuses the price %p', async (price) => {
  expect(await service.call('POST', '/subscriptions', { tenantId, plan: { ...plan, price } })).toMatchObject({
    status: 400,
    body: { message: [expect.stringMatching(/^plan\.price /)] },
  });
});

it.each([
  [{ type: 'card', config: { apiKey: 'hunter2\nhunter2' } }, 'config.apiKey'],
  [{ type: 'card', config: { apiKey: '[secret]' } }, 'config.apiKey'],
  [{ type: 'card', config: { apiKey: '' } }, 'config.apiKey'],
  [{ type: 'debit', config: { apiKey: 'hunter2-hunter2' } }, 'config.creditorId'],
  [{ type: 'cash', config: { apiKey: 'hunter2-hunter2' } }, 'type'],
])('refuses the provider %j without showing its key', async (provider, field) => {
  const { status, body } = await service.call('POST', '/tenants', provider);
  expect([status, body.message[0]]).toEqual([400, expect.stringContaining(field)]);
  expect(JSON.stringify(body) + service.output).not.toContain('hunter2');
});

it('answers 404 for what does not exist, and 400 for an id that is none', async () => {
  const statusesFor = async (id: string) => {
    const answers = [
      await service.call('POST', '/subscriptions', { tenantId: id, plan }),
      await service.call('GET', `/subscriptions/${id}`),
      await service.call('DELETE', `/subscriptions/${id}`),
      await payBy(id, 'visa'),
      await checkOut([id]),
    ];
    return new Set(answers.map(({ status }) => status));
  };
  expect([await statusesFor(randomUUID()), await statusesFor('7')]).toEqual([new Set([404]), new Set([400])]);
  expect((await checkOut(randomUUID())).status).toBe(400);
});

it('has fewer than 500 lines', () => {
  const folder = join(root, 'samples/subscriptions');
  const source = readdirSync(folder)
    .filter((name) => name.endsWith('.ts'))
    .map((file) => readFileSync(join(folder, file), 'utf8'));
  expect(source.join('').split('\n').length).toBeLessThan(500);
});
