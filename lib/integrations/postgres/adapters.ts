import { DefinitionError, describe, didYouMean, quote } from '../../support/index.js';

/** The size of the pool of pg and of postgres.js, unless they are told otherwise. */
export const USUAL_POOL_SIZE = 10;

/** Refuses a client that lacks a method by which an adapter knows it. */
export function checkClient(adapter: string, client: unknown, method: string, expected: string): void {
  if (typeof (client as Record<string, unknown> | null | undefined)?.[method] === 'function') return;
  throw new DefinitionError('OPTION_INVALID', `${adapter} needs ${expected} but was given ${describe(client)}.`);
}

/** Refuses options that an adapter does not have. All that they do have are counts. */
export function checkCounts(adapter: string, options: object, allowed: readonly string[]): void {
  for (const [option, value] of Object.entries(options)) {
    if (!allowed.includes(option)) {
      throw new DefinitionError(
        'OPTION_INVALID',
        `${adapter} has no option ${quote(option)}.${didYouMean(option, allowed)}`,
      );
    }
    if (value !== undefined && !(Number.isSafeInteger(value) && value >= 1)) {
      throw new DefinitionError(
        'OPTION_INVALID',
        `The option \`${option}\` of ${adapter} must be a whole number of at least 1.`,
      );
    }
  }
}
