// The undocumented parts of Nest's injector that this package uses. `checkInjector` throws where one is gone.

import { type CanActivate, Scope, type Type } from '@nestjs/common';
import * as constants from '@nestjs/common/constants.js';
import { type ApplicationConfig, type ContextId, ModuleRef, ModulesContainer } from '@nestjs/core';
import { REQUEST_CONTEXT_ID } from '@nestjs/core/router/request/request-constants.js';
import { dependenciesOf, NEST_KEYS } from '../../../concrete/index.js';
import { type AnyClass, checkPeer, isObject } from '../../../support/index.js';
import { ENTRY_POINT, NEST_COMMON, NEST_CORE } from '../peers.js';

/** Nest's record of a module. */
export type ModuleRecord = NonNullable<ReturnType<ModulesContainer['get']>>;

/** A provider as its module declares it. It can be read before Nest has built anything. */
export interface ProviderInfo {
  /** The same object for each reading of one provider. */
  readonly identity: object;
  readonly module: ModuleRecord;
  /** The class that Nest constructs, where it is no factory, value or alias. */
  readonly useClass: AnyClass | undefined;
  readonly scope: Scope | undefined;
  readonly isDurable: boolean;
  /** The tokens that it asks for. */
  readonly needs: readonly unknown[];
  /** Whether it asks with `forwardRef`, so that Nest hands it out before it is built. */
  readonly usesForwardRef: boolean;
  /** A singleton's instance, once it is built. */
  instance(): unknown;
}

const MODULE_MEMBERS = [
  'providers',
  'controllers',
  'injectables',
  'imports',
  'exports',
  'metatype',
  'distance',
  'addProvider',
];
const WRAPPER_MEMBERS = [
  'token',
  'metatype',
  'instance',
  'inject',
  'scope',
  'durable',
  'isAlias',
  'isTransient',
  'isDependencyTreeStatic',
];

const TOKEN_KEYS = [constants.SELF_DECLARED_DEPS_METADATA, constants.PROPERTY_DEPS_METADATA];

/** Throws `PEER_UNSUPPORTED` where Nest lacks a part that is read here. Its own core module serves as the sample. */
function checkInjector(modules: ModulesContainer): void {
  const [core] = [...modules.values()] as [ModuleRecord];
  const wrappers = [...(core.providers?.values() ?? [])];
  const missing = [
    ...MODULE_MEMBERS.filter((key) => !(key in core)).map((key) => `Module.${key}`),
    ...WRAPPER_MEMBERS.filter((key) => !wrappers.some((it) => key in it)).map((key) => `InstanceWrapper.${key}`),
  ];
  if (!core.providers?.has(ModulesContainer)) missing.push('a core module ahead of the root module');
  if (!core.providers?.has(ModuleRef)) missing.push('a ModuleRef among the providers of a module');
  if (!REQUEST_CONTEXT_ID) missing.push('the symbol REQUEST_CONTEXT_ID');
  checkPeer(ENTRY_POINT, NEST_CORE, missing);
  const changed = Object.entries(NEST_KEYS).filter(([name, key]) => Reflect.get(constants, name) !== key);
  checkPeer(
    ENTRY_POINT,
    NEST_COMMON,
    changed.map(([name]) => name),
  );
}

/** The record of the module that a `ModuleRef` belongs to. */
export function moduleOf(modules: ModulesContainer, ref: ModuleRef): ModuleRecord {
  checkInjector(modules);
  return [...modules.values()].find((module) => refOf(module) === ref) as ModuleRecord;
}

/** The `ModuleRef` of a module. */
export function refOf(module: ModuleRecord): ModuleRef {
  return module.providers.get(ModuleRef)?.instance as ModuleRef;
}

/** The modules that the application started with. Any other was loaded lazily, and Nest calls no hook in it. */
export function eagerModulesOf(modules: ModulesContainer): Set<ModuleRecord> {
  const eager = new Set([rootModuleOf(modules)]);
  for (const module of eager) for (const inner of module.imports) eager.add(inner);
  return eager;
}

/** Whether the module that a `ModuleRef` belongs to was loaded by `LazyModuleLoader`. */
export function isLazyModule(modules: ModulesContainer, ref: ModuleRef): boolean {
  const module = moduleOf(modules, ref);
  return !eagerModulesOf(modules).has(module);
}

/** Has Nest call an object's hooks as it calls those of the root module's providers. */
export function addToRootModule(modules: ModulesContainer, hooks: object): void {
  rootModuleOf(modules).addProvider({ provide: Symbol('KindModule hooks'), useValue: hooks });
}

/** Sets a module's distance from the root, by which Nest orders hooks. The farthest starts first, and since 11 stops last. */
export function setHookDistance(modules: ModulesContainer, target: AnyClass, distance: number): void {
  checkInjector(modules);
  for (const module of modules.values()) if (module.metatype === target) module.distance = distance;
}

/** Turns a provider's lifecycle hooks off or on again, by marking it as an alias, whose hooks Nest skips. */
export function skipHooksOf(module: ModuleRecord, token: unknown, isSkipped: boolean): void {
  Object.assign(module.providers.get(token as string) ?? {}, { isAlias: isSkipped });
}

