import { addToPath, SHALLOW } from '../codec-runtime/index.js';
import { classify, isStorable, keptInputs, rawTags, usesPrivateFields } from '../model/index.js';
import type { VariantEntry } from '../registry/index.js';
import {
  type AnyClass,
  type Data,
  hasToJson,
  literal,
  perClass,
  perObject,
  Source,
  writeOwnKey,
} from '../support/index.js';
import { bareTypesAt, compilableBlankOf, generatedSlot, type GeneratedSlot, isArrayAt } from './compilable.js';
import { ANYTHING, type Expected, expectedFieldsOf, memberOf } from './expected.js';
import { escapeKey, VERSION_KEY } from './format.js';
import { accessorsOf } from './restorable.js';
import { canHoldTag } from './store-instance.js';
import { store, type StoreContext } from './to-stored.js';
import { storedVersionOf } from './versions.js';

/** Stores an instance of one class as the interpreter would, or gives `undefined` where the instance is unusual. */
type Writer = (value: Data, context: StoreContext, depth: number) => Data | undefined;

/** The generated writer of an ordinary class. */
export const classWriterOf = perClass((target): GeneratedSlot<Writer> => generatedSlot(() => generateWriter(target)));

/** The generated writer of a variant in one kind. */
export const variantWriterOf = perObject((entry: VariantEntry): GeneratedSlot<Writer> =>
  generatedSlot(() => generateWriter(entry.variant, entry)),
);

function generateWriter(target: AnyClass, entry?: VariantEntry): Writer | undefined {
  const blank =
    (entry ? canHoldTag(entry) : isAllInFields(target)) &&
    accessorsOf(target).length === 0 &&
    compilableBlankOf(target);
  const tagKey = entry?.table.discriminator;
  if (!blank || (tagKey !== undefined && (escapeKey(tagKey) !== tagKey || tagKey in target.prototype)))
    return undefined;
  const source = new Source();
  const cases = blank.keys
    .filter((key) => key !== tagKey)
    .map((key) => {
      const initial = blank.defaults.get(key);
      // What a new instance has anyway is left out.
      if (typeof initial === 'function')
        return `case ${literal(key)}: if (typeof fieldValue !== 'function') return; break;`;
      const isUnset = blank.defaults.has(key) && initial === undefined;
      return `case ${literal(key)}:
        ${isUnset ? 'if (fieldValue === undefined) break;' : ''}
        ${fieldCode(`stored[${literal(escapeKey(key))}]`, expectedFieldsOf(target).get(key) ?? ANYTHING, source)}
        break;`;
    });
  const version = entry ? storedVersionOf(entry.table) : 0;
  const prototype = source.bind(target.prototype);
  const head = entry
    ? `if (${source.bind(rawTags)}.has(value)) return;
      const tag = value[${literal(tagKey as string)}];
      if (tag !== undefined && tag !== ${literal(entry.tag)}) return;
      stored[${literal(tagKey as string)}] = ${literal(entry.tag)};
      ${version > 0 ? `stored[${literal(VERSION_KEY)}] = ${version};` : ''}`
    : '';
  if (entry) cases.push(`case ${literal(tagKey as string)}: break;`);
  // What `Plain` makes is an object like any literal, but the engine learns how much room it needs.
  // Cycles are looked for only in deep data, which is left to the interpreter.
  return source.compile(`function Plain() {} Plain.prototype = Object.prototype;
  return function store(value, context, depth) {
    if (depth + 2 >= ${SHALLOW} || value.constructor !== ${source.bind(target)} || ${source.bind(keptInputs)}.has(value)) return;
    const stored = new Plain();
    ${head}
    let current, at = -1;
    try {
      for (const key in value) {
        if (!Object.prototype.hasOwnProperty.call(value, key)) continue;
        const fieldValue = value[key];
        current = key;
        switch (key) {
          ${cases.join('\n')}
          default:
            if (key in ${prototype} || typeof fieldValue === 'function') return;
            ${source.bind(writeOwnKey)}(stored, ${source.bind(escapeKey)}(key), ${valueCode('fieldValue', ANYTHING, 1, source)});
        }
      }
    } catch (error) {
      if (at >= 0) ${source.bind(addToPath)}(at, error);
      throw ${source.bind(addToPath)}(current, error);
    }
    return stored;
  }`);
}

/** Whether no instance of an ordinary class needs a trial to show that its fields are all there is to it. */
function isAllInFields({ prototype }: AnyClass): boolean {
  const sample = Object.create(prototype) as object;
  return (
    classify(sample).is === 'instance' &&
    !hasToJson(sample) &&
    !(Symbol.toStringTag in sample) &&
    !usesPrivateFields(sample)
  );
}

/** Stores `fieldValue` in a place. */
function fieldCode(place: string, expected: Expected, source: Source): string {
  const single = `${place} = ${valueCode('fieldValue', expected, 1, source)};`;
  if (!isArrayAt(expected)) return single;
  return `if (Array.isArray(fieldValue) && fieldValue.constructor === Array) {
      const list = new Array(fieldValue.length);
      for (at = 0; at < list.length; at++) {
        const member = fieldValue[at];
        list[at] = ${valueCode('member', memberOf(expected), 2, source)};
      }
      at = -1;
      ${place} = list;
    } else ${single}`;
}

/** An expression for the stored form of a variable that stands some levels below the instance. */
function valueCode(variable: string, expected: Expected, levels: number, source: Source): string {
  const { shape } = expected;
  const interpreted = `${source.bind(store)}(${variable}, ${source.bind(expected)}, context, depth + ${levels})`;
  const conditions: Record<string, string> = {
    string: `${source.bind(isStorable)}(${variable})`,
    number: `${variable} - ${variable} === 0 && (${variable} !== 0 || 1 / ${variable} > 0)`,
    boolean: 'true',
  };
  const tests = bareTypesAt(expected).map((type) => `(typeof ${variable} === '${type}' && ${conditions[type]})`);
  if (tests.length > 0) return `${tests.join(' || ')} ? ${variable} : ${interpreted}`;
  if (shape.is === 'class') {
    const writer = source.bind(classWriterOf(shape.target));
    return `(typeof ${variable} === 'object' && ${variable} !== null && ${writer}.run(${variable}, context, depth + ${levels})) || ${interpreted}`;
  }
  if (shape.is !== 'scalar' || !shape.scalar.marker) return interpreted;
  const scalar = source.bind(shape.scalar);
  return `${variable}?.constructor === ${source.bind(shape.scalar.type)} && ${scalar}.is(${variable}) ? ${scalar}.store(${variable}) : ${interpreted}`;
}
