import { isStorable } from '../model/index.js';
import { DecodeError, describe, didYouMean, isObject, type Issue } from '../support/index.js';

/** What `as` says about the moves that follow. */
export interface MoveDetails {
  /** Who moves the row. */
  actor?: string | undefined;
  /** Why. */
  note?: string | undefined;
  /** An idempotency key of up to 255 characters. On the same row, a repeat gives the first result and runs nothing. */
  key?: string | undefined;
}

const NAMES = ['actor', 'note', 'key'];
const LONGEST_KEY = 255;

/** Checks details, which often come straight from a request. Gives those that are set. */
export function checkedDetails(details: MoveDetails): MoveDetails {
  if (!isObject(details)) {
    const message = `as() needs an object such as { actor, note, key } but was given ${describe(details)}.`;
    throw new DecodeError('MOVE_DETAILS_INVALID', message, [{ path: [], code: 'isObject', message }]);
  }
  const given = Object.entries(details).filter(([, value]) => value !== undefined && value !== null);
  const issues = given.flatMap(([name, value]): Issue[] => {
    const problem = problemOf(name, value);
    return problem ? [{ path: [name], code: 'invalidDetail', message: `${name} ${problem}` }] : [];
  });
  if (issues.length === 0) return Object.fromEntries(given);
  const message = `as() cannot record these details: ${issues.map((issue) => issue.message).join(' ')}`;
  throw new DecodeError('MOVE_DETAILS_INVALID', message, issues);
}

function problemOf(name: string, value: unknown): string | undefined {
  if (!NAMES.includes(name)) return `is none of actor, note and key.${didYouMean(name, NAMES)}`;
  if (typeof value !== 'string') return `must be a string, but is ${describe(value)}.`;
  // PostgreSQL refuses the first, and would turn every lone surrogate into the same character.
  if (!isStorable(value)) return 'must not hold a NUL character or half of a surrogate pair.';
  if (name === 'key' && (value === '' || value.length > LONGEST_KEY))
    return `must have 1 to ${LONGEST_KEY} characters.`;
  return undefined;
}
