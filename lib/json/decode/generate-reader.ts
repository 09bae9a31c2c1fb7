import type { InputField } from '../../model/index.js';
import { literal, perObject, Source } from '../../support/index.js';
import { applyRule } from './apply-rule.js';
import { checkContent, checkField } from './check.js';
import { lazySlot, type Reader, type Slot } from './config.js';
import { keepsKeys } from './create.js';
import { createCode } from './generate-create.js';
import { inlinePrimitive, inlineRule } from './inline-rules.js';
import type { ClassParts } from './read-class.js';
import { elementSlot } from './read-collection.js';
import type { FieldReader } from './read-field.js';
import { tidyIssues } from './tidy-issues.js';

// The code takes the interpreter's steps in the interpreter's order, and calls it for whatever is rare or has failed.

const IS_OBJECT = `typeof input === 'object' && input !== null && !Array.isArray(input)`;

/** The code for one field: before the instance is made, as it is filled, and once it is whole. */
interface FieldCode {
  readonly guard?: string;
  readonly write: string;
  readonly check?: string;
}

/**
 * Generates the reader of a class. It first tests the required primitives, and so needs no error handling for them and
 * is small enough for V8 to inline. An input that fails a test goes to a full reader, generated on first need.
 */
export function generateClassReader(parts: ClassParts, interpret: Reader): Reader | undefined {
  const full = lazySlot(() => generate(parts, { read: interpret }, false) ?? interpret);
  return generate(parts, full, true);
}

/**
 * Tells a valid primitive in a field, whose validators then need not be called. It serves the classes that have too
 * many selections of groups for a reader each, since those share their fields.
 */
export const primitiveTestOf = perObject((field: InputField): ((value: unknown) => boolean) => {
  const source = new Source();
  const isValid = inlinePrimitive(field, source);
  return (isValid && source.compile<(value: unknown) => boolean>(`return (v) => ${isValid};`)) || (() => false);
});

function generate(parts: ClassParts, otherwise: Slot, expectsValidInput: boolean): Reader | undefined {
  const { plan, config, fields, otherKeys, creates } = parts;
  const source = new Source();
  const keys = source.bind(otherKeys);
  const readOthers = `${keys}.read(instance, input, run, depth)`;
  const known = [...plan.known].map((name) => `key !== ${literal(name)}`);
  const others =
    plan.mode === 'strip'
      ? `if (${keys}.wantsInput === true) ${readOthers};`
      : `for (const key in input) if (${known.join(' && ') || 'true'}) { ${readOthers}; break; }`;
  const created = creates ? createCode(parts, source) : undefined;
  const begin =
    created?.begin ??
    `const instance = new ${source.bind(plan.target)}(); if (${keys}.wantsInstance === true) ${keys}.inspectInstance(instance);`;
  // Where no setter or transform could change it afterwards, a primitive is validated as it is copied.
  const isPlain = config.checked && fields.every(({ field }) => field.direct);
  const steps = fields.map((reader, at): FieldCode => {
    const { name, key, optional } = reader.field;
    const isValid = isPlain ? inlinePrimitive(reader.field, source) : undefined;
    if (isValid !== undefined && expectsValidInput && !optional) {
      const guard = `const given${at} = (v = input[${literal(name)}]); if (!(${isValid})) break usual;`;
      return { guard, write: `instance[${literal(key)}] = given${at};` };
    }
    const check = config.checked ? checkCode(reader.field, `given${at}`, parts, source) : '';
    if (isValid === undefined) return { write: writeCode(reader, `given${at}`, source), check };
    const write = `v = input[${literal(name)}];
      const valid${at} = ${isValid};
      if (valid${at} || v === null) instance[${literal(key)}] = v;
      else if (v !== undefined) ${source.bind(reader.write)}(instance, input, run, depth);`;
    return { write, check: `if (!valid${at}) { ${check} }` };
  });
  const all = (part: keyof FieldCode): string => steps.map((step) => step[part] ?? '').join('\n');
  return source.compile(`${created?.declarations ?? ''}
  return function read(input, run, depth) {
    usual: if (${IS_OBJECT} && depth <= run.maxDepth) {
      let v;
      ${all('guard')}
      const start = run.count;
      ${begin}
      ${all('write')}
      ${!creates || keepsKeys(plan) ? others : ''}
      ${all('check')}
      ${created?.finish ?? ''}
      if (run.count !== start) ${source.bind(tidyIssues)}(${source.bind(plan)}, run, start);
      return instance;
    }
    return ${source.bind(otherwise)}.read(input, run, depth);
  }`);
}

function writeCode({ field, config, slot, write }: FieldReader, given: string, source: Source): string {
  if (!field.direct) return `${source.bind(write)}(instance, input, run, depth);`;
  const { shape } = field;
  const name = literal(field.name);
  const whole = `v = ${source.bind(slot)}.read(v, run, depth + 1);`;
  const convert =
    shape.is === 'array'
      ? `if (Array.isArray(v) && depth + 1 <= run.maxDepth) {
          const list = v;
          v = new Array(list.length);
          for (let at = 0; at < list.length; at++) {
            const before = run.count;
            v[at] = ${source.bind(elementSlot(shape, config))}.read(list[at], run, depth + 2);
            if (run.count !== before && run.nest(before, at)) break;
          }
        } else ${whole}`
      : whole;
  return `const ${given} = input[${name}];
    if (${given} !== undefined) {
      v = ${given};
      if (${shape.is === 'any' ? `typeof v === 'object' && ` : ''}v !== null) {
        const mark = run.count;
        ${convert}
        if (run.count !== mark) run.nest(mark, ${name});
      }
      instance[${literal(field.key)}] = v;
    }`;
}

function checkCode(field: InputField, given: string, { config }: ClassParts, source: Source): string {
  const bound = source.bind(field);
  const isUnusual = field.skipped.length > 0 || field.stopsEarly || field.awaitsValue || field.isSecret;
  if (!field.direct || field.conditions.length > 0 || isUnusual) {
    return `${source.bind(checkField)}(${bound}, instance, input, ${source.bind(config)}, run, depth, start);`;
  }
  const steps = field.rules.map((rule) => {
    const test = inlineRule(rule, source);
    const call = `${source.bind(applyRule)}(${source.bind(rule)}, ${bound}, instance, v, run);`;
    return test === undefined ? call : `if (!(${test})) ${call}`;
  });
  if (field.nested) {
    steps.push(
      `if (${given} === undefined || v === null) ${source.bind(checkContent)}(${bound}, v, ${source.bind(config)}, run, depth);`,
    );
  }
  return `v = instance[${literal(field.key)}];
    ${field.optional ? 'if (v !== undefined && v !== null)' : ''} { ${steps.join('\n')} }`;
}
