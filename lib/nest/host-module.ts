import { Inject, Injectable, type Type } from '@nestjs/common';
import { type ContextId, ModuleRef, ModulesContainer } from '@nestjs/core';
import { blueprintOf, KEYS } from '../concrete/blueprint.js';
import type { Container } from '../concrete/container.js';
import { append } from '../registry/records.js';
import { shared } from '../registry/shared.js';
import type { AnyClass } from '../registry/types.js';

type Module = NonNullable<ReturnType<ModulesContainer['get']>>;

/** What each registered concrete waits for. Nest cannot see that: it is known only once the variant is. */
const awaited = shared('awaited tokens', () => new WeakMap<object, unknown[]>());

/** The module that builds concretes: which providers it can see, and how to get them from Nest. */
@Injectable()
export class HostModule {
  /** The module's singleton providers, behind the interface that a handle's methods take. */
  readonly container: Container = {
    isRegistered: (token) => this.sees(token),
    resolve: (token) => refOf(providerOf(this.module, token) as Module).get(token, { strict: true }),
  };

  private found: Module | undefined;

  constructor(
    @Inject(ModuleRef) readonly ref: ModuleRef,
    @Inject(ModulesContainer) private readonly modules: ModulesContainer,
  ) {}

  /** Whether the module, or one that it imports, provides a token. */
  sees(token: unknown): boolean {
    return providerOf(this.module, token) !== undefined;
  }

  /** Has Nest resolve these tokens as it would for a constructor of `target`, each in its own scope. */
  async inject(target: AnyClass, tokens: readonly unknown[], contextId: ContextId | undefined): Promise<unknown[]> {
    if (tokens.length === 0) return [];
    let injected: unknown[] = [];
    function StandIn(...args: unknown[]): void {
      injected = args;
    }
    // Nest's messages and its INQUIRER token then speak of the real class.
    Object.defineProperties(StandIn, { name: { value: target.name }, prototype: { value: target.prototype } });
    Reflect.defineMetadata(KEYS.types, tokens, StandIn);
    for (const key of [KEYS.nestTokens, KEYS.nestOptional, KEYS.nestProperties])
      Reflect.defineMetadata(key, [], StandIn);
    await this.ref.create(StandIn as unknown as Type, contextId);
    return injected;
  }

  /** Notes that one of this module's providers waits for a token. Gives the cycle that this closes, if any. */
  waitFor(token: unknown, own: unknown): unknown[] | undefined {
    append(awaited, this.module.providers.get(own as string) as object, token);
    return this.pathBack(token, own);
  }

  /** The providers through which a token needs one of this module's own, where it does. */
  private pathBack(token: unknown, own: unknown, from = this.module, seen = new Set<object>()): unknown[] | undefined {
    const module = providerOf(from, token);
    const provider = module?.providers.get(token as string);
    if (!module || !provider || seen.has(provider)) return undefined;
    if (module === this.module && token === own) return [token];
    // Nest hands out such a provider before it is built, so nothing waits for it.
    if (usesForwardRef(provider.metatype)) return undefined;
    seen.add(provider);
    const declared = provider.inject?.map(bareToken) ?? tokensOf(provider.metatype);
    for (const needed of [...declared, ...(awaited.get(provider) ?? [])]) {
      const path = this.pathBack(needed, own, module, seen);
      if (path) return [token, ...path];
    }
    return undefined;
  }

  private get module(): Module {
    return (this.found ??= [...this.modules.values()].find((module) => refOf(module) === this.ref) as Module);
  }
}

function refOf(module: Module): ModuleRef {
  return module.providers.get(ModuleRef)?.instance as ModuleRef;
}

function providerOf(module: Module, token: unknown): Module | undefined {
  return module.providers.has(token as string) ? module : exporterAmong([...module.imports], token);
}

function exporterAmong(imports: Module[], token: unknown): Module | undefined {
  // A set also visits what is added to it on the way, and each module only once.
  const candidates = new Set(imports);
  for (const module of candidates) {
    if (module.exports.has(token as string) && module.providers.has(token as string)) return module;
    for (const inner of module.imports) if (module.exports.has(inner.metatype)) candidates.add(inner);
  }
  return undefined;
}

function bareToken(injected: unknown): unknown {
  return (injected as { token?: unknown } | undefined)?.token ?? injected;
}

function tokensOf(target: unknown): unknown[] {
  if (typeof target !== 'function') return [];
  const { parameters, properties } = blueprintOf(target as AnyClass);
  return [...parameters, ...properties].map(({ token }) => token);
}

function usesForwardRef(target: unknown): boolean {
  if (typeof target !== 'function') return false;
  const declared: { param?: unknown; type?: unknown }[] = [KEYS.nestTokens, KEYS.nestProperties].flatMap(
    (key) => Reflect.getMetadata(key, target) ?? [],
  );
  return declared.some(({ param, type }) => 'forwardRef' in Object(param ?? type));
}
