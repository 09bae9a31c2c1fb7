import { DefinitionError, didYouMean, quote } from '../support/index.js';

/** The options of `encode`. */
export interface EncodeOptions {
  /** Selects the decorators that have `groups`, as class-transformer and class-validator do. */
  groups?: readonly string[];
}

/** The options of `decode` and its twins. */
export interface DecodeOptions extends EncodeOptions {
  /** Overrides the `unknownKeys` of every kind in the input. A `fallback` variant keeps its keys regardless. */
  unknownKeys?: 'keep' | 'strip' | 'reject';
  /** Reads numbers, booleans and dates from text, as in environment variables and query strings. Default: `false`. */
  coerce?: boolean;
  /** How deeply objects and arrays may nest. Default: 512. */
  maxDepth?: number;
  /** How many issues are collected before the call gives up. Default: 100. */
  maxIssues?: number;
}

/** The options of `parse`. */
export interface ParseOptions extends DecodeOptions {
  /** The size of the largest input, in bytes. Text counts as UTF-8. Default: 256 MiB. */
  maxBytes?: number;
}

/** The options of `jsonSchema`. */
export interface JsonSchemaOptions extends Pick<DecodeOptions, 'groups' | 'unknownKeys'> {
  /** The dialect. Default: `draft-2020-12`. */
  target?: 'draft-2020-12' | 'draft-07' | 'openapi-3.0';
  /** Whether to describe what `decode` takes, what `encode` gives or what `patch` takes. Default: `input`. */
  side?: 'input' | 'output' | 'patch';
}

type Demand = readonly [expected: string, accepts: (value: unknown) => boolean];

const limit: Demand = ['a number of at least 1', (value) => typeof value === 'number' && value >= 1];

function choice(...choices: string[]): Demand {
  return [`one of "${choices.join('", "')}"`, (value) => choices.includes(value as string)];
}

const demands = new Map<string, Demand>([
  ['groups', ['an array of strings', (value) => Array.isArray(value) && value.every((g) => typeof g === 'string')]],
  ['unknownKeys', choice('keep', 'strip', 'reject')],
  ['coerce', ['true or false', (value) => typeof value === 'boolean']],
  ['maxDepth', limit],
  ['maxIssues', limit],
  ['maxBytes', limit],
  ['target', choice('draft-2020-12', 'draft-07', 'openapi-3.0')],
  ['side', choice('input', 'output', 'patch')],
]);

/** Stands for a call without options. */
export const NO_OPTIONS: ParseOptions & JsonSchemaOptions = Object.freeze({});

/** Checks a call's options. Anything but an object counts as none, since `inputs.map(decode)` passes an index. */
export function checkOptions(options: unknown): ParseOptions & JsonSchemaOptions {
  if (typeof options !== 'object' || options === null) return NO_OPTIONS;
  for (const option of Object.keys(options)) {
    const demand = demands.get(option);
    const value: unknown = options[option as keyof object];
    if (!demand) {
      const cure = didYouMean(option, demands.keys());
      throw new DefinitionError('OPTION_INVALID', `There is no option ${quote(option)}.${cure}`);
    }
    if (value !== undefined && !demand[1](value)) {
      throw new DefinitionError('OPTION_INVALID', `The option \`${option}\` must be ${demand[0]}.`);
    }
  }
  return options;
}
