import { literal, Source } from '../../registry/source.js';
import type { OutputPlan } from '../plan/output-plan.js';
import { ANY, castOf, type Shape } from '../plan/shape.js';
import type { Data } from '../values.js';
import type { Writer } from './writing.js';

/** A class with more fields than this is a dictionary, whose keys are not worth compiling. */
export const MOST_KEYS = 64;

const FLAT_TYPES = ['string', 'number', 'boolean'];

/** An expression that is true where a variable needs no converting. */
export function goesAsItIs(variable: string, shape: Shape): string {
  const cast = castOf(shape);
  return (cast ? [cast] : FLAT_TYPES).map((type) => `typeof ${variable} === '${type}'`).join(' || ');
}

/**
 * Where a sample holds only primitives, generates a writer that makes one literal of any value like it.
 * Other values go to `general`.
 */
export function generateFlatWriter(plan: OutputPlan, sample: Data, general: Writer): Writer | undefined {
  const { tagging, fields, exposed } = plan;
  const keys = Object.keys(sample);
  if (exposed.length > 0 || keys.length > MOST_KEYS) return undefined;
  const written = keys
    .filter((key) => fields.has(key) || plan.passes(key))
    .map((key) => fields.get(key) ?? { key, name: key, shape: ANY, transforms: [] });
  const isFlat = written.every(
    ({ key, name, transforms }) =>
      transforms.length === 0 && name !== '__proto__' && FLAT_TYPES.includes(typeof sample[key]),
  );
  if (!isFlat) return undefined;
  const source = new Source();
  const reads = written.map(
    ({ key, shape }, at) => `const v${at} = value[${literal(key)}]; if (!(${goesAsItIs(`v${at}`, shape)})) break flat;`,
  );
  const members = written.map(({ name }, at) => `${literal(name)}: v${at}`);
  if (tagging?.inline) members.unshift(`${literal(tagging.key)}: ${source.bind(tagging.tag)}`);
  return source.compile(`return function write(value, trail, depth) {
    flat: {
      let count = 0;
      for (const key in value) {
        if (key !== ${source.bind(keys)}[count++] || !Object.prototype.hasOwnProperty.call(value, key)) break flat;
      }
      if (count !== ${keys.length}) break flat;
      ${reads.join('\n')}
      return { ${members.join()} };
    }
    return ${source.bind(general)}(value, trail, depth);
  }`);
}
