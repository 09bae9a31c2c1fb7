import { type BuiltIn, hasRule, type InputField, type Rule } from '../../model/index.js';
import type { Source } from '../../support/index.js';
import { textFormatOf } from './text-formats.js';

// eslint-disable-next-line @typescript-eslint/no-explicit-any -- Each validator has its own arguments.
type Inliner = (bind: Source['bind'], ...constraints: any[]) => string | undefined;

const TEXT = `typeof v === 'string'`;
const NUMBER = `typeof v === 'number'`;
const LIST = 'Array.isArray(v)';

/** The rules whose tests hold only for a string, a number or a boolean. */
const TYPED: readonly BuiltIn[] = ['isString', 'isBoolean', 'isInt', 'isNumber', 'min', 'max', 'minLength', 'isLength'];

// class-validator counts a surrogate pair and its variation selector as one character. So a string has at least a third
// as many characters as its `length`, and exactly as many if it has neither.
const atLeast = (bind: Source['bind'], min: number): string =>
  `(v.length >= ${bind(3 * min - 2)} || (v.length >= ${bind(min)} && ${bind(hasOneUnitPerCharacter)}(v)))`;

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
  // The user may change the list later, so it is not copied.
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
  // With either flag, `test` depends on `lastIndex`.
  matches: (bind, pattern) =>
    pattern instanceof RegExp && !pattern.global && !pattern.sticky ? `${TEXT} && ${bind(pattern)}.test(v)` : undefined,
  arrayNotEmpty: () => `${LIST} && v.length > 0`,
  arrayMinSize: (bind, min) => `${LIST} && v.length >= ${bind(min)}`,
  arrayMaxSize: (bind, max) => `${LIST} && v.length <= ${bind(max)}`,
};

/** An expression over `v` that is true only where a rule passes, for those of class-validator's that have one. */
export function inlineRule(rule: Rule, source: Source): string | undefined {
  const { builtIn, constraints, each, condition } = rule;
  if (!builtIn || condition) return undefined;
  const format = textFormatOf(rule);
  if (!format && (!inliners[builtIn] || rule.author() !== 'class-validator')) return undefined;
  const test = format
    ? `${TEXT} && v.length <= ${format.longest} && ${source.bind(format.pattern)}.test(v)`
    : inliners[builtIn]?.((value) => source.bind(value), ...(constraints ?? []));
  if (test === undefined || !each) return test;
  return `${LIST} && ((list) => { for (let at = 0; at < list.length; at++) { const v = list[at]; if (!(${test})) return false; } return true; })(v)`;
}

/** An expression over `v` that is true only for a string, number or boolean that passes all of a field's rules. */
export function inlinePrimitive(field: InputField, source: Source): string | undefined {
  const { shape, nested, conditions, rules } = field;
  const isPrimitive =
    hasRule(rules, ...TYPED) || rules.some((rule) => textFormatOf(rule) || isChoiceOfPrimitives(rule));
  if (shape.is !== 'any' || nested || conditions.length > 0 || !isPrimitive || rules.some(({ each }) => each))
    return undefined;
  const tests = rules.map((rule) => inlineRule(rule, source));
  // The list of `@IsIn` may gain objects later, and those must be copied.
  if (rules.some(isChoiceOfPrimitives)) tests.unshift(`(${TEXT} || ${NUMBER} || typeof v === 'boolean')`);
  return tests.includes(undefined) ? undefined : [...new Set(tests)].join(' && ');
}

function isChoiceOfPrimitives({ builtIn, constraints }: Rule): boolean {
  if (builtIn !== 'isIn' && builtIn !== 'isEnum') return false;
  return Object.values(constraints[0] ?? {}).every((choice) => typeof choice !== 'object' && choice !== undefined);
}

function hasOneUnitPerCharacter(text: string): boolean {
  for (let at = 0; at < text.length; at++) if (text.charCodeAt(at) >= 0xd800) return false;
  return true;
}
