import { fillTagField, hasStandardFields, modelOf, noteBuilt, type ScalarType, taggingOf } from '../model/index.js';
import type { VariantEntry } from '../registry/index.js';
import { type AnyClass, type Data, isObject, literal, perClass, perObject, Source } from '../support/index.js';
import { bareTypesAt, compilableBlankOf, generatedSlot, type GeneratedSlot, isArrayAt } from './compilable.js';
import { ANYTHING, type Expected, expectedFieldsOf, memberOf } from './expected.js';
import { escapeKey, MAX_STORED_DEPTH, VERSION_KEY } from './format.js';
import { restoreAt } from './from-stored.js';
import { likeDefault } from './plain-json.js';
import { refuseBuilding } from './restore-instance.js';
import type { RestoreContext } from './restore-run.js';

/** Restores an instance of one class as the interpreter would, or gives `undefined` where a stored key is unusual. */
type Reader = (stored: Data, context: RestoreContext, depth: number) => Data | undefined;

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
    .map((key, at) => ({ key, name: literal(escapeKey(key)), given: `given${at}`, restored: `restored${at}` }));
  const assign = ({ key, restored }: (typeof fields)[number]): string => {
    const place = `instance[${literal(key)}]`;
    const goesByDefault = !decorated.has(key) && isObject(blank.defaults.get(key));
    return `${place} = ${goesByDefault ? `${source.bind(likeDefault)}(${place}, ${restored})` : restored};`;
  };
  // A field that a new instance lacks takes its place among the others from the stored order.
  const added = fields.filter(({ key }) => !blank.defaults.has(key));
  const needsTag = tagging && blank.defaults.get(tagging.key) !== tagging.tag;
  return source.compile(`return function restore(stored, context, depth) {
    if (depth + 2 > ${MAX_STORED_DEPTH}) return;
    ${fields.map(({ given, restored }) => `let ${given}, ${restored};`).join(' ')}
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
    const { run } = context;
    ${fields.map(({ key, given, restored }) => `if (${given} !== undefined) { ${fieldCode(key, given, restored, expectedFieldsOf(target).get(key) ?? ANYTHING, source)} }`).join('\n')}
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

/** Sets the variable `restored` to what `given` stands for. */
function fieldCode(key: string, given: string, restored: string, expected: Expected, source: Source): string {
  const single = valueCode(literal(key), given, restored, expected, 0, source);
  if (!isArrayAt(expected)) return single;
  return `if (Array.isArray(${given})) {
      const before = run.count;
      ${restored} = new Array(${given}.length);
      for (let at = 0; at < ${restored}.length; at++) {
        const member = ${given}[at];
        let element;
        ${valueCode('at', 'member', 'element', memberOf(expected), 1, source)}
        ${restored}[at] = element;
      }
      if (run.count !== before) run.nest(before, ${literal(key)});
    } else { ${single} }`;
}

/** The same for one value, whose holder stands some levels below the instance. */
function valueCode(
  key: string,
  given: string,
  restored: string,
  expected: Expected,
  levels: number,
  source: Source,
): string {
  const { shape } = expected;
  const interpreted = `${source.bind(restoreAt)}(${key}, ${given}, ${source.bind(expected)}, context, depth + ${levels})`;
  const tests = bareTypesAt(expected).map((type) => `typeof ${given} === '${type}'`);
  if (tests.length > 0) return `${restored} = ${tests.join(' || ')} ? ${given} : ${interpreted};`;
  const isPlain = `${given}?.constructor === Object`;
  if (shape.is === 'scalar' && shape.scalar.marker) {
    return `${restored} = (${isPlain} ? ${markedCode(given, shape.scalar, source)} : undefined) ?? ${interpreted};`;
  }
  if (shape.is !== 'class') return `${restored} = ${interpreted};`;
  return `const mark = run.count;
    if (${isPlain}) ${restored} = ${source.bind(classReaderOf(shape.target))}.run(${given}, context, depth + ${levels + 1});
    if (run.count !== mark) run.nest(mark, ${key});
    ${restored} ??= ${interpreted};`;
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
