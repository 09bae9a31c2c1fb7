// Variants as types. Each annotation below is a claim that the compiler checks.
import { type False, not, type Not, True } from './bools.js';
import { add, count, Succ, Zero } from './naturals.js';
import { Err, map, Ok, type Result, Results } from './results.js';
import { Branch, height, Leaf } from './trees.js';

const no: False = not(new True());
const yes: Not<False> = not(no);
console.log(`not true is ${no.type}, and not that is ${yes.type}`);

const one = new Succ(new Zero());
const three: Succ<Succ<Succ<Zero>>> = add(new Succ(one), one);
console.log(`2 + 1 = ${count(three)}`);

const tree: Branch<Leaf, Branch<Leaf, Leaf>> = new Branch(new Leaf(), new Branch(new Leaf(), new Leaf()));
console.log(`a tree of height ${height(tree)} ends in a ${tree.right.left.type}`);

const readings: Result<number, RangeError>[] = [new Ok(21), new Err(new RangeError('off the scale'))];
for (const reading of readings) {
  const doubled = map(reading, (value) => value * 2);
  console.log(Results.match(doubled, { ok: ({ value }) => value.toFixed(1), err: ({ error }) => error.message }));
}
