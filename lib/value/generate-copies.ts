import { type Blank, blankForCodeOf, handOverInput, modelOf, type ScalarType } from '../model/index.js';
import type { VariantEntry } from '../registry/index.js';
import { type AnyClass, classOf, literal, Source } from '../support/index.js';
import type { Copies } from './clone-iterative.js';
import type { Cloner } from './clone.js';
import { declaredScalarsOf, isAllFields } from './strategy.js';

/** Copies a variant with changes, or gives `undefined` where either is unusual. */
export type Changer = (value: object, changes: unknown) => object | undefined;

const IS_OWN = 'Object.prototype.hasOwnProperty.call';

/** Generates the deep copy of an instance of a sample's class, which gives what `cloneIteratively` would. */
export function generateCloner(
  sample: object,
  cloneField: (value: unknown, copies: Copies, depth: number, scalar?: ScalarType) => unknown,
): Cloner | undefined {
  const target = classOf(sample);
  const blank =
    isAllFields(sample) && target.prototype === Object.getPrototypeOf(sample) && blankWithoutMethods(target);
  if (!blank) return undefined;
  const source = new Source();
  const scalars = declaredScalarsOf(sample);
  const copyField = (key: string): string =>
    `copy[${literal(key)}] = typeof fieldValue === 'object'
      ? ${source.bind(cloneField)}(fieldValue, copies, depth, ${source.bind(scalars.get(key))}) : fieldValue;`;
  // The keys are checked before the copy is registered. After that a cycle may point at it, so there is no falling back.
  return source.compile(`return function clone(value, copies, depth) {
    ${forEachField(blank, () => '')}
    const copy = new ${source.bind(target)}();
    copies.set(value, copy);
    ${forEachField(blank, copyField)}
    ${source.bind(handOverInput)}(value, copy);
    return copy;
  }`);
}

/** Generates `with` for a variant, which gives what `copyWith` would. */
export function generateChanger({ variant, table, tag }: VariantEntry): Changer | undefined {
  const blank = blankWithoutMethods(variant);
  if (!blank) return undefined;
  const source = new Source();
  const { fields } = modelOf(variant);
  const changeField = (key: string): string =>
    `case ${literal(key)}:
      ${fields.get(key)?.held?.optional === false ? 'if (changes[key] === undefined) return;' : ''}
      ${key === table.discriminator ? `if (changes[key] !== ${literal(tag)}) return;` : ''}
      copy[${literal(key)}] = changes[key];
      break;`;
  return source.compile(`return function change(value, changes) {
    if (value.constructor !== ${source.bind(variant)} || changes?.constructor !== Object) return;
    const copy = new ${source.bind(variant)}();
    ${forEachField(blank, (key) => `copy[${literal(key)}] = fieldValue;`)}
    for (const key in changes) {
      if (!${IS_OWN}(changes, key)) continue;
      switch (key) { ${blank.keys.map(changeField).join('\n')} default: return; }
    }
    ${source.bind(handOverInput)}(value, copy);
    return copy;
  }`);
}

/** A function among the defaults may be tied to its instance, and is left to the interpreter. */
function blankWithoutMethods(target: AnyClass): Blank | undefined {
  const blank = blankForCodeOf(target);
  return blank && [...blank.defaults.values()].every((fieldValue) => typeof fieldValue !== 'function')
    ? blank
    : undefined;
}

/** Runs code for each field of `value`, as `fieldValue`. It returns where there is an unknown one, or a default is missing. */
function forEachField({ keys, defaults }: Blank, codeFor: (key: string) => string): string {
  const cases = keys.map(
    (key) => `case ${literal(key)}: ${defaults.has(key) ? 'found++;' : ''} ${codeFor(key)} break;`,
  );
  return `{
    let found = 0;
    for (const key in value) {
      if (!${IS_OWN}(value, key)) continue;
      const fieldValue = value[key];
      switch (key) { ${cases.join('\n')} default: return; }
    }
    if (found !== ${defaults.size}) return;
  }`;
}
