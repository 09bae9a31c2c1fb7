import type { BuiltIn } from '../plan/built-in-rules.js';
import type { Rule } from '../plan/rules.js';
import { oneOfValues, onlyNull, type Schema, type Target } from './dialect.js';

// eslint-disable-next-line @typescript-eslint/no-explicit-any -- Each validator has its own arguments.
type Translation = (constraints: any[], target: Target) => Schema;

const text = (keywords: Schema = {}): Schema => ({ type: 'string', ...keywords });
const list = (keywords: Schema = {}): Schema => ({ type: 'array', items: {}, ...keywords });
const literally = (seed: string): string => seed.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');
const noneOf = (values: unknown[], target: Target): Schema => ({ not: oneOfValues(values, target) });

/** The JSON form of a date. */
export const DATE = text({ format: 'date-time' });

const translations: Record<BuiltIn, Translation> = {
  isDefined: () => ({}),
  isString: () => text(),
  isBoolean: () => ({ type: 'boolean' }),
  isInt: () => ({ type: 'integer' }),
  isNumber: ([options]) => ({ type: options?.maxDecimalPlaces === 0 ? 'integer' : 'number' }),
  isDate: () => DATE,
  isArray: () => list(),
  isObject: () => ({ type: 'object' }),
  isEnum: ([entity, values], target) =>
    oneOfValues(Array.isArray(entity) ? entity : (values ?? Object.values(entity)), target),
  isIn: ([values], target) => oneOfValues(Array.isArray(values) ? values : [], target),
  isNotIn: ([values], target) => noneOf(Array.isArray(values) ? values : [], target),
  equals: oneOfValues,
  notEquals: noneOf,
  isEmpty: (_, target) => ({ anyOf: [oneOfValues([''], target), onlyNull(target)] }),
  isNotEmpty: (_, target) => noneOf([''], target),
  min: ([minimum]) => ({ type: 'number', ...(Number.isFinite(minimum) && { minimum }) }),
  max: ([maximum]) => ({ type: 'number', ...(Number.isFinite(maximum) && { maximum }) }),
  isPositive: (_, target) => beyondZero('minimum', 'exclusiveMinimum', target),
  isNegative: (_, target) => beyondZero('maximum', 'exclusiveMaximum', target),
  isDivisibleBy: ([by]) => ({ type: 'number', ...(Number.isInteger(by) && by > 0 && { multipleOf: by }) }),
  minLength: ([minLength]) => text({ minLength }),
  maxLength: ([maxLength]) => text({ maxLength }),
  isLength: ([minLength, maxLength]) => text({ minLength, ...(maxLength !== undefined && { maxLength }) }),
  matches: ([pattern, modifiers]) =>
    text(patternOf(typeof pattern === 'string' ? new RegExp(pattern, modifiers) : pattern)),
  contains: ([seed]) => text({ pattern: literally(seed) }),
  notContains: ([seed]) => text({ not: text({ pattern: literally(seed) }) }),
  isEmail: ([options]) => text(options ? {} : { format: 'email' }),
  isUuid: () => text({ format: 'uuid' }),
  isUrl: ([options]) => text(options?.require_protocol ? { format: 'uri' } : {}),
  isIp: ([version]) => text(version ? { format: `ipv${version}` } : {}),
  isDateString: () => text({ anyOf: [{ format: 'date-time' }, { format: 'date' }] }),
  isIso8601: () => text({ anyOf: [{ format: 'date-time' }, { format: 'date' }] }),
  isRFC3339: () => DATE,
  isNumberString: ([options]) => text(options ? {} : { pattern: '^[+-]?([0-9]*[.])?[0-9]+$' }),
  isBooleanString: (_, target) => oneOfValues(['true', 'false', '1', '0'], target),
  arrayNotEmpty: () => list({ minItems: 1 }),
  arrayMinSize: ([minItems]) => list({ minItems }),
  arrayMaxSize: ([maxItems]) => list({ maxItems }),
  arrayContains: ([values], target) =>
    list({ allOf: values.map((value: unknown) => ({ not: list({ items: noneOf([value], target) }) })) }),
  arrayNotContains: ([values], target) => list({ items: noneOf(values, target) }),
  arrayUnique: () => list({ uniqueItems: true }),
  isNotEmptyObject: () => ({ type: 'object', minProperties: 1 }),
};

/** What a rule demands of one value, as far as a schema can say it. Whether `null` passes is left to the caller. */
export function schemaOfRule({ builtIn, constraints, condition }: Rule, target: Target): Schema {
  return builtIn && !condition ? translations[builtIn](constraints ?? [], target) : {};
}

/** Whether a rule lets `null` or `undefined` pass. A user's validator is not asked, and is taken to refuse both. */
export function passesNothing({ builtIn, constraints, condition, validator }: Rule, value: null | undefined): boolean {
  if (condition) return true;
  const args = { value, constraints, targetName: '', object: {}, property: '' };
  return builtIn !== undefined && validator().validate(value, args) === true;
}

function beyondZero(bound: string, exclusive: string, target: Target): Schema {
  return { type: 'number', ...(target === 'openapi-3.0' ? { [bound]: 0, [exclusive]: true } : { [exclusive]: 0 }) };
}

// A schema's pattern has no flags, and is read in Unicode mode.
function patternOf({ source, flags }: RegExp): Schema {
  try {
    return /[imsy]/.test(flags) ? {} : { pattern: new RegExp(source, 'u').source };
  } catch {
    return {};
  }
}
