import { deepStrictEqual } from 'node:assert';
import type { components, paths } from './api';
import { connect, dataOf, sameType } from './connect';
import { searches } from './searches';

type Schemas = components['schemas'];
type Payment = Schemas['Payment'];

sameType<Schemas['Card']['due_on'], string>(true);
sameType<Schemas['Card']['tier'], 'gold' | 'plain' | null | undefined>(true);
sameType<Schemas['Card']['billed_to'], Schemas['Address'] | null | undefined>(true);
sameType<Schemas['Card']['is_dear'], boolean | undefined>(true);
sameType<Schemas['Split']['first'], Payment>(true);
sameType<Schemas['Split']['shares'][string], (string | null)[]>(true);
sameType<Schemas['Cart']['main'], Payment>(true);
sameType<Schemas['Cart']['spare'], Payment | null>(true);
sameType<Schemas['Cart']['total'], string>(true);
sameType<Schemas['OtherSignal']['type'], string>(true);

const rateOf = (payment: Payment): number => (payment.type === 'split' ? rateOf(payment.first) : payment.rate);

const showMessage = (message: Schemas['Message']) =>
  message.subtype === 2 ? message.members.toFixed(1) : message.text.toUpperCase();

async function main() {
  const client = connect<paths>();

  const card: Payment = { type: 'cc', rate: 2.5, due_on: '2030-01-01T10:00', extras: { a: 1 }, billed_to: null };
  const split: Payment = {
    type: 'split',
    first: { ...card, billed_to: { zip_code: '1' } },
    shares: { a: ['0.1', null] },
  };
  const cart = dataOf(await client.POST('/carts', { body: { main: split, spare: null, total: '9.99' } }));
  deepStrictEqual([rateOf(cart.main), cart.spare, cart.total], [2.5, null, '9.99']);

  // @ts-expect-error A request needs the key.
  deepStrictEqual((await client.POST('/gateway', { body: { type: 'hosted' } })).response.status, 400);
  dataOf(await client.POST('/gateway', { body: { type: 'hosted', apiKey: 'key' } }));
  const gateway = dataOf(await client.PATCH('/gateway', { body: { retries: 5 } }));
  deepStrictEqual(gateway.type === 'hosted' && gateway.retries, 5);
  // @ts-expect-error A response lacks it.
  deepStrictEqual(gateway.type === 'hosted' && gateway.apiKey, undefined);

  const signal = dataOf(await client.POST('/signals', { body: { type: 'sideways', angle: 9 } }));
  deepStrictEqual(signal.type === 'sideways' && signal.angle, 9);
  dataOf(await client.POST('/signals', { body: { type: 'up', by: 1 } }));

  const cells = dataOf(await client.POST('/cells', { body: [{ text: 'hi' }, { numbers: [1, 2, 3] }] }));
  deepStrictEqual(
    cells.map((cell) => ('text' in cell ? cell.text.toUpperCase() : cell.numbers.length)),
    ['HI', 3],
  );

  for (const query of searches) deepStrictEqual(dataOf(await client.GET('/shops', { params: { query } })), query);

  const shown = [];
  for (const body of [{ text: 'hi' }, { subtype: 2, members: 4 }] as const) {
    const message = dataOf(await client.POST('/messages', { body }));
    shown.push(showMessage(message));
  }
  deepStrictEqual(shown, ['HI', '4.0']);
}

void main();
