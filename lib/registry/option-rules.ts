import { isPlainObject, quoteAll } from '../support/index.js';
import { type KindOptions, NAMINGS } from './kind.js';
import { isLazy } from './lazy.js';
import type { RecordedOptions } from './records.js';

/** What one option must be. */
export interface OptionRule {
  readonly expected: string;
  readonly accepts: (value: unknown) => boolean;
  /** For an option that names a class: how to mend the import cycle that made it `undefined`. */
  readonly cycleCure?: string;
}

const isText = (value: unknown): boolean => typeof value === 'string';
const isFunction = (value: unknown): boolean => typeof value === 'function';
const text: OptionRule = { expected: 'a string', accepts: isText };
const flag: OptionRule = { expected: 'true or false', accepts: (value) => typeof value === 'boolean' };
const dataClass: OptionRule = {
  expected: 'a class',
  accepts: isFunction,
  cycleCure: 'Move that class to a file that does not import the variant.',
};

function oneOf(...choices: string[]): OptionRule {
  return { expected: `one of ${quoteAll(choices)}`, accepts: (value) => choices.includes(value as string) };
}

const isTexts = (value: unknown): value is string[] => Array.isArray(value) && value.every(isText);

function isUpgrade(step: unknown): boolean {
  if (!isPlainObject(step)) return isFunction(step);
  return isTexts(step.retags) && step.retags.length > 0 && isFunction(step.run) && Object.keys(step).length === 2;
}

function isTaggedBy(marks: unknown, around: readonly unknown[] = []): boolean {
  if (!isPlainObject(marks) || around.includes(marks)) return false;
  const isMark = (mark: unknown): boolean =>
    mark === undefined ||
    mark === null ||
    isText(mark) ||
    typeof mark === 'boolean' ||
    Number.isFinite(mark) ||
    isTaggedBy(mark, [...around, marks]);
  return Object.keys(marks).length > 0 && Object.values(marks).every(isMark);
}

function isTimeout(timeout: unknown): boolean {
  if (!isPlainObject(timeout)) return false;
  const { event, after, at, ...others } = timeout;
  const isDelay = typeof after === 'number' && after >= 0 && after < Infinity;
  const hasOneTime = at === undefined ? isDelay : isFunction(at) && after === undefined;
  return isText(event) && hasOneTime && Object.keys(others).length === 0;
}

const namedLayout = oneOf('internal', 'external', 'untagged');

/** The options of `@Kind`. */
export const kindRules: Record<keyof KindOptions, OptionRule> = {
  name: text,
  description: text,
  layout: {
    expected: `${namedLayout.expected}, or { content: 'key' }`,
    accepts: (value) => (isPlainObject(value) ? isText(value.content) : namedLayout.accepts(value)),
  },
  naming: oneOf(...NAMINGS),
  unknownKeys: oneOf('keep', 'strip', 'reject'),
  consumeOnSend: flag,
  hideUndeclaredKeys: flag,
  toJSON: flag,
  upgrades: {
    expected: "an array of steps, each a function or { retags: ['oldTag'], run }",
    // Spread, since `every` skips the holes of an array.
    accepts: (value) => Array.isArray(value) && [...value].every(isUpgrade),
  },
};

/** The options of `@Variant`. */
export const variantRules: Record<keyof RecordedOptions, OptionRule> = {
  description: text,
  concrete: {
    expected: 'a class, or lazy(() => Class)',
    accepts: (value) => isFunction(value) || isLazy(value),
    cycleCure: 'Write `concrete: lazy(() => TheClass)`.',
  },
  config: dataClass,
  scope: oneOf('value', 'transient', 'singleton'),
  initial: flag,
  final: flag,
  transitions: { expected: 'a function: () => ({ event: NextState })', accepts: isFunction },
  guards: {
    expected: "an object of functions: { event: (state) => state.isReady || 'The reason.' }",
    accepts: (value) => isPlainObject(value) && Object.values(value).every(isFunction),
  },
  timeout: {
    expected:
      '{ event, after: milliseconds } with a finite number that is not negative, or { event, at: (state) => date }, or a list of those',
    accepts: (value) => (Array.isArray(value) ? [...value].every(isTimeout) : isTimeout(value)),
  },
  aliases: { expected: 'an array of strings', accepts: isTexts },
  taggedBy: {
    expected:
      'an object with at least one key, each with a string, a number, a boolean, null, undefined or such an object',
    accepts: (value) => isTaggedBy(value),
  },
  fallback: flag,
  create: { expected: 'a function', accepts: isFunction },
  payload: dataClass,
  as: oneOf('array'),
  bare: flag,
  from: flag,
};

/** The options of `seal`. */
export const sealRules: Record<string, OptionRule> = {
  discriminator: {
    expected: 'a string that is not a member of every object, as "constructor" is',
    accepts: (value) => typeof value === 'string' && !(value in Object.prototype),
  },
  mirrors: {
    expected: 'the handle that seal() returned for another kind',
    accepts: (value) => typeof value === 'object' && value !== null && 'variants' in value,
    cycleCure: 'Seal that kind in a file that does not import this one.',
  },
};
