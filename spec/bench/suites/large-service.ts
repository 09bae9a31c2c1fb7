// A large Nest service: how long it takes to start, and to answer each DTO's first request.
import { deepStrictEqual } from 'node:assert';
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { report } from '../measure';
import { bodyOf, writeService } from '../subjects/service-source';

const ROUNDS = Number(process.env.ROUNDS ?? 7);
// These warm the framework. They go to other DTOs than the timed ones.
const WARM_UP = 20;
const FIRST_REQUESTS = 100;

interface Run {
  readonly fromEmpty: number;
  readonly fromCreate: number;
  readonly firstRequest: number;
  readonly answers: readonly unknown[];
}

async function run(folder: string, setUp: string): Promise<Run> {
  const child = fork(join(__dirname, '../subjects/service'), [folder, setUp]);
  const [{ url, fromEmpty, fromCreate }] = await once(child, 'message');
  const answers: unknown[] = [];
  let start = 0;
  for (let index = 0; index < WARM_UP + FIRST_REQUESTS; index++) {
    if (index === WARM_UP) start = performance.now();
    const request = { headers: { 'content-type': 'application/json' }, body: JSON.stringify(bodyOf(index)) };
    const response = await fetch(`${url}/dtos/${index}`, { method: 'POST', ...request });
    if (!response.ok) throw new Error(await response.text());
    answers.push(await response.json());
  }
  const firstRequest = (performance.now() - start) / FIRST_REQUESTS;
  child.disconnect();
  await once(child, 'exit');
  return { fromEmpty, fromCreate, firstRequest, answers };
}

async function runsOf(counts: { dtos: number; kinds: number }): Promise<Run[][]> {
  const folder = join(__dirname, `../services/${counts.dtos}-${counts.kinds}`);
  writeService(folder, counts);
  const pairs: Run[][] = [];
  for (let round = 0; round < ROUNDS; round++) {
    const [ours, stock] = [await run(folder, 'kinds'), await run(folder, 'stock')];
    deepStrictEqual(ours.answers, stock.answers);
    pairs.push([ours, stock]);
  }
  return pairs;
}

async function main(): Promise<void> {
  const show = (label: string, pairs: Run[][], key: Exclude<keyof Run, 'answers'>, atMost?: number): void =>
    report(
      `${label} / ValidationPipe`,
      pairs.map((pair) => pair.map((side) => side[key])),
      'ms',
      atMost,
    );
  const large = await runsOf({ dtos: 1000, kinds: 0 });
  show('1,000 DTOs, from an empty process', large, 'fromEmpty', 1.2);
  show('1,000 DTOs, from create to listen', large, 'fromCreate');
  show('a DTO’s first request, among 1,000', large, 'firstRequest', 1.2);
  show('a DTO’s first request, among 120', await runsOf({ dtos: 120, kinds: 0 }), 'firstRequest', 1.2);
  const larger = await runsOf({ dtos: 2000, kinds: 500 });
  show('2,000 DTOs and 500 kinds, from an empty process', larger, 'fromEmpty');
  show('2,000 DTOs and 500 kinds, from create to listen', larger, 'fromCreate', 2);
}
void main();
