import type { OutputPlan } from '../../model/index.js';
import { type Data, literal, Source } from '../../support/index.js';
import { checkKeys, goesAsItIs, MOST_KEYS, typesThatStay } from './snippets.js';
import { fieldAt, isDirect, keysToWrite, tagsOfPlan } from './write-field.js';
import type { Writer } from './writing.js';

/**
 * Where a sample holds only primitives, generates a writer that makes one literal of any value like it.
 * Other values go to `general`.
 */
export function generateFlatWriter(plan: OutputPlan, sample: Data, general: Writer): Writer | undefined {
  const keys = Object.keys(sample);
  if (keysToWrite(plan, keys).length > keys.length || keys.length > MOST_KEYS) return undefined;
  const written = keys.flatMap((key) => fieldAt(plan, key) ?? []);
  const isFlat = written.every(
    (field) =>
      isDirect(field) && field.name !== '__proto__' && typesThatStay(field.shape).includes(typeof sample[field.key]),
  );
  if (!isFlat) return undefined;
  const source = new Source();
  const reads = written.map(
    ({ key, shape }, at) => `const v${at} = value[${literal(key)}]; if (!(${goesAsItIs(`v${at}`, shape)})) break flat;`,
  );
  const members = [
    ...tagsOfPlan(plan).map(([name, tag]) => `${literal(name)}: ${source.bind(tag)}`),
    ...written.map(({ name }, at) => `${literal(name)}: v${at}`),
  ];
  return source.compile(`return function write(value, ancestors, depth) {
    flat: {
      ${checkKeys(plan, keys, 'break flat', source)}
      ${reads.join('\n')}
      return { ${members.join()} };
    }
    return ${source.bind(general)}(value, ancestors, depth);
  }`);
}
