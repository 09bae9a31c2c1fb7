import {
  choiceOf,
  type Data,
  type DefinitionFault,
  invalidOption,
  isPlainObject,
  nameOf,
  optionFaults,
  type OptionRule,
  optionRule,
  quoteAll,
} from '../support/index.js';
import { type KindOptions, NAMINGS } from './kind.js';
import { isLazy } from './lazy.js';
import { kindRecords, type RecordedOptions, variantsByKind } from './records.js';
import { declarationsOf, INHERITED_OPTIONS } from './state-options.js';
import type { KindTable } from './table.js';

const { text, flag, texts } = optionRule;
const isString = text.accepts;
const isFunction = optionRule.function.accepts;
const dataClass: OptionRule = {
  expected: 'a class',
  accepts: isFunction,
  cycleCure: 'Move that class to a file that does not import the variant.',
};

function isUpgrade(step: unknown): boolean {
  if (!isPlainObject(step)) return isFunction(step);
  return (
    texts.accepts(step.retags) &&
    (step.retags as string[]).length > 0 &&
    isFunction(step.run) &&
    Object.keys(step).length === 2
  );
}

function isTaggedBy(marks: unknown, around: readonly unknown[] = []): boolean {
  if (!isPlainObject(marks) || around.includes(marks)) return false;
  const isMark = (mark: unknown): boolean =>
    mark === undefined ||
    mark === null ||
    isString(mark) ||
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
  return isString(event) && hasOneTime && Object.keys(others).length === 0;
}

const namedLayout = choiceOf('internal', 'external', 'untagged');

/** The options of `@Kind`. */
const kindRules: Record<keyof KindOptions, OptionRule> = {
  name: text,
  description: text,
  layout: {
    expected: `${namedLayout.expected}, or { content: 'key' }`,
    accepts: (value) => (isPlainObject(value) ? isString(value.content) : namedLayout.accepts(value)),
  },
  naming: choiceOf(...NAMINGS),
  unknownKeys: choiceOf('keep', 'strip', 'reject'),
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
const variantRules: Record<keyof RecordedOptions, OptionRule> = {
  description: text,
  concrete: {
    expected: 'a class, or lazy(() => Class)',
    accepts: (value) => isFunction(value) || isLazy(value),
    cycleCure: 'Write `concrete: lazy(() => TheClass)`.',
  },
  config: dataClass,
  scope: choiceOf('value', 'transient', 'singleton'),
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
  aliases: texts,
  taggedBy: {
    expected:
      'an object with at least one key, each with a string, a number, a boolean, null, undefined or such an object',
    accepts: (value) => isTaggedBy(value),
  },
  fallback: flag,
  create: optionRule.function,
  trustCreate: flag,
  payload: dataClass,
  as: choiceOf('array'),
  bare: flag,
  from: flag,
};

/** The options of `seal`. */
const sealRules: Record<string, OptionRule> = {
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

/** Checks the options of `@Kind`, `@Variant` and `seal` at run time, as plain JavaScript needs. */
export function* kindOptionFaults(table: KindTable, sealOptions: object): Iterable<DefinitionFault> {
  const owner = `@Kind on ${nameOf(table.kind)}`;
  const { discriminator, ...kindOptions }: Data = { ...kindRecords.get(table.kind)?.options };
  if (discriminator !== undefined) {
    const cure = 'Give it to seal(Kind, variants, { discriminator }), where the compiler can see it.';
    yield invalidOption(`${owner} has no option "discriminator". ${cure}`);
  }
  yield* optionFaults(owner, kindOptions, kindRules);
  yield* optionFaults('seal', sealOptions, sealRules);
  for (const { name, options } of table.entries) {
    yield* optionFaults(`@Variant on ${name}`, options, variantRules);
    if (options.trustCreate && !options.create)
      yield invalidOption(`${name} has \`trustCreate\` but no \`create\`. Remove it.`);
    if (options.as && !('payload' in options)) {
      yield invalidOption(`${name} has \`as\` but no \`payload\`. Add the elements' type.`);
    }
  }
  for (const { variant, options } of new Set(table.entries.flatMap((entry) => declarationsOf(entry).slice(1)))) {
    const inherited = Object.entries(options).filter(([option]) => INHERITED_OPTIONS.includes(option));
    yield* optionFaults(`@Variant on ${nameOf(variant)}`, Object.fromEntries(inherited), variantRules);
  }
  for (const { variant, options } of variantsByKind.get(table.kind) ?? []) {
    const ignored = Object.keys(options).filter(
      (option) => option !== 'description' && !INHERITED_OPTIONS.includes(option),
    );
    if (kindRecords.has(variant) && ignored.length > 0) {
      const message = `${nameOf(variant)} is a kind, so ${quoteAll(ignored)} would do nothing on it. Move that to its variants.`;
      yield invalidOption(message);
    }
  }
}
