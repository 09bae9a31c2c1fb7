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

const refused = some.map((bill) => ({ ...bill, email: 'nobody' }));

type Call = (input: object) => Promise<unknown>;

const through =
  (pipe: PipeTransform, metatype: any): Call =>
  (input) =>
    pipe.transform(input, { type: 'body', metatype });

/** The microseconds of processor time that one call takes. */
async function time(call: Call, inputs: readonly object[]): Promise<number> {
  const start = process.cpuUsage();
  for (let calls = inputs.length; ; calls += inputs.length) {
    for (const input of inputs) await call(input);
    const { user, system } = process.cpuUsage(start);
    if (user + system >= ROUND_MICROSECONDS) return (user + system) / calls;
  }
}

async function compare(
  label: string,
  [ours, stock]: Call[],
  inputs: readonly object[],
  atMost?: number,
): Promise<void> {
  deepStrictEqual(await Promise.all(inputs.map(ours!)), await Promise.all(inputs.map(stock!)));
  const rounds: number[][] = [];
  for (let round = 0; round < 17; round++) rounds.push([await time(ours!, inputs), await time(stock!, inputs)]);
  report(`compile: ${label} / ValidationPipe`, rounds.slice(6), 'µs', atMost);
}

async function main(): Promise<void> {
  for (const options of [{ whitelist: true, transform: true }, { whitelist: true }]) {
    const makers = [() => new KindPipe({ ...options, compile: true }), () => new ValidationPipe(options)];
    const pipes = makers.map((make) => make());
    console.log(`  With ${JSON.stringify(options)}:`);
    for (const [name, metatype, inputs] of subjects)
      await compare(
        name,
        pipes.map((pipe) => through(pipe, metatype)),
        inputs,
        0.1,
      );
    const refusing = pipes.map(
      (pipe): Call =>
        (input) =>
          through(pipe, Bill)(input).catch((error) => error.response),
    );
    await compare('an everyday DTO that is refused', refusing, refused);
    const anew = makers.map(
      (make): Call =>
        (input) =>
          through(make(), Bill)(input),
    );
    await compare('a new pipe for each request', anew, some);
  }
}
void main();
