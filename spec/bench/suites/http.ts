import { deepStrictEqual } from 'node:assert';
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { figure, median, report } from '../measure';
import { purchases } from '../subjects/purchases';

const autocannon = require('autocannon');

const headers = { 'content-type': 'application/json' };
const bodies = purchases(150)
  .filter(({ type }) => type === 'online')
  .map((purchase) => JSON.stringify(purchase));

async function answers(url: string): Promise<unknown[]> {
  return Promise.all(bodies.map(async (body) => (await fetch(url, { method: 'POST', headers, body })).json()));
}

async function requestsPerSecond(url: string): Promise<number> {
  const requests = bodies.map((body) => ({ method: 'POST', headers, body }));
  const result = await autocannon({ url, requests, connections: 16, duration: 2 });
  if (result.non2xx + result.errors > 0) throw new Error(`Requests to ${url} failed.`);
  return result.requests.total / result.duration;
}

async function main(): Promise<void> {
  const server = fork(join(__dirname, '../subjects/server'));
  const [base] = await once(server, 'message');
  const [kind, stock] = [`${base}/kind`, `${base}/stock`];
  deepStrictEqual(await answers(kind), await answers(stock));
  const rounds: number[][] = [];
  for (let round = 0; round < 6; round++) rounds.push([await requestsPerSecond(kind), await requestsPerSecond(stock)]);
  server.disconnect();

  const warm = rounds.slice(1);
  report(
    'a request through Nest, KindPipe / ValidationPipe',
    warm.map((rates) => rates.map((rate) => 1e6 / rate)),
    'µs',
  );
  const [ours, peer] = [0, 1].map((side) => figure(median(warm.map((rates) => rates[side]!))));
  console.log(`  That is ${ours} against ${peer} requests a second.`);
}
void main();
