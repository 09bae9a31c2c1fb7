import { checkOptions, choiceOf, type OptionRule, optionRule } from '../support/index.js';

/** The options of `encode`. */
export interface EncodeOptions {
  /** Selects the decorators that have `groups`, as class-transformer and class-validator do. */
  groups?: readonly string[];
}

/**
 * The options of `decode` and its twins.
 *
 * There is none for `version`, `excludePrefixes`, `skipMissingProperties`, `stopAtFirstError` or `strictGroups`, and
 * issues have no `context`. Nest's `KindPipe` supports all of these.
 */
export interface DecodeOptions extends EncodeOptions {
  /** Overrides the `unknownKeys` of every kind in the input. A `fallback` variant keeps its keys regardless. */
  unknownKeys?: 'keep' | 'strip' | 'reject';
  /**
   * Reads numbers, booleans and dates from text, as in environment variables and query strings. Default: `false`.
   *
   * A field's `@Type` says what the text becomes, or else its validators, or else its emitted type. A field with a
   * `@Transform` and no `@Type` gets the text. A number is decimal, and an integer may not lose digits. A boolean is
   * `true`, `false`, `1` or `0`. A date is ISO 8601. One string counts as an array of one, and `"2"` matches the tag
   * `2`.
   */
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
  /**
   * The dialect. Default: `draft-2020-12`.
   *
   * The definitions are under `$defs`, under `definitions` for `draft-07`, and under `components.schemas` for
   * `openapi-3.0`. OpenAPI 3.0 has no type for `null`, so it gets `nullable: true`, and `null` alone is `{ type:
   * 'string', nullable: true, enum: [null] }`. It has no tuples either, so a tuple is a list of any of its members.
   */
  target?: 'draft-2020-12' | 'draft-07' | 'openapi-3.0';
  /** Whether to describe what `decode` takes, what `encode` gives or what `patch` takes. Default: `input`. */
  side?: 'input' | 'output' | 'patch';
}

const limit: OptionRule = {
  expected: 'a number of at least 1',
  accepts: (value) => typeof value === 'number' && value >= 1,
};

const RULES: Record<keyof (ParseOptions & JsonSchemaOptions), OptionRule> = {
  groups: optionRule.texts,
  unknownKeys: choiceOf('keep', 'strip', 'reject'),
  coerce: optionRule.flag,
  maxDepth: limit,
  maxIssues: limit,
  maxBytes: limit,
  target: choiceOf('draft-2020-12', 'draft-07', 'openapi-3.0'),
  side: choiceOf('input', 'output', 'patch'),
};

/** The options of a call that was given none. */
export const NO_OPTIONS: ParseOptions & JsonSchemaOptions = Object.freeze({});

/** Checks a call's options. Anything but an object counts as none, since `inputs.map(decode)` passes an index. */
export function callOptionsOf(options: unknown): ParseOptions & JsonSchemaOptions {
  if (typeof options !== 'object' || options === null) return NO_OPTIONS;
  checkOptions('This call', options, RULES);
  return options;
}
