import { deepStrictEqual } from 'node:assert';
import { randomUUID } from 'node:crypto';
import { setTimeout } from 'node:timers/promises';
import type { components, paths } from './api';
import { connect, dataOf, sameType } from './connect';

type Schemas = components['schemas'];

sameType<Schemas['Plan']['price'], string>(true);
sameType<keyof Schemas['DebitConfig'], 'apiKey' | 'creditorId'>(true);
sameType<keyof Schemas['DebitConfigOutput'], 'creditorId'>(true);

function showState(state: Schemas['Subscription']): string {
  switch (state.type) {
    case 'trialing':
      return `on trial with ${state.paymentMethod ?? 'nothing'}`;
    case 'charging':
      return `charging ${state.paymentMethod.toUpperCase()} ${state.plan.price}`;
    case 'active':
      return Date.parse(state.paidUntil) > Date.now() ? 'paid' : 'overdue';
    case 'ended':
      return state.reason;
  }
}

async function main() {
  const client = connect<paths>();
  const providers: Schemas['Provider'][] = [
    { type: 'card', config: { apiKey: 'demo-key-1' } },
    { type: 'debit', config: { apiKey: 'demo-key-2', creditorId: 'DE98' } },
  ];
  const tenants = await Promise.all(providers.map(async (body) => dataOf(await client.POST('/tenants', { body }))));
  const creditors = tenants.map(({ provider }) => (provider.type === 'debit' ? provider.config.creditorId : 'none'));
  deepStrictEqual(creditors, ['none', 'DE98']);

  const plan = { price: '19.9', trialSeconds: 3600, periodSeconds: 3600 };
  const trial = dataOf(await client.POST('/subscriptions', { body: { tenantId: tenants[0]!.id, plan } }));
  const params = { path: { id: trial.id } };
  const ready = dataOf(await client.PUT('/subscriptions/{id}/payment-method', { params, body: { token: 'visa' } }));
  const charging = dataOf(await client.POST('/checkouts', { body: { id: randomUUID(), subscriptionIds: [trial.id] } }));
  let charged = dataOf(await client.GET('/subscriptions/{id}', { params }));
  while (charged.state.type === 'charging') {
    await setTimeout(500);
    charged = dataOf(await client.GET('/subscriptions/{id}', { params }));
  }
  const ended = dataOf(await client.DELETE('/subscriptions/{id}', { params }));
  deepStrictEqual(
    [trial, ready, ...charging, charged, ended].map(({ state }) => showState(state)),
    ['on trial with nothing', 'on trial with visa', 'charging VISA 19.90', 'paid', 'cancelled'],
  );
}

void main();
