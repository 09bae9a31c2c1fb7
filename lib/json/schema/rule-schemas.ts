import type { BuiltIn, Rule } from '../../model/index.js';
import { type Dialect, NEVER, oneOfValues, onlyNull, type Schema } from './dialect.js';

// eslint-disable-next-line @typescript-eslint/no-explicit-any -- Each validator has its own arguments.
type RuleTranslator = (constraints: any[], target: Dialect) => Schema;

const text = (keywords: Schema = {}): Schema => ({ type: 'string', ...keywords });
const list = (keywords: Schema = {}): Schema => ({ type: 'array', items: {}, ...keywords });
const escapeRegExp = (seed: string): string => seed.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');
const noneOf = (values: unknown[], target: Dialect): Schema =>
  values.length > 0 ? { not: oneOfValues(values, target) } : {};
const arrayOrEmpty = (values: unknown): unknown[] => (Array.isArray(values) ? values : []);

// A keyword for a size takes only a whole number from 0 on, and a decorator takes any.
const minSize = (keyword: string, size: number): Schema =>
  size === Infinity ? NEVER : size >= 0 ? { [keyword]: Math.floor(size) } : {};
const maxSize = (keyword: string, size: number): Schema =>
  size < 0 ? NEVER : Number.isFinite(size) ? { [keyword]: Math.floor(size) } : {};

const DATE = text({ format: 'date-time' });

// What ISO 8601 allows beyond the format `date-time`: no zone, no seconds, a space for the T.
const LOOSE_TIME =
  /^\d{4}-(0[1-9]|1[0-2])-(0[1-9]|[12]\d|3[01])[T ]([01]\d|2[0-3]):[0-5]\d(:[0-5]\d([.,]\d+)?)?(Z|[+-]([01]\d|2[0-3])(:?[0-5]\d)?)?$/;

// Each choice repeats the type, or client generators would read it as `unknown`.
const isoText: RuleTranslator = ([options]) => {
  const { source } = LOOSE_TIME;
  const pattern = options?.strictSeparator ? source.replace('[T ]', 'T') : source;
  return text({ anyOf: [DATE, text({ format: 'date' }), text({ pattern })] });
};

// These options can only refuse more addresses, so what passes still has the format.
const NARROWING_EMAIL_OPTIONS = [
  'host_blacklist',
  'host_whitelist',
  'blacklisted_chars',
  'domain_specific_validation',
  'allow_utf8_local_part',
];

function isPlainEmail(options: Record<string, unknown> | undefined): boolean {
  return Object.entries(options ?? {}).every(
    ([option, value]) =>
      NARROWING_EMAIL_OPTIONS.includes(option) || (option === 'require_tld' ? value === true : !value),
  );
}

const translations: Record<BuiltIn, RuleTranslator> = {
  isDefined: () => ({}),
  isString: () => text(),
  isBoolean: () => ({ type: 'boolean' }),
  isInt: () => ({ type: 'integer' }),
  isNumber: ([options]) => withDecimals(options?.maxDecimalPlaces),
  isDate: () => DATE,
  isArray: () => list(),
  isObject: () => ({ type: 'object' }),
  // The validator takes every value of the object, and a numeric enum has its members' names among them.
  isEnum: ([entity], target) => oneOfValues(Object.values(entity), target),
  isIn: ([values], target) => oneOfValues(arrayOrEmpty(values), target),
  isNotIn: ([values], target) => noneOf(arrayOrEmpty(values), target),
  equals: oneOfValues,
  notEquals: noneOf,
  isEmpty: (_, target) => ({ anyOf: [oneOfValues([''], target), onlyNull(target)] }),
  isNotEmpty: (_, target) => noneOf([''], target),
  min: ([minimum]) => ({ type: 'number', ...(Number.isFinite(minimum) && { minimum }) }),
  max: ([maximum]) => ({ type: 'number', ...(Number.isFinite(maximum) && { maximum }) }),
  isPositive: (_, target) => beyondZero('minimum', 'exclusiveMinimum', target),
  isNegative: (_, target) => beyondZero('maximum', 'exclusiveMaximum', target),
  isDivisibleBy: ([by]) => ({ type: 'number', ...(Number.isInteger(by) && by > 0 && { multipleOf: by }) }),
  minLength: ([minLength]) => text(minSize('minLength', minLength)),
  maxLength: ([maxLength]) => text(maxSize('maxLength', maxLength)),
  isLength: ([minLength, maxLength]) =>
    text({ ...minSize('minLength', minLength), ...maxSize('maxLength', maxLength) }),
  matches: ([pattern, modifiers]) =>
    text(patternOf(typeof pattern === 'string' ? new RegExp(pattern, modifiers) : pattern)),
  contains: ([seed]) => text({ pattern: escapeRegExp(seed) }),
  notContains: ([seed]) => text({ not: text({ pattern: escapeRegExp(seed) }) }),
  isEmail: ([options]) => text(isPlainEmail(options) ? { format: 'email' } : {}),
  isUuid: () => text({ format: 'uuid' }),
  isUrl: ([options]) => text(options?.require_protocol ? { format: 'uri' } : {}),
  isIp: ([version]) => text(version ? { format: `ipv${version}` } : {}),
  isDateString: isoText,
  isIso8601: isoText,
  isRFC3339: () => DATE,
  isNumberString: ([options]) =>
    text(
      options?.no_symbols ? { pattern: '^[0-9]+$' } : options?.locale ? {} : { pattern: '^[+-]?([0-9]*[.])?[0-9]+$' },
    ),
  isBooleanString: (_, target) => oneOfValues(['true', 'false', '1', '0'], target),
  arrayNotEmpty: () => list({ minItems: 1 }),
  arrayMinSize: ([minItems]) => list(minSize('minItems', minItems)),
  arrayMaxSize: ([maxItems]) => list(maxSize('maxItems', maxItems)),
  arrayContains: ([values], target) => {
    const allOf = arrayOrEmpty(values).map((value) => ({ not: list({ items: noneOf([value], target) }) }));
    return list(allOf.length > 0 ? { allOf } : {});
  },
  arrayNotContains: ([values], target) => list({ items: noneOf(arrayOrEmpty(values), target) }),
  arrayUnique: () => list({ uniqueItems: true }),
  isNotEmptyObject: () => ({ type: 'object', minProperties: 1 }),
};

/** What a rule demands of one value, as far as a schema can say it. Whether `null` passes is left to the caller. */
export function schemaOfRule({ builtIn, author, constraints, condition }: Rule, target: Dialect): Schema {
  return builtIn && !condition && author() !== 'user' ? translations[builtIn](constraints ?? [], target) : {};
}

function withDecimals(places: number | undefined): Schema {
  if (places === undefined) return { type: 'number' };
  if (places < 1) return { type: 'integer' };
  const multipleOf = Number(`1e-${Math.floor(places)}`);
  // Validators that divide in floating point go wrong on large whole numbers, so those are named apart.
  return { type: 'number', ...(multipleOf > 0 && { anyOf: [{ type: 'number', multipleOf }, { type: 'integer' }] }) };
}

function beyondZero(bound: string, exclusive: string, target: Dialect): Schema {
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
