import { DefinitionError, describe, optionRule, type OptionRules } from '../../support/index.js';

/** The size of the pool of pg and of postgres.js, unless they are told otherwise. */
export const USUAL_POOL_SIZE = 10;

/** Refuses a client that lacks a method by which an adapter knows it. */
export function checkClient(adapter: string, client: unknown, method: string, expected: string): void {
  if (typeof (client as Record<string, unknown> | null | undefined)?.[method] === 'function') return;
  throw new DefinitionError('OPTION_INVALID', `${adapter} needs ${expected} but was given ${describe(client)}.`);
}

/** The options of the adapters that cannot see their pool. */
export const POOL_RULES: OptionRules = { poolSize: optionRule.count, timeout: optionRule.count };
