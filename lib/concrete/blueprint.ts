import 'reflect-metadata';
import { needsArguments } from '../registry/construct.js';
import { lineage } from '../registry/objects.js';
import { perClass } from '../registry/per-class.js';
import type { AnyClass } from '../registry/types.js';
import { VARIANT, variantParameters } from './inject-variant.js';
import { setUpMethodsOf } from './set-up.js';

/** What a constructor parameter or an injected property asks for. */
export interface Dependency {
  /** The parameter's position, or the property's key. */
  readonly slot: number | string | symbol;
  /** `undefined` where `gap` says why there is none. */
  readonly token: unknown;
  /** No metadata was emitted; the type is not a class; or the class had not loaded. */
  readonly gap: 'metadata' | 'type' | 'cycle' | undefined;
  readonly optional: boolean;
  /** From tsyringe's `@injectAll`. */
  readonly multiple: boolean;
  /** From tsyringe's `@injectWithTransform`. */
  readonly transform: { readonly token: unknown; readonly args: readonly unknown[] } | undefined;
}

/** What it takes to build a class, whether its decorators are tsyringe's or Nest's. */
export interface Blueprint {
  readonly parameters: readonly Dependency[];
  readonly properties: readonly Dependency[];
  readonly needsSetUp: boolean;
  readonly isNestProvider: boolean;
}

/** The metadata keys of the compiler, tsyringe and Nest. The core may not import Nest to get them. */
export const KEYS = {
  types: 'design:paramtypes',
  tsyringeTokens: 'injectionTokens',
  nestTokens: 'self:paramtypes',
  nestOptional: 'optional:paramtypes',
  nestProperties: 'self:properties_metadata',
  nestOptionalProperties: 'optional:properties_metadata',
  nestProvider: '__injectable__',
} as const;

interface TokenDescriptor {
  readonly token?: unknown;
  readonly isOptional?: boolean;
  readonly multiple?: boolean;
  readonly transform?: unknown;
  readonly transformArgs?: unknown[];
}

// What the compiler emits for interfaces, unions, primitives and the like. They say nothing of what to inject.
const VAGUE_TYPES = new Set<unknown>([Object, String, Number, Boolean, BigInt, Symbol, Array, Function, Promise]);

/** Reads a class's decorators, once. */
export const blueprintOf = perClass((target): Blueprint => ({
  parameters: parametersOf(target),
  properties: propertiesOf(target),
  needsSetUp: setUpMethodsOf(target).length > 0,
  isNestProvider: Reflect.hasOwnMetadata(KEYS.nestProvider, target),
}));

function parametersOf(target: AnyClass): Dependency[] {
  const owner = lineage(target).find(declaresParameters);
  if (!owner || (owner.length > 0 && !needsArguments(target))) return [];
  const types: unknown[] = Reflect.getOwnMetadata(KEYS.types, owner) ?? [];
  const optional: number[] = Reflect.getOwnMetadata(KEYS.nestOptional, owner) ?? [];
  const tokens = explicitTokensOf(owner);
  return Array.from({ length: Math.max(owner.length, types.length, tokens.length) }, (_, index) => {
    if (index in tokens) return dependencyOn(tokens[index], index, optional.includes(index));
    const type = types[index];
    if (type !== undefined && !VAGUE_TYPES.has(type)) return dependencyOn(type, index, optional.includes(index));
    const hasDefault = index >= owner.length;
    const gap = type !== undefined ? 'type' : index in types ? 'cycle' : 'metadata';
    return { ...dependencyOn(undefined, index, hasDefault || optional.includes(index)), gap };
  });
}

function declaresParameters(target: AnyClass): boolean {
  return target.length > 0 || Reflect.hasOwnMetadata(KEYS.types, target) || explicitTokensOf(target).length > 0;
}

/** A sparse array: only some parameters name a token. */
function explicitTokensOf(owner: AnyClass): unknown[] {
  const tokens: unknown[] = Object.assign([], Reflect.getOwnMetadata(KEYS.tsyringeTokens, owner));
  const nestTokens: { index: number; param: unknown }[] = Reflect.getOwnMetadata(KEYS.nestTokens, owner) ?? [];
  // Nest copies a base class's list into its subclass's, though the subclass has a constructor of its own.
  const inherited: unknown[] = Reflect.getMetadata(KEYS.nestTokens, Object.getPrototypeOf(owner)) ?? [];
  for (const { index, param } of nestTokens.slice(inherited.length)) tokens[index] = param;
  for (const index of variantParameters.get(owner) ?? []) tokens[index] = VARIANT;
  return tokens;
}

function propertiesOf(target: AnyClass): Dependency[] {
  const properties: { key: string; type: unknown }[] = Reflect.getMetadata(KEYS.nestProperties, target) ?? [];
  const optional: string[] = Reflect.getMetadata(KEYS.nestOptionalProperties, target) ?? [];
  return properties.map(({ key, type }) => dependencyOn(type, key, optional.includes(key)));
}

function dependencyOn(named: unknown, slot: Dependency['slot'], optional: boolean): Dependency {
  const descriptor: TokenDescriptor = has(named, 'token') ? named : { token: named };
  const token = has(descriptor.token, 'forwardRef')
    ? (descriptor.token.forwardRef as () => unknown)()
    : descriptor.token;
  return {
    slot,
    token,
    gap: token === undefined ? 'cycle' : undefined,
    optional: optional || descriptor.isOptional === true,
    multiple: descriptor.multiple === true,
    transform: descriptor.transform ? { token: descriptor.transform, args: descriptor.transformArgs ?? [] } : undefined,
  };
}

function has<Key extends string>(value: unknown, key: Key): value is Record<Key, unknown> {
  return typeof value === 'object' && value !== null && key in value;
}
