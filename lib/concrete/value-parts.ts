import { kindRecords, type VariantEntry, variantRecords } from '../registry/index.js';
import { type AnyClass, isInstance, nameOf, shared } from '../support/index.js';
import { dependenciesOf } from './blueprint.js';
import { type DependencyPath, errorAt, nameOfToken, nameOfVariant } from './dependency-path.js';
import { captured, undeclaredConfig } from './errors.js';
import { VARIANT_TOKEN } from './inject-variant.js';

/** For each config class, one variant that names it as its `config`. */
export const configOwners = shared('config owners', () => new WeakMap<AnyClass, VariantEntry>());

/** Whether a token can only come from a value: it is `@InjectVariant()`, a config, a variant or a kind. */
export function isValuePart(token: unknown): boolean {
  const target = token as AnyClass;
  return token === VARIANT_TOKEN || configOwners.has(target) || variantRecords.has(target) || kindRecords.has(target);
}

/** Whether a token is a value part, or a class that depends on one at any depth. */
export function needsValue(token: unknown, seen = new Set<unknown>()): boolean {
  if (isValuePart(token)) return true;
  if (typeof token !== 'function' || seen.has(token)) return false;
  seen.add(token);
  return dependenciesOf(token as AnyClass).some((dependency) => needsValue(dependency.token, seen));
}

/**
 * How to get the token at the end of a path from the value being resolved, or `undefined` where it is an ordinary
 * dependency. Throws where it belongs to another value, or would outlive this one: a container would build it empty.
 */
export function valuePartReader(path: DependencyPath): ((value: object) => unknown) | undefined {
  const { entry, token } = path;
  const reader = ownReader(path);
  if (
    entry &&
    !entry.options.config &&
    Reflect.getMetadata('design:type', entry.variant.prototype, 'config') === token
  ) {
    throw undeclaredConfig(path);
  }
  if (!reader && !isValuePart(path.token)) return undefined;
  if (!reader) throw errorAt('RESOLVE_FOREIGN_CONFIG', path, foreignProblem(path));
  if (path.sharedBy !== undefined) throw captured(path);
  return reader;
}

/** How to get the token at the end of a path from the value, where it is that value or its config. */
export function ownReader(path: DependencyPath): ((value: object) => unknown) | undefined {
  const { entry, token } = path;
  if (!entry) return undefined;
  if (token === VARIANT_TOKEN || isOrExtends(entry.variant, token)) return (value) => value;
  const { config } = entry.options;
  if (!config || !isOrExtends(config, token)) return undefined;
  return (value) => {
    const own = (value as { config?: unknown }).config;
    if (own !== undefined && own !== null) return own;
    const problem = `the value has no config. Set its \`config\` field to a ${nameOf(config)}, or make it with decode().`;
    throw errorAt('RESOLVE_MISSING_CONFIG', path, problem);
  };
}

function isOrExtends(target: AnyClass, token: unknown): boolean {
  return target === token || (typeof token === 'function' && isInstance(target.prototype, token));
}

function foreignProblem({ token, entry }: DependencyPath): string {
  const owner = configOwners.get(token as AnyClass);
  const what = owner ? `is the config of ${nameOfVariant(owner)}` : 'stands for a value of a kind';
  const own = entry?.options.config;
  const cure = !entry
    ? 'Ask for it in the concrete of that variant.'
    : own
      ? `Ask for ${nameOf(own)} or @InjectVariant() in its place.`
      : `Give ${entry.name} a \`config\` of its own, or ask for @InjectVariant().`;
  return `${nameOfToken(token)} ${what}, which is not the one being resolved. ${cure}`;
}
