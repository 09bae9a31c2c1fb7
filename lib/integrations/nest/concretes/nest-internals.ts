// All that building concretes needs of Nest's private parts: its modules' records, its metadata keys and its request ids.

import { type CanActivate, Scope, type Type } from '@nestjs/common';
import { type ApplicationConfig, type ContextId, ModuleRef, type ModulesContainer } from '@nestjs/core';
import { REQUEST_CONTEXT_ID } from '@nestjs/core/router/request/request-constants.js';
import { dependenciesOf } from '../../../concrete/index.js';
import type { AnyClass } from '../../../support/index.js';

/** Nest's record of a module. */
export type Module = NonNullable<ReturnType<ModulesContainer['get']>>;

/** A provider as its module declares it. It can be read before Nest has built anything. */
export interface Provider {
  /** The same object for each reading of one provider. */
  readonly identity: object;
  readonly module: Module;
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

const TOKEN_KEYS = ['self:paramtypes', 'self:properties_metadata'];

/** The record of the module that a `ModuleRef` belongs to. */
export function moduleOf(modules: ModulesContainer, ref: ModuleRef): Module {
  return [...modules.values()].find((module) => refOf(module) === ref) as Module;
}

/** The `ModuleRef` of a module. */
export function refOf(module: Module): ModuleRef {
  return module.providers.get(ModuleRef)?.instance as ModuleRef;
}

/** The modules that the application started with. Any other was loaded lazily, and Nest calls no hook in it. */
export function eagerModulesOf(modules: ModulesContainer): Set<Module> {
  const eager = new Set([rootModuleOf(modules)]);
  for (const module of eager) for (const inner of module.imports) eager.add(inner);
  return eager;
}

/** Whether the module that a `ModuleRef` belongs to was loaded by `LazyModuleLoader`. */
export function isLazyModule(modules: ModulesContainer, ref: ModuleRef): boolean {
  return !eagerModulesOf(modules).has(moduleOf(modules, ref));
}

/** Has Nest call an object's hooks as it calls those of the root module's providers. */
export function addToRootModule(modules: ModulesContainer, hooks: object): void {
  rootModuleOf(modules).addProvider({ provide: Symbol('KindModule hooks'), useValue: hooks });
}

/** Sets how far from the root a module counts. Nest starts the farthest first, and since 11 destroys it last. */
export function setHookDistance(modules: ModulesContainer, target: AnyClass, distance: number): void {
  for (const module of modules.values()) if (module.metatype === target) module.distance = distance;
}

/** Has Nest pass over a provider's hooks, as it does an alias's, or call them again. */
export function skipHooksOf(module: Module, token: unknown, isSkipped: boolean): void {
  Object.assign(module.providers.get(token as string) ?? {}, { isAlias: isSkipped });
}

function rootModuleOf(modules: ModulesContainer): Module {
  // Nest's own core module comes first.
  return [...modules.values()][1] as Module;
}

/** The module that provides a token to another: that one itself, or one whose export it imports. */
export function providingModule(from: Module, token: unknown): Module | undefined {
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
export function providerOf(from: Module, token: unknown): Provider | undefined {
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
  const token = typeof asked === 'object' && asked !== null && 'token' in asked ? asked.token : asked;
  return (token as { forwardRef?: () => unknown } | undefined)?.forwardRef?.() ?? token;
}

/** Has Nest resolve these tokens as it would for a constructor of `target`, each in its own scope. */
export async function injectAsFor(
  module: Module,
  target: AnyClass,
  tokens: readonly unknown[],
  contextId: ContextId | undefined,
): Promise<unknown[]> {
  let injected: unknown[] = [];
  function StandIn(...args: unknown[]): void {
    injected = args;
  }
  // Nest's messages and its INQUIRER token then speak of the real class.
  Object.defineProperties(StandIn, { name: { value: target.name }, prototype: { value: target.prototype } });
  Reflect.defineMetadata('design:paramtypes', tokens, StandIn);
  for (const key of [...TOKEN_KEYS, 'optional:paramtypes']) Reflect.defineMetadata(key, [], StandIn);
  const { injector } = refOf(module) as unknown as { injector: object };
  if ('resolveComponentInstance' in injector)
    await createOnOldNest(injector as OldInjector, module, StandIn, contextId);
  else await refOf(module).create(StandIn as unknown as Type, contextId);
  return injected;
}

/** The injector of Nest 10 and of the first releases of 11. */
interface OldInjector {
  resolveComponentInstance: unknown;
  resolveConstructorParams(...args: unknown[]): Promise<void>;
}

/**
 * There, `ModuleRef.create` does not say who is asking, so a transient provider comes without its constructor having
 * run. At first it took no context either.
 */
function createOnOldNest(
  injector: OldInjector,
  module: Module,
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

/** Puts a guard ahead of all others. */
export function addFirstGuard(config: ApplicationConfig, guard: CanActivate): void {
  config.getGlobalGuards().unshift(guard);
}
