import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { text } from 'node:stream/consumers';
import { setTimeout } from 'node:timers/promises';

/** Serves a gateway on loopback, and gives its URL. It fails its first call, and declines the token "empty". */
export async function serveGateway(): Promise<string> {
  let calls = 0;
  const server = createServer((request, response) => {
    const answer = (charge: string): void => {
      response.statusCode = ++calls === 1 ? 503 : charge.includes('"empty"') ? 402 : 201;
      const key = request.headers['idempotency-key']?.slice(0, 8);
      console.log(`    gateway: ${request.url} ${charge}, key ${key}: ${response.statusCode}`);
      response.end();
    };
    text(request).then(answer, () => response.destroy());
  });
  await once(server.listen(0, '127.0.0.1').unref(), 'listening');
  const address = server.address();
  return `http://127.0.0.1:${typeof address === 'object' && address?.port}`;
}

/** Takes three customers through the service's routes. */
export async function tellStory(url: string): Promise<void> {
  type Answer = { id: string; message?: string; access?: string; state?: { type: string; reason?: string } };
  const call = async (method: string, path: string, body?: object): Promise<Answer> => {
    const headers = { 'content-type': 'application/json' };
    return (await fetch(url + path, { method, headers, body: JSON.stringify(body) })).json();
  };
  const tell = (what: string, { state, access, message }: Answer): void =>
    console.log(`${what}: ${message ?? `${state?.reason ?? state?.type}, access ${access}`}`);
  const leaves = async (path: string, type: string): Promise<Answer> => {
    const answer = await call('GET', path);
    return answer.state?.type === type ? setTimeout(100).then(() => leaves(path, type)) : answer;
  };
  const card = await call('POST', '/tenants', { type: 'card', config: { apiKey: 'demo-key-1' } });
  const debit = await call('POST', '/tenants', { type: 'debit', config: { apiKey: 'demo-key-2', creditorId: 'DE98' } });
  console.log(`The tenants, without their keys:\n  ${JSON.stringify(card)}\n  ${JSON.stringify(debit)}`);
  for (const [name, token] of Object.entries({ A: 'visa-4242', B: 'empty', C: undefined })) {
    const plan = { price: '19.99', trialSeconds: token ? 3600 : 5, periodSeconds: 3600, reminderSeconds: 3 };
    const trial = await call('POST', '/subscriptions', { tenantId: name === 'B' ? debit.id : card.id, plan });
    const path = `/subscriptions/${trial.id}`;
    tell(`\nCustomer ${name} signs up`, trial);
    if (token) await call('PUT', `${path}/payment-method`, { token });
    console.log('  checks out');
    const { message } = await call('POST', '/checkouts', { id: randomUUID(), subscriptionIds: [trial.id] });
    if (message) console.log(`  is refused: ${message}`);
    const outcome = await leaves(path, token ? 'charging' : 'trialing');
    tell(token ? '  after the charge' : '  after the trial', outcome);
    if (outcome.state?.type === 'active') tell('  cancels', await call('DELETE', path));
  }
}
