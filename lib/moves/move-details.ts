import { isStorable } from '../model/index.js';
import { DecodeError, describe, didYouMean, isObject, isPlainObject, type Issue } from '../support/index.js';
import type { RowFilter } from './row-filter.js';
import type { OnWait } from './wait-reports.js';

/** What `as` says about the moves that follow. */
export interface MoveDetails<Context = unknown> {
  /** Who moves the row. */
  actor?: string | undefined;
  /** Why. */
  note?: string | undefined;
  /** An idempotency key of up to 255 characters. On the same row, a repeat gives the first result and runs nothing. */
  key?: string | undefined;
  /** Plain JSON about the caller, for guards, `prepare` and handlers. The move's jobs carry it. */
  context?: Context | undefined;
}

/** What a store's `as` and `where` calls have set. */
export interface CallOptions extends Omit<MoveDetails, 'context'> {
  /** @internal */
  contextJson?: string | undefined;
  /** @internal */
  filter?: RowFilter;
  /** @internal */
  onWait?: OnWait | undefined;
}

const NAMES = ['actor', 'note', 'key', 'context'];
const LONGEST_KEY = 255;
/** The limit on a context's nesting. It also stops the check on a cyclic object. */
const DEEPEST_CONTEXT = 32;

/** Checks the argument of `as`, which often comes straight from a request. Gives the details that are set. */
export function parseDetails(details: MoveDetails): CallOptions {
  if (!isObject(details)) {
    const message = `as() needs an object such as { actor, note, key } but was given ${describe(details)}.`;
    throw new DecodeError('MOVE_DETAILS_INVALID', message, [{ path: [], code: 'isObject', message }]);
  }
  // `context: null` is kept: to guards, no context at all means that a timeout sent the event.
  const given = Object.entries(details).filter(
    ([name, value]) => value !== undefined && (value !== null || name === 'context'),
  );
  const issues = given.flatMap(([name, value]): Issue[] => {
    const problem = problemOf(name, value);
    return problem ? [{ path: [name], code: 'invalidDetail', message: `${name} ${problem}` }] : [];
  });
  if (issues.length === 0) {
    const { context, ...texts }: MoveDetails = Object.fromEntries(given);
    return context === undefined ? texts : { ...texts, contextJson: JSON.stringify(context) };
  }
  const message = `as() cannot record these details: ${issues.map((issue) => issue.message).join(' ')}`;
  throw new DecodeError('MOVE_DETAILS_INVALID', message, issues);
}

function problemOf(name: string, value: unknown): string | undefined {
  if (!NAMES.includes(name)) return `is none of actor, note, key and context.${didYouMean(name, NAMES)}`;
  if (name === 'context') return contextProblemOf(value, []);
  if (typeof value !== 'string') return `must be a string, but is ${describe(value)}.`;
  // PostgreSQL refuses NUL, and would turn every lone surrogate into the same character.
  if (!isStorable(value)) return 'must not hold a NUL character or half of a surrogate pair.';
  if (name === 'key' && (value === '' || value.length > LONGEST_KEY))
    return `must have 1 to ${LONGEST_KEY} characters.`;
  return undefined;
}

/** A worker gets the context as JSON, and must see what the guards saw. */
function contextProblemOf(value: unknown, path: readonly (string | number)[]): string | undefined {
  if (value === null || typeof value === 'string' || typeof value === 'boolean' || Number.isFinite(value))
    return undefined;
  if (!Array.isArray(value) && !isPlainObject(value)) {
    const place = path.length > 0 ? `has ${describe(value)} at ${path.join('.')}` : `is ${describe(value)}`;
    return `must be plain JSON, but ${place}. Copy what guards need into a plain object.`;
  }
  if (path.length >= DEEPEST_CONTEXT) return `must be plain JSON of at most ${DEEPEST_CONTEXT} levels, with no cycle.`;
  const members = Array.isArray(value)
    ? value.entries()
    : Object.entries(value).filter(([, member]) => member !== undefined);
  for (const [key, member] of members) {
    const problem = contextProblemOf(member, [...path, key]);
    if (problem) return problem;
  }
  return undefined;
}
