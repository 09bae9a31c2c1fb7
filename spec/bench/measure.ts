import { deepStrictEqual } from 'node:assert';

const ROUNDS = 21;
const ROUND_NANOSECONDS = 20e6;
// The engine optimises a function after thousands of calls, and a kind may have hundreds of functions.
const WARM_UP = { calls: 10e6, mostNanoseconds: 3e9 };

export interface Contender<Input> {
  readonly name: string;
  readonly inputs: readonly Input[];
  readonly run: (input: Input) => unknown;
  /** Turns a result into the form in which both sides must agree. */
  readonly view?: (result: any) => unknown;
}

/** Checks that both sides give the same results, times them in alternating rounds, and prints the ratio. */
export function compare(work: string, ours: Contender<any>, peer: Contender<any>, atMost?: number): void {
  const results = ({ inputs, run, view = (result) => result }: Contender<any>) =>
    inputs.map((input) => view(run(input)));
  deepStrictEqual(results(ours), results(peer), `${work}: ${ours.name} and ${peer.name} disagree`);
  const [timeOurs, timePeer] = [timer(ours), timer(peer)];
  const pairs = Array.from({ length: ROUNDS }, (_, round) =>
    round % 2 === 0 ? [timeOurs(), timePeer()] : [timePeer(), timeOurs()].reverse(),
  );
  report(`${work} / ${peer.name}`, pairs, 'ns', atMost);
}

/** The time of one call in each round, as a multiple of a yardstick's. That cancels the machine's drift. */
export function rounds(contender: Contender<any>, yardstick: Contender<any>): number[] {
  const [timeContender, timeYardstick] = [timer(contender), timer(yardstick)];
  return Array.from({ length: ROUNDS }, () => timeContender() / timeYardstick());
}

/** Prints the ratio of paired measurements: ours first, then the peer's. */
export function report(label: string, pairs: readonly (readonly number[])[], unit: string, atMost?: number): void {
  const ratios = pairs.map(([ours, peer]) => ours! / peer!);
  const [ours, peer] = [0, 1].map((side) => figure(median(pairs.map((round) => round[side]!))));
  const spread = `${figure(percentile(ratios, 0.1))}–${figure(percentile(ratios, 0.9))}`;
  const verdict = atMost === undefined ? '' : `; at most ${atMost}: ${median(ratios) <= atMost ? 'met' : 'MISSED'}`;
  console.log(
    `  ${label.padEnd(66)} ${figure(median(ratios)).padStart(7)} (${spread}); ${ours} / ${peer} ${unit}${verdict}`,
  );
}

export function figure(value: number): string {
  return value >= 100 ? value.toFixed(0) : value.toPrecision(value >= 1 ? 3 : 2);
}

export function median(values: readonly number[]): number {
  return percentile(values, 0.5);
}

function percentile(values: readonly number[], share: number): number {
  return [...values].sort((a, b) => a - b)[Math.round(share * (values.length - 1))]!;
}

let loops = 0;

/** A warmed-up function that returns the nanoseconds of one call, averaged over a round. */
function timer({ inputs, run }: Contender<any>): () => number {
  // Each side gets a loop of its own, or they would share one call site. Results are stored so that none is optimised away.
  const source = `/* ${loops++} */ for (let pass = 0; pass < passes; pass++)
    for (let at = 0; at < inputs.length; at++) sink[at & 15] = run(inputs[at]);`;
  const loop = new Function('run', 'inputs', 'sink', 'passes', source);
  const sink = Array.from({ length: 16 }, () => ({}));
  const time = (passes: number) => {
    const start = process.hrtime.bigint();
    loop(run, inputs, sink, passes);
    return Number(process.hrtime.bigint() - start) / (passes * inputs.length);
  };
  let passes = 1;
  for (let calls = 0, spent = 0; calls < WARM_UP.calls && spent < WARM_UP.mostNanoseconds;) {
    const each = time(passes);
    calls += passes * inputs.length;
    spent += passes * inputs.length * each;
    passes = Math.ceil(ROUND_NANOSECONDS / (each * inputs.length));
  }
  return () => time(passes);
}
