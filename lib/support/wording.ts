import { distance } from 'fastest-levenshtein';
import { classOf, isPlainObject } from './objects.js';

const LONGEST_QUOTE = 40;
const LONGEST_LIST = 12;

/** A class's name, for messages only. */
export function nameOf(target: unknown): string {
  const name: unknown = (target as { name?: unknown } | null | undefined)?.name;
  return typeof name === 'string' && name !== '' ? name : '(anonymous class)';
}

/** A tag, key or event from outside: escaped and cut short. */
export function quote(text: string): string {
  return JSON.stringify(text.length > LONGEST_QUOTE ? `${text.slice(0, LONGEST_QUOTE)}…` : text);
}

/** Names in quotes, cut short where there are many. */
export function quoteAll(names: readonly string[]): string {
  const shown = names.slice(0, LONGEST_LIST).map(quote).join(', ');
  return names.length > LONGEST_LIST ? `${shown} and ${names.length - LONGEST_LIST} more` : shown;
}

/** A tag as it is written before the colon in an object literal. */
export function asKey(tag: string): string {
  if (tag === '__proto__') return `["__proto__"]`;
  return /^[A-Za-z_$][\w$]*$/.test(tag) ? tag : JSON.stringify(tag);
}

/** ` Did you mean "paid"?`, or nothing where no candidate is close. */
export function didYouMean(wrong: string, candidates: Iterable<string>): string {
  const sought = wrong.slice(0, 4 * LONGEST_QUOTE).toLowerCase();
  let nearest: string | undefined;
  let least = Math.max(2, Math.floor(sought.length / 2)) + 1;
  for (const candidate of candidates) {
    const edits = distance(sought, candidate.toLowerCase());
    if (edits < least) [nearest, least] = [candidate, edits];
  }
  return nearest === undefined ? '' : ` Did you mean ${quote(nearest)}?`;
}

/** What sort of thing a value is. Never its content, since configs hold secrets. */
export function describe(value: unknown): string {
  if (value === null || value === undefined) return String(value);
  if (typeof value === 'function') return value.prototype ? `the class ${nameOf(value)}` : 'a function';
  if (typeof value !== 'object') return `a ${typeof value}`;
  if (Array.isArray(value)) return 'an array';
  if (isPlainObject(value)) return 'a plain object';
  return `an instance of ${nameOf(classOf(value))}`;
}
