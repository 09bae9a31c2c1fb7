// The pipe alone, without HTTP around it.
import { deepStrictEqual } from 'node:assert';
import { type PipeTransform, ValidationPipe } from '@nestjs/common';
import { KindPipe } from 'sealed-kinds/nest';
import { report } from '../measure';
import { Bill, Bills, bills, SignUp } from '../subjects/server-dtos';

const ROUND_MICROSECONDS = 30_000;
const some = bills(100);
const subjects = [
  ['three fields', SignUp, some.map(({ email, id, note }) => ({ email, password: id, ...(note && { note }) }))],
  ['an everyday DTO', Bill, some],
  ['an everyday DTO with an unknown key', Bill, some.map((bill) => ({ ...bill, trace: 'unknown' }))],
  ['a list of 1,000', Bills, [{ bills: bills(1000) }]],
] as const;

/** The microseconds of processor time that one call takes. */
async function time(pipe: PipeTransform, metatype: any, inputs: readonly object[]): Promise<number> {
  const start = process.cpuUsage();
  for (let calls = inputs.length; ; calls += inputs.length) {
    for (const input of inputs) await pipe.transform(input, { type: 'body', metatype });
    const { user, system } = process.cpuUsage(start);
    if (user + system >= ROUND_MICROSECONDS) return (user + system) / calls;
  }
}

async function main(): Promise<void> {
  for (const options of [{ whitelist: true, transform: true }, { whitelist: true }]) {
    const pipes = [new KindPipe({ ...options, compile: true }), new ValidationPipe(options)];
    console.log(`  With ${JSON.stringify(options)}:`);
    for (const [name, metatype, inputs] of subjects) {
      const results = (pipe: PipeTransform) =>
        Promise.all(inputs.map((it) => pipe.transform(it, { type: 'body', metatype })));
      deepStrictEqual(await results(pipes[0]!), await results(pipes[1]!));
      const rounds: number[][] = [];
      for (let round = 0; round < 17; round++) {
        rounds.push([await time(pipes[0]!, metatype, inputs), await time(pipes[1]!, metatype, inputs)]);
      }
      report(`compile: ${name} / ValidationPipe`, rounds.slice(6), 'µs', 0.1);
    }
  }
}
void main();
