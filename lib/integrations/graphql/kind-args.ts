import type { PipeTransform } from '@nestjs/common';
import { Args } from '@nestjs/graphql';
import { type Handle, type KindTable, tableOf } from '../../registry/index.js';
import { DecodeError, formatPath, type Issue } from '../../support/index.js';
import { inputOf } from './input-types.js';
import { checkInputPeers } from './peers.js';
import { readOneOfInput } from './read-input.js';

/** The options of {@link KindArgs}. */
export interface KindArgsOptions {
  /** Takes a list of variants. */
  as?: 'array';
  /** Lets the argument be `null` or absent. Default: `false`. */
  nullable?: boolean;
  /** What the schema says about the argument. */
  description?: string;
}

/**
 * Declares an argument of a kind's `@oneOf` input, and decodes it into a validated variant.
 *
 * @param name - The argument's name in the schema.
 * @example `pay(@KindArgs('payment', Payments) payment: Of<typeof Payments>) {}`
 */
export function KindArgs(name: string, kind: Handle, { as, ...options }: KindArgsOptions = {}): ParameterDecorator {
  checkInputPeers('@KindArgs');
  const table = tableOf(kind, '@KindArgs');
  const type = as ? [inputOf(kind)] : inputOf(kind);
  const pipe: PipeTransform = { transform: (input) => decodeArgument(name, table, input) };
  // Nest records the options as they are, and `KindModule.forRoot` leaves an argument with this one alone.
  const recorded = { ...options, type: () => type, isDecoded: true };
  return (target, key, index) => {
    Args(name, recorded, pipe)(target, key, index);
    // Global pipes run first, and would take the input for the JSON of the parameter's class.
    const emitted: unknown[] | undefined = Reflect.getOwnMetadata('design:paramtypes', target, key as string);
    if (emitted) emitted[index] = Object;
  };
}

async function decodeArgument(name: string, table: KindTable, input: unknown): Promise<unknown> {
  if (input === null || input === undefined) return input;
  const isList = Array.isArray(input);
  const results = await Promise.all((isList ? input : [input]).map((member) => readOneOfInput(table, member).decode()));
  const values = results.flatMap((result) => (result.ok ? [result.value] : []));
  if (values.length === results.length) return isList ? values : values[0];
  const issues = results.flatMap((result, at): readonly Issue[] =>
    result.ok ? [] : result.issues.map((issue) => (isList ? { ...issue, path: [at, ...issue.path] } : issue)),
  );
  const [{ path, message }] = issues as [Issue];
  const problem = `The argument ${name} is not a valid ${table.name}, at ${formatPath([name, ...path])}: ${message}`;
  const error = new DecodeError('DECODE_INVALID', problem, issues);
  // GraphQL reports these even where no exception filter is installed.
  throw Object.assign(error, { extensions: { code: error.code, issues } });
}
