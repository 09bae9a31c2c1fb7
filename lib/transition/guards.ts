import type { VariantEntry } from '../registry/index.js';
import { DefinitionError, describe, isThenable, quote } from '../support/index.js';
import type { StateEvent } from './graph.js';

/** `true` where all of an event's guards pass. Else the reason of the first that refuses, or `false` if it gave none. */
export function runGuards(
  state: object,
  from: VariantEntry,
  event: string,
  { guards }: StateEvent,
  context: unknown,
): boolean | string {
  for (const guard of guards) {
    const verdict = context === undefined ? guard(state) : guard(state, context);
    if (verdict === true) continue;
    if (!verdict) return false;
    if (typeof verdict === 'string') return verdict;
    throw invalidVerdict(from, event, verdict);
  }
  return true;
}

function invalidVerdict({ name }: VariantEntry, event: string, verdict: unknown): DefinitionError {
  const problem = isThenable(verdict)
    ? 'returned a promise. A guard reads only its state and the context: look up what it needs before the event, and put that in one of them'
    : `returned ${describe(verdict)}. Return true to allow the event, and false or a reason to refuse it`;
  return new DefinitionError('GUARD_INVALID', `The guard on ${quote(event)} of ${name} ${problem}.`);
}
