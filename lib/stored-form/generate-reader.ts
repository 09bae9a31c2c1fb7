import { fillTagField, hasStandardFields, modelOf, noteBuilt, type ScalarType, taggingOf } from '../model/index.js';
import type { VariantEntry } from '../registry/index.js';
import { type AnyClass, type Data, isObject, literal, perClass, perObject, Source } from '../support/index.js';
import { bareTypesAt, compilableBlankOf, isArrayAt, generatedSlot, type GeneratedSlot } from './compilable.js';
import { ANYTHING, type Expected, expectedFieldsOf, memberOf } from './expected.js';
import { escapeKey, MAX_STORED_DEPTH, VERSION_KEY } from './format.js';
import { restoreAt } from './from-stored.js';
import type { Surroundings } from './opening.js';
import { likeDefault } from './plain-json.js';
import { refuseBuilding } from './restore-instance.js';

/** Restores an instance of one class as the interpreter would, or gives `undefined` where a stored key is unusual. */
type Reader = (stored: Data, around: Surroundings, depth: number) => Data | undefined;

const IS_OWN = 'Object.prototype.hasOwnProperty.call';

/** The generated reader of an ordinary class. */
export const classReaderOf = perClass((target): GeneratedSlot<Reader> => generatedSlot(() => generateReader(target)));

/** The generated reader of a variant that is up to date, and is stored under a tag of its own. */
export const variantReaderOf = perObject((entry: VariantEntry): GeneratedSlot<Reader> =>
  generatedSlot(() => generateReader(entry.variant, entry)),
);

function generateReader(target: AnyClass, entry?: VariantEntry): Reader | undefined {
  const blank = compilableBlankOf(target);
  if (!blank) return undefined;
  const source = new Source();
  const tagging = entry && taggingOf(entry);
  const decorated = modelOf(target).fields;
  const fields = blank.keys
    .filter((key) => key !== tagging?.key && typeof blank.defaults.get(key) !== 'function')
    .map((key, at) => ({ key, name: literal(escapeKey(key)), given: `given${at}`, held: `held${at}` }));
  const assign = ({ key, held }: (typeof fields)[number]): string => {
    const place = `instance[${literal(key)}]`;
    const goesByDefault = !decorated.has(key) && isObject(blank.defaults.get(key));
    return `${place} = ${goesByDefault ? `${source.bind(likeDefault)}(${place}, ${held})` : held};`;
  };
  // A field that a new instance lacks takes its place among the others from the stored order.
  const added = fields.filter(({ key }) => !blank.defaults.has(key));
  const needsTag = tagging && blank.defaults.get(tagging.key) !== tagging.tag;
  return source.compile(`return function restore(stored, around, depth) {
    if (depth + 2 > ${MAX_STORED_DEPTH}) return;
    ${fields.map(({ given, held }) => `let ${given}, ${held};`).join(' ')}
    for (const key in stored) {
      if (!${IS_OWN}(stored, key)) continue;
      const given = stored[key];
      if (given === undefined) return;
      switch (key) {
        ${tagging ? `case ${literal(tagging.key)}: case ${literal(VERSION_KEY)}: break;` : ''}
        ${fields.map(({ name, given }) => `case ${name}: ${given} = given; break;`).join('\n')}
        default: return;
      }
    }
    const { run } = around;
    ${fields.map(({ key, given, held }) => `if (${given} !== undefined) { ${fieldCode(key, given, held, expectedFieldsOf(target).get(key) ?? ANYTHING, source)} }`).join('\n')}
    if (run.count > 0) return stored;
    let instance;
    try {
      instance = new ${source.bind(target)}();
    } catch (cause) {
      return ${source.bind(refuseBuilding)}(cause, run) ?? stored;
    }
    ${needsTag ? `${source.bind(fillTagField)}(instance, ${source.bind(tagging)}, ${decorated.has(tagging.key)});` : ''}
    ${fields.map((field) => (added.includes(field) ? '' : `if (${field.given} !== undefined) ${assign(field)}`)).join('\n')}
    ${added.length > 0 ? `for (const key in stored) if (${IS_OWN}(stored, key)) switch (key) { ${added.map((field) => `case ${field.name}: ${assign(field)} break;`).join('\n')} }` : ''}
    ${hasStandardFields(target) ? `${source.bind(noteBuilt)}(instance);` : ''}
    return instance;
  }`);
}

/** Sets the variable `held` to what `given` stands for. */
function fieldCode(key: string, given: string, held: string, expected: Expected, source: Source): string {
  const single = valueCode(literal(key), given, held, expected, 0, source);
  if (!isArrayAt(expected)) return single;
  return `if (Array.isArray(${given})) {
      const before = run.count;
      ${held} = new Array(${given}.length);
      for (let at = 0; at < ${held}.length; at++) {
        const member = ${given}[at];
        let restored;
        ${valueCode('at', 'member', 'restored', memberOf(expected), 1, source)}
        ${held}[at] = restored;
      }
      if (run.count !== before) run.nest(before, ${literal(key)});
    } else { ${single} }`;
}

/** The same for one value, whose holder stands some levels below the instance. */
function valueCode(
  key: string,
  given: string,
  held: string,
  expected: Expected,
  levels: number,
  source: Source,
): string {
  const { shape } = expected;
  const interpreted = `${source.bind(restoreAt)}(${key}, ${given}, ${source.bind(expected)}, around, depth + ${levels})`;
  const tests = bareTypesAt(expected).map((type) => `typeof ${given} === '${type}'`);
  if (tests.length > 0) return `${held} = ${tests.join(' || ')} ? ${given} : ${interpreted};`;
  const isPlain = `${given}?.constructor === Object`;
  if (shape.is === 'scalar' && shape.scalar.marker) {
    return `${held} = (${isPlain} ? ${markedCode(given, shape.scalar, source)} : undefined) ?? ${interpreted};`;
  }
  if (shape.is !== 'class') return `${held} = ${interpreted};`;
  return `const mark = run.count;
    if (${isPlain}) ${held} = ${source.bind(classReaderOf(shape.target))}.run(${given}, around, depth + ${levels + 1});
    if (run.count !== mark) run.nest(mark, ${key});
    ${held} ??= ${interpreted};`;
}

/** An expression for the scalar under its marker, which is `undefined` where the object is anything else. */
function markedCode(given: string, scalar: ScalarType, source: Source): string {
  const marker = literal(scalar.marker as string);
  return `${source.bind(hasOnlyKey)}(${given}, ${marker}) ? ${source.bind(scalar)}.restore(${given}[${marker}]) : undefined`;
}

function hasOnlyKey(stored: Data, only: string): boolean {
  let isFound = false;
  for (const key in stored) {
    if (key !== only) return false;
    isFound = true;
  }
  return isFound;
}
