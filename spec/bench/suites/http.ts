// Whole requests through Nest. The figure is the server's processor time, since the client shares its machine.
import { deepStrictEqual } from 'node:assert';
import { type ChildProcess, fork } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { report } from '../measure';
import { bills } from '../subjects/server-dtos';

const autocannon = require('autocannon');

const ROUNDS = Number(process.env.ROUNDS ?? 7);
const WARM_UP = 4;
const headers = { 'content-type': 'application/json' };

interface Work {
  readonly name: string;
  readonly path: string;
  /** How many requests a round has. */
  readonly amount: number;
  readonly body?: string;
}

const works: Work[] = [
  { name: 'a small request', path: 'one', amount: 4000, body: JSON.stringify(bills(1)[0]) },
  { name: 'a request with a list of 1,000', path: 'list', amount: 12, body: JSON.stringify({ bills: bills(1000) }) },
  { name: 'a small response', path: 'one', amount: 4000 },
  { name: 'a response with a list of 1,000', path: 'list', amount: 24 },
];

interface Server {
  readonly child: ChildProcess;
  readonly url: string;
}

async function serve(platform: string, setUp: string): Promise<Server> {
  const child = fork(join(__dirname, '../subjects/server'), [platform, setUp]);
  const [url] = await once(child, 'message');
  return { child, url };
}

async function microsecondsUsed({ child }: Server): Promise<number> {
  child.send('How long?');
  const [{ user, system }] = await once(child, 'message');
  return user + system;
}

const requestOf = ({ body }: Work) => (body ? { method: 'POST', headers, body } : { method: 'GET' });

async function time(server: Server, work: Work): Promise<number> {
  const before = await microsecondsUsed(server);
  const url = `${server.url}/${work.path}`;
  const result = await autocannon({ url, ...requestOf(work), connections: 4, amount: work.amount, sampleInt: 50 });
  if (result.non2xx + result.errors > 0) throw new Error(`Requests to ${url} failed.`);
  return ((await microsecondsUsed(server)) - before) / result['2xx'];
}

/** The sides take turns, in an order that changes with each round. */
async function roundsOf(servers: readonly Server[], work: Work): Promise<number[][]> {
  const answers = servers.map(async ({ url }) => (await fetch(`${url}/${work.path}`, requestOf(work))).json());
  for (const answer of answers) deepStrictEqual(await answer, await answers[0]);
  const rounds: number[][] = [];
  for (let round = 0; round < WARM_UP + ROUNDS; round++) {
    const times: number[] = [];
    for (const turn of servers.keys()) {
      const side = (turn + round) % servers.length;
      times[side] = await time(servers[side]!, work);
    }
    rounds.push(times);
  }
  return rounds.slice(WARM_UP);
}

async function main(): Promise<void> {
  for (const platform of ['Express', 'Fastify']) {
    const servers = await Promise.all(['kinds', 'stock', 'bare'].map((setUp) => serve(platform, setUp)));
    try {
      for (const work of works) {
        const rounds = await roundsOf(servers, work);
        const against = (side: number) => rounds.map((times) => [times[0]!, times[side]!]);
        const label = `${platform}, ${work.name}`;
        report(`${label} / ${work.body ? 'ValidationPipe' : 'the serializer'}`, against(1), 'µs');
        if (work.path === 'one') report(`${label} / neither`, against(2), 'µs', 1.1);
      }
    } finally {
      for (const { child } of servers) child.disconnect();
    }
  }
}
void main();
