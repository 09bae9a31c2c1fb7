import { types } from 'node:util';
import { classOf, type Data, isBehaviour, isPlainObject } from '../../support/index.js';
import { modelOf } from '../class-model.js';
import { isErrorVariant } from './error-class.js';

// A value's data is its enumerable fields, and an error's message and cause are none of those. That keeps them out of
// JSON, so they are left that way. Whatever builds, copies, compares or stores a variant looks for them here.

/** What the constructor of `Error` takes, and sets as properties that are not enumerable. */
export const ERROR_PARTS: readonly string[] = ['message', 'cause'];

/** Whether a key names a property that an error has from `Error` itself, and that may be set though it is no field. */
export function isErrorProperty(value: object, key: string): boolean {
  const isNamed = key === 'name' || ERROR_PARTS.includes(key);
  return isNamed && isErrorVariant(value) && !isEnumerable(value, key) && !isBehaviour(value, key);
}

/** What a copy of a value is built from: its fields, and an error's own message and cause. */
export function ownFieldsIn(value: object): Data {
  const fields: Data = { ...value };
  if (!isErrorVariant(value)) return fields;
  for (const key of ERROR_PARTS) if (Object.hasOwn(value, key)) fields[key] = (value as Data)[key];
  return fields;
}

/** The keys of what is stored and compared. Of an error's cause, that is only what its class has made a field of. */
export function dataKeysOf(value: object): string[] {
  if (!isErrorVariant(value)) return Object.keys(value);
  const isData = (key: string): boolean =>
    key === 'message' || isDecorated(value, key) || (isEnumerable(value, key) && !holdsForeignCause(value, key));
  return Object.keys(ownFieldsIn(value)).filter(isData);
}

/**
 * Whether an undecorated field of an error is its cause, or the options that gave it, as in Nest's `HttpException`, and
 * that cause is an error of some other library. Such a one may hold a query or a password.
 */
export function holdsForeignCause(value: object, key: string): boolean {
  if (!isErrorVariant(value)) return false;
  const { cause, [key]: fieldValue } = value as Data;
  const isCause = key === 'cause' || (isPlainObject(fieldValue) && fieldValue.cause === cause);
  return isCause && isAnyError(cause) && !isErrorVariant(cause) && !isDecorated(value, key);
}

/** Prepares an error for these fields, so that assigning a message or a cause does not make it enumerable. */
export function reserveErrorParts(instance: object, fields: Data): void {
  if (!isErrorVariant(instance)) return;
  for (const key of ERROR_PARTS) if (Object.hasOwn(fields, key)) reserve(instance, key);
}

/** Gives the copy of an error the original's message and cause, or prepares it for those among its new fields. */
export function carryErrorParts(original: object, copy: object, fields: Data = {}): void {
  for (const key of isErrorVariant(copy) ? ERROR_PARTS : []) {
    const isGiven = Object.hasOwn(fields, key);
    if (isEnumerable(original, key) || !(isGiven || Object.hasOwn(original, key))) continue;
    reserve(copy, key);
    if (!isGiven) Reflect.set(copy, key, (original as Data)[key]);
  }
}

/** Lets the copy of an error tell where the original arose. A stack begins with the message, so that must be the same. */
export function carryStack(original: object, copy: object): void {
  if (!isErrorVariant(copy) || !Object.hasOwn(original, 'stack')) return;
  const { message, stack } = original as Error;
  if ((copy as Error).message === message) Reflect.set(copy, 'stack', stack);
}

function reserve(error: object, key: string): void {
  if (Object.hasOwn(error, key) || isBehaviour(error, key) || isDecorated(error, key)) return;
  Reflect.defineProperty(error, key, { value: undefined, writable: true, configurable: true });
}

// Under a test runner, the errors of Node's own modules come from another realm.
function isAnyError(value: unknown): value is Error {
  return value instanceof Error || types.isNativeError(value);
}

function isDecorated(value: object, key: string): boolean {
  return modelOf(classOf(value)).fields.has(key);
}

function isEnumerable(value: object, key: string): boolean {
  return Object.prototype.propertyIsEnumerable.call(value, key);
}
