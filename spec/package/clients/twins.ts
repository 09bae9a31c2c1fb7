// Calls the service of all forms through the clients that hey-api and orval generate.
import { deepStrictEqual } from 'node:assert';
import { sameType } from './connect';
import * as heyApi from './hey-api';
import * as orval from './orval';
import { searches } from './searches';

sameType<Extract<heyApi.Cart['spare'], null>, null>(true);
sameType<Extract<orval.Cart['spare'], null>, null>(true);
sameType<heyApi.Card['tier'], 'gold' | 'plain' | null | undefined>(true);
sameType<orval.Card['tier'], 'gold' | 'plain' | null | undefined>(true);
sameType<heyApi.Card['billed_to'], heyApi.Address | null | undefined>(true);
sameType<orval.Card['billed_to'], orval.Address | null | undefined>(true);
sameType<heyApi.Split['shares'][string], (string | null)[]>(true);
sameType<orval.Split['shares'][string], (string | null)[]>(true);

async function main() {
  const baseUrl = process.argv[2]!;
  // orval's client calls `fetch` with a path alone.
  const send = globalThis.fetch;
  globalThis.fetch = (input, init) => send(typeof input === 'string' ? new URL(input, baseUrl) : input, init);

  for (const query of searches) {
    deepStrictEqual((await heyApi.echoShops({ baseUrl, query })).data, query);
    deepStrictEqual((await orval.echoShops(query)).data, query);
  }
  const card = { type: 'card' as const, rate: 1, due_on: '2030-01-01', extras: {}, billed_to: null };
  const body = { main: card, spare: null, total: '1' };
  deepStrictEqual((await heyApi.echoCart({ baseUrl, body })).data?.spare, null);
  deepStrictEqual((await orval.echoCart(body)).data.spare, null);
}

void main();
