import type { VariantEntry } from '../registry/index.js';
import { nameOf, quote, ResolveError } from '../support/index.js';
import { VARIANT_TOKEN } from './inject-variant.js';

/** The chain of tokens from what is being built to one of its dependencies, linked from the last to the first. */
export interface DependencyPath {
  readonly token: unknown;
  readonly parent: DependencyPath | undefined;
  /** The variant being resolved, if any. */
  readonly entry: VariantEntry | undefined;
  /** The nearest token on the way that all values share, such as a singleton. Nothing below it may inject the value. */
  readonly sharedBy: unknown;
  /** Whether the token came from `delay`, and so is built after its parent. */
  readonly delayed?: true;
}

export function startPath(token: unknown, entry?: VariantEntry): DependencyPath {
  return { token, parent: undefined, entry, sharedBy: entry?.options.scope === 'singleton' ? token : undefined };
}

/** The path to one of the last token's dependencies. */
export function extend(parent: DependencyPath, token: unknown): DependencyPath {
  return { token, parent, entry: parent.entry, sharedBy: parent.sharedBy };
}

/** The same path, with its last token marked as shared by all values. */
export function asShared(path: DependencyPath): DependencyPath {
  return { ...path, sharedBy: path.token };
}

/** The path to the class that a token is bound to, which may be the token itself. */
export function boundTo(path: DependencyPath, target: unknown): DependencyPath {
  return target === path.token ? path : extend(path, target);
}

export function isOnPath(path: DependencyPath | undefined, token: unknown): boolean {
  for (let at = path; at; at = at.parent) if (at.token === token) return true;
  return false;
}

/** Whether the token at the end of a path would have to be built before itself. */
export function isCircular(path: DependencyPath): boolean {
  for (let at = path; at.parent && !at.delayed; at = at.parent) if (at.parent.token === path.token) return true;
  return false;
}

/** A token, for messages. */
export function nameOfToken(token: unknown): string {
  if (token === VARIANT_TOKEN) return '@InjectVariant()';
  return typeof token === 'string' ? quote(token) : typeof token === 'symbol' ? String(token) : nameOf(token);
}

/** A variant with its kind and tag, for messages. */
export function nameOfVariant({ name, table, tag }: VariantEntry): string {
  return `${name} (${quote(tag)} of ${table.name})`;
}

/** An error that ends with the dependency path. */
export function errorAt(
  code: string,
  path: DependencyPath,
  problem: string,
  options?: { cause: unknown },
): ResolveError {
  const names: string[] = [];
  for (let at: DependencyPath | undefined = path; at; at = at.parent) names.unshift(nameOfToken(at.token));
  const heading = path.entry ? `${nameOfVariant(path.entry)} cannot be resolved` : `${names[0]} cannot be built`;
  if (path.entry) names.unshift(path.entry.name);
  return new ResolveError(code, `${heading}: ${problem}\n  Path: ${names.join(' → ')}`, options);
}
