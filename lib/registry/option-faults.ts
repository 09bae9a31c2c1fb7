import { type Fault, importCycle } from './faults.js';
import type { KindOptions } from './kind.js';
import { isLazy } from './lazy.js';
import { isPlainObject } from './objects.js';
import { kindRecords, type RecordedOptions, variantsByKind } from './records.js';
import type { KindTable } from './table.js';
import { didYouMean, nameOf, quote, quoteAll } from './wording.js';

interface Rule {
  readonly expected: string;
  readonly accepts: (value: unknown) => boolean;
  /** For an option that names a class: how to mend the import cycle that made it `undefined`. */
  readonly cycleCure?: string;
}

const isText = (value: unknown): boolean => typeof value === 'string';
const isFunction = (value: unknown): boolean => typeof value === 'function';
const text: Rule = { expected: 'a string', accepts: isText };
const flag: Rule = { expected: 'true or false', accepts: (value) => typeof value === 'boolean' };
const dataClass: Rule = {
  expected: 'a class',
  accepts: isFunction,
  cycleCure: 'Move that class to a file that does not import the variant.',
};

function oneOf(...choices: string[]): Rule {
  return { expected: `one of ${quoteAll(choices)}`, accepts: (value) => choices.includes(value as string) };
}

const namedLayout = oneOf('internal', 'external', 'untagged');

const kindRules: Record<keyof KindOptions, Rule> = {
  name: text,
  description: text,
  layout: {
    expected: `${namedLayout.expected}, or { content: 'key' }`,
    accepts: (value) => (isPlainObject(value) ? isText(value.content) : namedLayout.accepts(value)),
  },
  unknownKeys: oneOf('keep', 'strip', 'reject'),
  consumeOnSend: flag,
};

const variantRules: Record<keyof RecordedOptions, Rule> = {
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
  aliases: { expected: 'an array of strings', accepts: (value) => Array.isArray(value) && value.every(isText) },
  fallback: flag,
  create: { expected: 'a function', accepts: isFunction },
  payload: dataClass,
  as: oneOf('array'),
  from: flag,
};

const sealRules: Record<string, Rule> = {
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

/** Checks the options of `@Kind`, `@Variant` and `seal`, for what a compiler did not or could not see. */
export function* optionFaults(table: KindTable, sealOptions: object): Iterable<Fault> {
  yield* ruleFaults(`@Kind on ${nameOf(table.kind)}`, kindRecords.get(table.kind)?.options ?? {}, kindRules);
  yield* ruleFaults('seal', sealOptions, sealRules);
  for (const { name, options } of table.entries) {
    yield* ruleFaults(`@Variant on ${name}`, options, variantRules);
    if (options.as && !('payload' in options)) {
      yield { code: 'OPTION_INVALID', message: `${name} has \`as\` but no \`payload\`. Add the elements' type.` };
    }
  }
  for (const { variant, options } of variantsByKind.get(table.kind) ?? []) {
    const idle = Object.keys(options).filter((option) => option !== 'description');
    if (kindRecords.has(variant) && idle.length > 0) {
      const message = `${nameOf(variant)} is a kind, so ${quoteAll(idle)} would do nothing on it. Move that to its variants.`;
      yield { code: 'OPTION_INVALID', message };
    }
  }
}

function* ruleFaults(owner: string, options: object, rules: Record<string, Rule>): Iterable<Fault> {
  for (const [option, value] of Object.entries(options)) {
    const rule = Object.hasOwn(rules, option) ? rules[option] : undefined;
    if (!rule) {
      const cure =
        option === 'discriminator'
          ? ' Give it to seal(Kind, variants, { discriminator }), where the compiler can see it.'
          : didYouMean(option, Object.keys(rules)) || ` It takes ${quoteAll(Object.keys(rules))}.`;
      yield { code: 'OPTION_INVALID', message: `${owner} has no option ${quote(option)}.${cure}` };
    } else if (value === undefined) {
      if (rule.cycleCure) yield importCycle(`\`${option}\` of ${owner}`, rule.cycleCure);
    } else if (!rule.accepts(value)) {
      yield { code: 'OPTION_INVALID', message: `\`${option}\` of ${owner} must be ${rule.expected}.` };
    }
  }
}
