import type { Source } from '../../registry/source.js';
import type { BuiltIn } from '../plan/built-in-rules.js';
import type { InputField } from '../plan/input-plan.js';
import { hasRule, type Rule } from '../plan/rules.js';

// eslint-disable-next-line @typescript-eslint/no-explicit-any -- Each validator has its own arguments.
type Inliner = (bind: Source['bind'], ...constraints: any[]) => string | undefined;

const TEXT = `typeof v === 'string'`;
const NUMBER = `typeof v === 'number'`;
const LIST = 'Array.isArray(v)';

// class-validator counts an astral character and its variation selector as one, so three units make at least one.
const atLeast = (bind: Source['bind'], min: number): string =>
  `(v.length >= ${bind(3 * min - 2)} || (v.length >= ${bind(min)} && ${bind(isNarrow)}(v)))`;

/** Each gives a test of `v` that is true only where the validator passes. Where it is false, the validator decides. */
const inliners: Partial<Record<BuiltIn, Inliner>> = {
  isDefined: () => 'v !== undefined && v !== null',
  isString: () => TEXT,
  isBoolean: () => `typeof v === 'boolean'`,
  isInt: () => 'Number.isInteger(v)',
  isNumber: (_, options) => (options?.maxDecimalPlaces === undefined ? 'Number.isFinite(v)' : undefined),
  isDate: () => 'v instanceof Date && !Number.isNaN(v.getTime())',
  isArray: () => LIST,
  isObject: () => `typeof v === 'object' && v !== null && !${LIST}`,
  isEnum: (bind, entity) => `${bind(new Set(Object.values(entity)))}.has(v)`,
  // The list is the user's, and may change.
  isIn: (bind, values) => (Array.isArray(values) ? `${bind(values)}.indexOf(v) >= 0` : undefined),
  isNotIn: (bind, values) => (Array.isArray(values) ? `${bind(values)}.indexOf(v) < 0` : undefined),
  equals: (bind, other) => `v === ${bind(other)}`,
  notEquals: (bind, other) => `v !== ${bind(other)}`,
  isNotEmpty: () => `v !== '' && v !== undefined && v !== null`,
  min: (bind, min) => (typeof min === 'number' ? `${NUMBER} && v >= ${bind(min)}` : undefined),
  max: (bind, max) => (typeof max === 'number' ? `${NUMBER} && v <= ${bind(max)}` : undefined),
  isPositive: () => `${NUMBER} && v > 0`,
  isNegative: () => `${NUMBER} && v < 0`,
  minLength: (bind, min) => `${TEXT} && ${atLeast(bind, min)}`,
  maxLength: (bind, max) => `${TEXT} && v.length <= ${bind(max)}`,
  isLength: (bind, min, max = Infinity) => `${TEXT} && v.length <= ${bind(max)} && ${atLeast(bind, min)}`,
  // With these two flags, a pattern remembers where it stopped.
  matches: (bind, pattern) =>
    pattern instanceof RegExp && !pattern.global && !pattern.sticky ? `${TEXT} && ${bind(pattern)}.test(v)` : undefined,
  arrayNotEmpty: () => `${LIST} && v.length > 0`,
  arrayMinSize: (bind, min) => `${LIST} && v.length >= ${bind(min)}`,
  arrayMaxSize: (bind, max) => `${LIST} && v.length <= ${bind(max)}`,
};

/** An expression over `v` that is true only where a rule passes, for the rules that have one. */
export function inlineRule({ builtIn, constraints, each, condition }: Rule, source: Source): string | undefined {
  const test =
    builtIn && !condition ? inliners[builtIn]?.((value) => source.bind(value), ...(constraints ?? [])) : undefined;
  if (test === undefined || !each) return test;
  return `${LIST} && ((list) => { for (let at = 0; at < list.length; at++) { const v = list[at]; if (!(${test})) return false; } return true; })(v)`;
}

/** An expression over `v` that is true only for a string, number or boolean that passes all of a field's rules. */
export function inlinePrimitive(field: InputField, source: Source): string | undefined {
  const { shape, nested, conditions, rules } = field;
  const isPrimitive = hasRule(
    rules,
    'isString',
    'isBoolean',
    'isInt',
    'isNumber',
    'min',
    'max',
    'minLength',
    'isLength',
  );
  if (shape.is !== 'any' || nested || conditions.length > 0 || !isPrimitive || rules.some(({ each }) => each))
    return undefined;
  const tests = rules.map((rule) => inlineRule(rule, source));
  return tests.includes(undefined) ? undefined : [...new Set(tests)].join(' && ');
}

function isNarrow(text: string): boolean {
  for (let at = 0; at < text.length; at++) if (text.charCodeAt(at) >= 0xd800) return false;
  return true;
}
