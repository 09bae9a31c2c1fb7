import { isInstance } from '../registry/objects.js';
import { kindRecords, variantRecords } from '../registry/records.js';
import { shared } from '../registry/shared.js';
import type { VariantEntry } from '../registry/table.js';
import type { AnyClass } from '../registry/types.js';
import { nameOf } from '../registry/wording.js';
import { VARIANT } from './inject-variant.js';
import { captured, undeclaredConfig } from './problems.js';
import { failure, nameOfToken, nameOfVariant, type Trail } from './trail.js';

/** A variant that has each config class. */
export const configOwners = shared('config owners', () => new WeakMap<AnyClass, VariantEntry>());

/** Whether a token can only come from a value: it is `@InjectVariant()`, a config, a variant or a kind. */
export function isValuePart(token: unknown): boolean {
  const target = token as AnyClass;
  return token === VARIANT || configOwners.has(target) || variantRecords.has(target) || kindRecords.has(target);
}

/**
 * How to get the token at the end of a trail from the value being resolved, or `undefined` where it is an ordinary
 * dependency. Throws where it belongs to another value, or would outlive this one: a container would build it empty.
 */
export function valuePartReader(trail: Trail): ((value: object) => unknown) | undefined {
  const { entry, token } = trail;
  const reader = ownReader(trail);
  if (
    entry &&
    !entry.options.config &&
    Reflect.getMetadata('design:type', entry.variant.prototype, 'config') === token
  ) {
    throw undeclaredConfig(trail);
  }
  if (!reader && !isValuePart(trail.token)) return undefined;
  if (!reader) throw failure('RESOLVE_FOREIGN_CONFIG', trail, foreignProblem(trail));
  if (trail.singleton !== undefined) throw captured(trail);
  return reader;
}

function ownReader(trail: Trail): ((value: object) => unknown) | undefined {
  const { entry, token } = trail;
  if (!entry) return undefined;
  if (token === VARIANT || isOrExtends(entry.variant, token)) return (value) => value;
  const { config } = entry.options;
  if (!config || !isOrExtends(config, token)) return undefined;
  return (value) => {
    const own = (value as { config?: unknown }).config;
    if (own !== undefined && own !== null) return own;
    const problem = `the value has no config. Set its \`config\` field to a ${nameOf(config)}, or make it with decode().`;
    throw failure('RESOLVE_MISSING_CONFIG', trail, problem);
  };
}

function isOrExtends(target: AnyClass, token: unknown): boolean {
  return target === token || (typeof token === 'function' && isInstance(target.prototype, token));
}

function foreignProblem({ token, entry }: Trail): string {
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
