import { compiledKeysOf, haveSameMethod, keptInputs, rawTags } from '../model/index.js';
import { nearestVariant } from '../registry/index.js';
import { classOf, literal, Source } from '../support/index.js';
import type { Comparer } from './equals.js';
import { declaredScalarsOf, isAllFields } from './strategy.js';

/** Generates the comparison of two instances of a sample's class, which gives what `IterativeComparison` would. */
export function generateComparer(sample: object): Comparer | undefined {
  const target = classOf(sample);
  const keys =
    isAllFields(sample) && target.prototype === Object.getPrototypeOf(sample) && compiledKeysOf(target, sample);
  if (!keys) return undefined;
  const source = new Source();
  const scalars = declaredScalarsOf(sample);
  const load = (side: string): string => `${keys.map((_, at) => `let ${side}${at};`).join(' ')}
    for (const key in ${side}) {
      if (!Object.prototype.hasOwnProperty.call(${side}, key)) continue;
      switch (key) {
        ${keys.map((key, at) => `case ${literal(key)}: ${side}${at} = ${side}[key]; break;`).join('\n')}
        default: return;
      }
    }`;
  const differs = (key: string, at: number): string =>
    `if (a${at} !== b${at} && !comparison.equals(a${at}, b${at}, depth, ${source.bind(scalars.get(key))})
      && !${source.bind(haveSameMethod)}(a, b, ${literal(key)})) return false;`;
  const notes = nearestVariant(target) ? [keptInputs, rawTags] : [keptInputs];
  return source.compile(`return function equals(a, b, comparison, depth) {
    ${notes.map((note) => `if (${source.bind(note)}.get(a) !== ${source.bind(note)}.get(b)) return;`).join('\n')}
    ${load('a')}
    ${load('b')}
    ${keys.map(differs).join('\n')}
    return true;
  }`);
}
