import { DefinitionError } from './errors.js';
import { type DefinitionFault, importCycle } from './faults.js';
import { isObject } from './objects.js';
import { perObject } from './per-class.js';
import { describe, didYouMean, quote, quoteAll } from './wording.js';

/** What one option must be. `undefined` counts as leaving it out. */
export interface OptionRule {
  /** What it accepts, in words that can follow "must be". */
  readonly expected: string;
  readonly accepts: (value: unknown) => boolean;
  readonly isRequired?: boolean;
  /** For an option that names a class: how to mend the import cycle that made it `undefined`. */
  readonly cycleCure?: string;
}

/** The options that something takes, by name. */
export type OptionRules = Readonly<Record<string, OptionRule>>;

/** The rules that many options share. */
export const optionRule = {
  anything: { expected: 'anything', accepts: () => true },
  text: { expected: 'a string', accepts: (value) => typeof value === 'string' },
  name: { expected: 'a string that is not empty', accepts: (value) => typeof value === 'string' && value !== '' },
  texts: {
    expected: 'an array of strings',
    accepts: (value) => Array.isArray(value) && value.every((member) => typeof member === 'string'),
  },
  flag: { expected: 'true or false', accepts: (value) => typeof value === 'boolean' },
  function: { expected: 'a function', accepts: (value) => typeof value === 'function' },
  count: {
    expected: 'a whole number of at least 1',
    accepts: (value) => Number.isSafeInteger(value) && (value as number) >= 1,
  },
} satisfies OptionRules;

/** The rule for an option that is one of some strings. */
export function choiceOf(...choices: readonly string[]): OptionRule {
  return { expected: `one of ${quoteAll(choices)}`, accepts: (value) => choices.includes(value as string) };
}

/** A mistake in some options. */
export function invalidOption(message: string): DefinitionFault {
  return { code: 'OPTION_INVALID', message };
}

const requiredIn = perObject((rules: OptionRules) => Object.keys(rules).filter((option) => rules[option]?.isRequired));

/**
 * The options that are unknown or wrong, and then the required ones that are wrong or missing. No message shows a value.
 *
 * @param owner - What was given the options, as the subject of a sentence.
 */
export function optionFaults(owner: string, options: unknown, rules: OptionRules): DefinitionFault[] {
  if (!isObject(options)) return [invalidOption(`${owner} needs options but was given ${describe(options)}.`)];
  const faults: DefinitionFault[] = [];
  for (const option of Object.keys(options)) {
    const rule = Object.hasOwn(rules, option) ? rules[option] : undefined;
    const value: unknown = options[option as keyof object];
    if (!rule) {
      const cure = didYouMean(option, Object.keys(rules)) || ` It takes ${quoteAll(Object.keys(rules))}.`;
      faults.push(invalidOption(`${owner} has no option ${quote(option)}.${cure}`));
    } else if (value === undefined) {
      if (rule.cycleCure) faults.push(importCycle(`\`${option}\` of ${owner}`, rule.cycleCure));
    } else if (!rule.isRequired && !rule.accepts(value)) {
      faults.push(invalidOption(`\`${option}\` of ${owner} must be ${rule.expected}.`));
    }
  }
  for (const option of requiredIn(rules)) {
    const { expected, accepts } = rules[option] as OptionRule;
    const value: unknown = options[option as keyof object];
    if (value !== undefined && accepts(value)) continue;
    faults.push(invalidOption(`${owner} needs ${expected} as \`${option}\`, but was given ${describe(value)}.`));
  }
  return faults;
}

/** Throws the first of the {@link optionFaults}. */
export function checkOptions(owner: string, options: unknown, rules: OptionRules): void {
  const fault = optionFaults(owner, options, rules)[0];
  if (fault) throw new DefinitionError(fault.code, fault.message);
}