function rootModuleOf(modules: ModulesContainer): ModuleRecord {
  // Nest's own core module comes first.
  return [...modules.values()][1] as ModuleRecord;
}

/** The module that provides a token to another: that one itself, or one whose export it imports. */
export function providingModule(from: ModuleRecord, token: unknown): ModuleRecord | undefined {
  if (from.providers.has(token as string)) return from;
  // A set also visits what is added to it on the way, and each module only once.
  const candidates = new Set(from.imports);
  for (const module of candidates) {
    if (module.exports.has(token as string) && module.providers.has(token as string)) return module;
    for (const inner of module.imports) if (module.exports.has(inner.metatype)) candidates.add(inner);
  }
  return undefined;
}

/** The provider that a module gets for a token. */
export function providerOf(from: ModuleRecord, token: unknown): ProviderInfo | undefined {
  const module = providingModule(from, token);
  const wrapper = module?.providers.get(token as string);
  if (!module || !wrapper) return undefined;
  const useClass = !wrapper.inject && wrapper.metatype?.prototype ? (wrapper.metatype as AnyClass) : undefined;
  const named: { param?: unknown; type?: unknown }[] = useClass
    ? TOKEN_KEYS.flatMap((key) => Reflect.getMetadata(key, useClass) ?? [])
    : [];
  return {
    identity: wrapper,
    module,
    useClass,
    scope: wrapper.scope,
    isDurable: wrapper.durable === true,
    needs: (useClass ? dependenciesOf(useClass) : (wrapper.inject ?? [])).map(bareToken),
    usesForwardRef: named.some(({ param, type }) => 'forwardRef' in Object(param ?? type)),
    instance: () => wrapper.instance,
  };
}

function bareToken(asked: unknown): unknown {
  const token = isObject(asked) && 'token' in asked ? asked.token : asked;
  return (token as { forwardRef?: () => unknown } | undefined)?.forwardRef?.() ?? token;
}

/** Has Nest resolve these tokens as it would for a constructor of `target`, each in its own scope. */
export async function injectAsFor(
  module: ModuleRecord,
  target: AnyClass,
  tokens: readonly unknown[],
  contextId: ContextId | undefined,
): Promise<unknown[]> {
  let injected: unknown[] = [];
  // Nest constructs this in place of `target`, so that the planner can call the real constructor with the config too.
  function ArgumentCapture(...args: unknown[]): void {
    injected = args;
  }
  // Nest's messages and its INQUIRER token then speak of the real class.
  Object.defineProperties(ArgumentCapture, { name: { value: target.name }, prototype: { value: target.prototype } });
  Reflect.defineMetadata(constants.PARAMTYPES_METADATA, tokens, ArgumentCapture);
  for (const key of [...TOKEN_KEYS, constants.OPTIONAL_DEPS_METADATA]) Reflect.defineMetadata(key, [], ArgumentCapture);
  const { injector } = refOf(module) as unknown as { injector?: object };
  if (injector && 'resolveComponentInstance' in injector)
    await createOnOldNest(injector as OldInjector, module, ArgumentCapture, contextId);
  else await refOf(module).create(ArgumentCapture as unknown as Type, contextId);
  return injected;
}

/** The injector of Nest 10 and of the first releases of 11. */
interface OldInjector {
  resolveComponentInstance: unknown;
  resolveConstructorParams(...args: unknown[]): Promise<void>;
}

/**
 * `ModuleRef.create` for those versions. Theirs passes no inquirer, so it injects a transient provider whose constructor
 * has not run. In Nest 10.0 it also takes no context id.
 */
function createOnOldNest(
  injector: OldInjector,
  module: ModuleRecord,
  metatype: (...args: unknown[]) => void,
  contextId: ContextId | undefined,
): Promise<void> {
  const Wrapper = (module.providers.get(ModuleRef) as object).constructor as new (fields: object) => {
    setInstanceByContextId(contextId: ContextId, host: object): void;
  };
  const instance: unknown = Object.create(metatype.prototype as object);
  const scope = contextId ? Scope.REQUEST : Scope.DEFAULT;
  const asking = new Wrapper({ name: metatype.name, metatype, instance, scope, host: module });
  if (contextId) asking.setInstanceByContextId(contextId, { instance });
  const construct = (args: unknown[]): void => metatype(...args);
  return injector.resolveConstructorParams(asking, module, undefined, construct, contextId, asking);
}

/** The context that Nest, or {@link attachContextId}, has given a request. */
export function attachedContextId(request: unknown): ContextId | undefined {
  return (request as { [REQUEST_CONTEXT_ID]?: ContextId } | undefined)?.[REQUEST_CONTEXT_ID];
}

/** Makes Nest use this context for a request from now on. */
export function attachContextId(request: object, contextId: ContextId): void {
  if (!attachedContextId(request)) Object.defineProperty(request, REQUEST_CONTEXT_ID, { value: contextId });
}

/** Puts a guard ahead of all others. Nest's own methods only append, so this changes the list that it returns. */
export function addFirstGuard(config: ApplicationConfig, guard: CanActivate): void {
  config.getGlobalGuards().unshift(guard);
  if (config.getGlobalGuards()[0] !== guard)
    checkPeer(ENTRY_POINT, NEST_CORE, ['a list of global guards that can be changed']);
}
