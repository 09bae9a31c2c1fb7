import type { ValidatorConstraintInterface } from 'class-validator';
import type { Validation } from './validator-metadata.js';

/** A phrase from the default message of each validator that the codec inlines or puts in a schema. */
const phrases = {
  isDefined: 'should not be null or undefined',
  isString: 'must be a string',
  isBoolean: 'must be a boolean value',
  isInt: 'must be an integer number',
  isNumber: 'must be a number conforming',
  isDate: 'must be a Date instance',
  isArray: 'must be an array',
  isObject: 'must be an object',
  isEnum: 'must be one of the following values',
  isIn: 'must be one of the following values',
  isNotIn: 'should not be one of the following values',
  equals: 'must be equal to',
  notEquals: 'should not be equal to',
  isEmpty: 'must be empty',
  isNotEmpty: 'should not be empty',
  min: 'must not be less than',
  max: 'must not be greater than',
  isPositive: 'must be a positive number',
  isNegative: 'must be a negative number',
  isDivisibleBy: 'must be divisible by',
  minLength: 'must be longer than or equal to',
  maxLength: 'must be shorter than or equal to',
  isLength: 'than or equal to',
  matches: 'regular expression',
  contains: 'must contain a',
  notContains: 'should not contain a',
  isEmail: 'must be an email',
  isUuid: 'must be a UUID',
  isUrl: 'must be a URL address',
  isIp: 'must be an ip address',
  isDateString: 'must be a valid ISO 8601 date string',
  isIso8601: 'must be a valid ISO 8601 date string',
  isRFC3339: 'must be RFC 3339 date',
  isNumberString: 'must be a number string',
  isBooleanString: 'must be a boolean string',
  arrayNotEmpty: 'should not be empty',
  arrayMinSize: 'must contain at least',
  arrayMaxSize: 'must contain no more than',
  arrayContains: 'must contain $constraint1 values',
  arrayNotContains: 'should not contain $constraint1 values',
  arrayUnique: 'elements must be unique',
  isNotEmptyObject: 'must be a non-empty object',
};

/** The name of one of class-validator's own validators. */
export type BuiltIn = keyof typeof phrases;

/** Whether one of class-validator's own validators has this name. */
export function isBuiltInName(name: string | undefined): name is BuiltIn {
  return name !== undefined && Object.hasOwn(phrases, name);
}

/** The validators that always have an argument. */
const NEEDS_ARGUMENT = /^(isEnum|is(Not)?In|equals|notEquals|matches|contains|notContains|array(Not)?Contains)$/;

/** Which of class-validator's validators this has the name and the wording of. It may still be a user's. */
export function builtInOf(validation: Validation, validator: () => ValidatorConstraintInterface): BuiltIn | undefined {
  const { name, constraints } = validation;
  if (!isBuiltInName(name)) return undefined;
  if (NEEDS_ARGUMENT.test(name) && !constraints?.length) return undefined;
  try {
    const sample = { value: '', constraints, targetName: '', object: {}, property: '' };
    const message = validator().defaultMessage?.(sample) ?? '';
    return message.includes('$property') && message.includes(phrases[name]) ? name : undefined;
  } catch {
    return undefined;
  }
}
