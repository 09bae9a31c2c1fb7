import 'reflect-metadata';
import { needsArguments } from '../model/index.js';
import { type AnyClass, isObject, lineage, perClass } from '../support/index.js';
import { type InversifyInjection, inversifyMetadataOf, type Qualifier } from './inversify-metadata.js';
import { VARIANT_TOKEN, variantParameters } from './inject-variant.js';
import { setUpMethodsOf } from './set-up.js';
import { TSYRINGE_TOKENS } from './suppliers/tsyringe-internals.js';

/** How a token is asked for. */
export interface TokenLookup {
  readonly optional: boolean;
  /** From tsyringe's `@injectAll` or Inversify's `@multiInject`. */
  readonly multiple: boolean;
  /** From Inversify's `@named`, `@tagged` or `@multiInject`. */
  readonly qualifier?: Qualifier;
}

/** What a constructor parameter or an injected property asks for. */
export interface Dependency extends TokenLookup {
  /** The parameter's position, or the property's key. */
  readonly slot: number | string | symbol;
  /** `undefined` where `gap` says why there is none. */
  readonly token: unknown;
  /** Why the token is unknown: no metadata was emitted, the type is not a class, or an import cycle left it `undefined`. */
  readonly gap: 'metadata' | 'type' | 'cycle' | undefined;
  /** From tsyringe's `@injectWithTransform`. */
  readonly transform: { readonly token: unknown; readonly args: readonly unknown[] } | undefined;
  /** Nest leaves a property as it is where its provider is `null`. Inversify assigns that too. */
  readonly skipsNull?: boolean;
}

/** What it takes to build a class, whether its decorators are tsyringe's, Nest's or Inversify's. */
interface Blueprint {
  readonly parameters: readonly Dependency[];
  readonly properties: readonly Dependency[];
  /** Whether a decorator names the token of any parameter or property. */
  readonly namesTokens: boolean;
  /** The methods that must be awaited before an instance is used. */
  readonly setUpMethods: readonly PropertyKey[];
  /** The methods to call as soon as an instance has its properties. */
  readonly postConstruct: readonly PropertyKey[];
  /** The methods to call before an instance's disposer. */
  readonly preDestroy: readonly PropertyKey[];
  readonly isNestProvider: boolean;
}

/** Nest's metadata keys, by their names in `@nestjs/common/constants`. The core may not import Nest to get them. */
export const NEST_KEYS = {
  SELF_DECLARED_DEPS_METADATA: 'self:paramtypes',
  OPTIONAL_DEPS_METADATA: 'optional:paramtypes',
  PROPERTY_DEPS_METADATA: 'self:properties_metadata',
  OPTIONAL_PROPERTY_DEPS_METADATA: 'optional:properties_metadata',
  INJECTABLE_WATERMARK: '__injectable__',
} as const;

const PARAMETER_TYPES = 'design:paramtypes';

/** What tsyringe records for a parameter with options. */
interface TokenDescriptor extends Partial<InversifyInjection> {
  readonly transform?: unknown;
  readonly transformArgs?: unknown[];
}

// What the compiler emits for interfaces, unions, primitives and the like. They say nothing of what to inject.
const VAGUE_TYPES = new Set<unknown>([Object, String, Number, Boolean, BigInt, Symbol, Array, Function, Promise]);

/** Reads a class's decorators, once. */
export const blueprintOf = perClass((target): Blueprint => {
  const owner = lineage(target).find(declaresParameters);
  const properties = injectedPropertiesOf(target);
  const { postConstruct, asyncPostConstruct, preDestroy } = inversifyMetadataOf(target);
  const setUpMethods = [...new Set([...asyncPostConstruct, ...setUpMethodsOf(target)])];
  return {
    parameters: injectedParametersOf(target, owner),
    properties,
    namesTokens: properties.length > 0 || (owner !== undefined && explicitTokensOf(owner).length > 0),
    setUpMethods,
    postConstruct: postConstruct.filter((key) => !setUpMethods.includes(key)),
    preDestroy,
    isNestProvider: Reflect.hasOwnMetadata(NEST_KEYS.INJECTABLE_WATERMARK, target),
  };
});

/** A class's injected parameters and properties. */
export function dependenciesOf(target: AnyClass): Dependency[] {
  const { parameters, properties } = blueprintOf(target);
  return [...parameters, ...properties];
}

function injectedParametersOf(target: AnyClass, owner: AnyClass | undefined): Dependency[] {
  if (!owner || (owner.length > 0 && !needsArguments(target))) return [];
  const types: unknown[] = Reflect.getOwnMetadata(PARAMETER_TYPES, owner) ?? [];
  const optional: number[] = Reflect.getOwnMetadata(NEST_KEYS.OPTIONAL_DEPS_METADATA, owner) ?? [];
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
  return target.length > 0 || Reflect.hasOwnMetadata(PARAMETER_TYPES, target) || explicitTokensOf(target).length > 0;
}

/** A sparse array: only some parameters name a token. */
function explicitTokensOf(owner: AnyClass): unknown[] {
  const tokens: unknown[] = Object.assign(
    [],
    inversifyMetadataOf(owner).parameters,
    Reflect.getOwnMetadata(TSYRINGE_TOKENS, owner),
  );
  const nestTokens: { index: number; param: unknown }[] =
    Reflect.getOwnMetadata(NEST_KEYS.SELF_DECLARED_DEPS_METADATA, owner) ?? [];
  // Nest copies a base class's list into its subclass's, though the subclass has a constructor of its own.
  const inherited: unknown[] =
    Reflect.getMetadata(NEST_KEYS.SELF_DECLARED_DEPS_METADATA, Object.getPrototypeOf(owner)) ?? [];
  for (const { index, param } of nestTokens.slice(inherited.length)) tokens[index] = param;
  for (const index of variantParameters.get(owner) ?? []) tokens[index] = VARIANT_TOKEN;
  return tokens;
}

function injectedPropertiesOf(target: AnyClass): Dependency[] {
  const properties: { key: string; type: unknown }[] =
    Reflect.getMetadata(NEST_KEYS.PROPERTY_DEPS_METADATA, target) ?? [];
  const optional: string[] = Reflect.getMetadata(NEST_KEYS.OPTIONAL_PROPERTY_DEPS_METADATA, target) ?? [];
  return [
    ...properties.map(({ key, type }) => ({ ...dependencyOn(type, key, optional.includes(key)), skipsNull: true })),
    ...[...inversifyMetadataOf(target).properties].map(([key, injection]) => dependencyOn(injection, key, false)),
  ];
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
    qualifier: descriptor.qualifier,
    transform: descriptor.transform ? { token: descriptor.transform, args: descriptor.transformArgs ?? [] } : undefined,
  };
}

function has<Key extends string>(value: unknown, key: Key): value is Record<Key, unknown> {
  return isObject(value) && key in value;
}
