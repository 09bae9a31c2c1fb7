import { compare, report, rounds } from '../measure';
import { declareRing, warmWithOtherKinds } from '../subjects/generated';
import { indexes } from '../subjects/random';

/** The calls on a kind of some size, on values of all its variants in random order. Their results do not depend on it. */
function callsOn(size: number) {
  const { classes, seal } = declareRing(size);
  const Rings = seal();
  const values = indexes(size, 5000).map((index, at) => Object.assign(new classes[`v${index}`](), { count: at }));
  const plain = JSON.parse(JSON.stringify(values));
  const arms = Object.fromEntries(
    Rings.tags.map((tag: string) => [tag, new Function('v', `return v.count // ${size} ${tag}`)]),
  );
  const byHand = new Function(
    'v',
    `switch (v.type) { ${Rings.tags.map((tag: string) => `case '${tag}': return v.count;`).join(' ')} }`,
  );
  const count = (result: { count: number }) => result.count;
  const name = `${size} variants`;
  return {
    'native switch': { name, inputs: values, run: (value: object) => byHand(value) },
    matcher: { name, inputs: values, run: Rings.matcher(arms) },
    'match, arms built beforehand': { name, inputs: values, run: (value: object) => Rings.match(value, arms) },
    decode: { name, inputs: plain, run: (input: object) => Rings.decode(input), view: count },
    encode: { name, inputs: values, run: (value: object) => Rings.encode(value), view: count },
    send: { name, inputs: values, run: (value: object) => Rings.send(value, 'next'), view: Rings.is },
    resolve: { name, inputs: values, run: (value: object) => Rings.resolve(value), view: Object.keys },
  };
}

warmWithOtherKinds();
const [{ 'native switch': yardstick, ...few }, many] = [callsOn(8), callsOn(200)];
const calls = Object.keys(few) as (keyof typeof few)[];
compare('native switch, 200 variants', many['native switch'], yardstick);
for (const call of calls) compare(`${call}, 200 variants`, many[call], few[call], 2);

const alone = calls.map((call) => rounds(few[call], yardstick));
for (let kind = 0; kind < 500; kind++) declareRing(10).seal();
const crowded = callsOn(8);
for (const [index, call] of calls.entries()) {
  const pairs = rounds(crowded[call], yardstick).map((time, round) => [time, alone[index]![round]!]);
  report(`${call}, 5,000 more classes / without`, pairs, 'switches');
}
