import { Kind, OneOf, seal, Variant } from 'sealed-kinds';
import { report } from '../measure';
import { type Purchase, purchases, Purchases } from '../subjects/purchases';

@Kind()
abstract class Upload {}
@Variant(Upload)
class Batch extends Upload {
  @OneOf(() => Purchases, { as: 'array' }) purchases!: Purchase[];
}
const Uploads = seal(Upload, { batch: Batch });

function textOf(megabytes: number): string {
  const some = JSON.stringify(purchases(1000).map(({ trace: _trace, ...known }) => known)).slice(1, -1);
  const copies = Array(Math.round((megabytes * 1e6) / some.length)).fill(some);
  return Buffer.from(`{"type":"batch","purchases":[${copies.join(',')}]}`).toString();
}

/** The milliseconds that a function takes, and the megabytes that its result keeps alive. */
function cost(work: () => any): { time: number; memory: number; count: number } {
  gc!();
  const [heap, start] = [process.memoryUsage().heapUsed, performance.now()];
  const result = work();
  const time = performance.now() - start;
  gc!();
  return { time, memory: (process.memoryUsage().heapUsed - heap) / 1e6, count: result.purchases.length };
}

const [small, large] = [textOf(10), textOf(100)];
Uploads.parse(small);
const rounds = Array.from({ length: 5 }, () => ({
  small: cost(() => Uploads.parse(small)),
  large: cost(() => Uploads.parse(large)),
  smallPlain: cost(() => JSON.parse(small)),
  plain: cost(() => JSON.parse(large)),
}));
if (rounds.some(({ large, plain }) => large.count !== plain.count)) throw new Error('parse and JSON.parse disagree');

report(
  'parse, time of 100 MB / 10 MB',
  rounds.map(({ large, small }) => [large.time, small.time]),
  'ms',
);
report(
  'JSON.parse alone, time of 100 MB / 10 MB',
  rounds.map(({ plain, smallPlain }) => [plain.time, smallPlain.time]),
  'ms',
);
report(
  'parse, memory of 100 MB / 10 MB',
  rounds.map(({ large, small }) => [large.memory, small.memory]),
  'MB',
);
report(
  'memory of the decoded values / the plain data',
  rounds.map(({ large, plain }) => [large.memory, plain.memory]),
  'MB',
  1.5,
);
