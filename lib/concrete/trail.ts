import { ResolveError } from '../registry/errors.js';
import type { VariantEntry } from '../registry/table.js';
import { nameOf, quote } from '../registry/wording.js';
import { VARIANT } from './inject-variant.js';

/** The way from what is being built down to one of its dependencies. */
export interface Trail {
  readonly token: unknown;
  readonly parent: Trail | undefined;
  /** The variant being resolved, if any. */
  readonly entry: VariantEntry | undefined;
  /** The nearest token on the way that outlives one value, and so may not see it. */
  readonly singleton: unknown;
  /** Whether the token came from `delay`, and so is built after its parent. */
  readonly delayed?: true;
}

/** The start of a trail. */
export function startTrail(token: unknown, entry?: VariantEntry): Trail {
  return { token, parent: undefined, entry, singleton: entry?.options.scope === 'singleton' ? token : undefined };
}

/** One step further down. */
export function extend(parent: Trail, token: unknown): Trail {
  return { token, parent, entry: parent.entry, singleton: parent.singleton };
}

/** Whether a token is on a trail. */
export function passes(trail: Trail | undefined, token: unknown): boolean {
  for (let at = trail; at; at = at.parent) if (at.token === token) return true;
  return false;
}

/** Whether the token at the end of a trail would have to be built before itself. */
export function loops(trail: Trail): boolean {
  for (let at = trail; at.parent && !at.delayed; at = at.parent) if (at.parent.token === trail.token) return true;
  return false;
}

/** A token, for messages. */
export function nameOfToken(token: unknown): string {
  if (token === VARIANT) return '@InjectVariant()';
  return typeof token === 'string' ? quote(token) : typeof token === 'symbol' ? String(token) : nameOf(token);
}

/** A variant with its kind and tag, for messages. */
export function nameOfVariant({ name, table, tag }: VariantEntry): string {
  return `${name} (${quote(tag)} of ${table.name})`;
}

/** An error that ends with the dependency path. */
export function failure(code: string, trail: Trail, problem: string, options?: { cause: unknown }): ResolveError {
  const path: string[] = [];
  for (let at: Trail | undefined = trail; at; at = at.parent) path.unshift(nameOfToken(at.token));
  const heading = trail.entry ? `${nameOfVariant(trail.entry)} cannot be resolved` : `${path[0]} cannot be built`;
  if (trail.entry) path.unshift(trail.entry.name);
  return new ResolveError(code, `${heading}: ${problem}\n  Path: ${path.join(' → ')}`, options);
}
