import { Inject, Injectable, Scope } from '@nestjs/common';
import { ModuleRef, ModulesContainer } from '@nestjs/core';
import {
  CHECK_PROVIDER,
  type Container,
  type DependencyPath,
  extend,
  mayBeConfig,
  refuseEmptyProvider,
} from '../../../concrete/index.js';
import { append, shared } from '../../../support/index.js';
import {
  addToRootModule,
  eagerModulesOf,
  isLazyModule,
  moduleOf,
  type ModuleRecord,
  type ProviderInfo,
  providerOf,
  providingModule,
  refOf,
} from './nest-internals.js';

/** A provider that a token needs, or is, with the tokens that lead to it. */
export interface ReachedProvider {
  readonly provider: ProviderInfo;
  readonly tokens: readonly unknown[];
}

/** The tokens that each `KindModule.register` provider waits for. Nest cannot see them, since they depend on the variant. */
const awaitedTokens = shared('awaited tokens', () => new WeakMap<object, unknown[]>());

/** The module that builds concretes, and what it can tell of its providers without building them. */
@Injectable()
export class HostModule {
  /** The module's singleton providers, behind the interface that a handle's methods take. */
  readonly container: Container;

  /** @internal Nest's record of the module. */
  readonly module: ModuleRecord;

  private readonly scopedOrConfigs = new Map<unknown, ReachedProvider[]>();

  constructor(
    @Inject(ModuleRef) readonly ref: ModuleRef,
    @Inject(ModulesContainer) private readonly modules: ModulesContainer,
  ) {
    this.module = moduleOf(modules, ref);
    const container = {
      isRegistered: (token: unknown) => this.sees(token),
      resolve: (token: unknown) =>
        refOf(providingModule(this.module, token) as ModuleRecord).get(token as string, { strict: true }),
      [CHECK_PROVIDER]: (path: DependencyPath) => this.refuseEmptyConfig(path),
    };
    this.container = container;
  }

  /** Whether the module was loaded by `LazyModuleLoader`, so that Nest calls none of its hooks. */
  get isLazy(): boolean {
    return isLazyModule(this.modules, this.ref);
  }

  /** For a lazy module: has Nest call these hooks all the same. */
  addShutdownHooks(hooks: { onModuleDestroy(): unknown; onApplicationShutdown?(): unknown }): void {
    addToRootModule(this.modules, hooks);
  }

  /** The `ModuleRef` of a module that the application started with, and that has this provider of its own. */
  eagerRefWith(token: unknown): ModuleRef | undefined {
    const module = [...eagerModulesOf(this.modules)].find((module) => providingModule(module, token) === module);
    return module && refOf(module);
  }

  /** Whether the module, or one that it imports, provides a token. */
  sees(token: unknown): boolean {
    return providingModule(this.module, token) !== undefined;
  }

  /** The request-scoped providers that a token is or needs. */
  requestScopedBelow(token: unknown): ReachedProvider[] {
    return this.scopedOrConfigsBelow(token).filter(({ provider }) => provider.scope === Scope.REQUEST);
  }

  /** Throws where the provider at the end of a path is, or needs, a config that Nest has constructed empty. */
  refuseEmptyConfig(path: DependencyPath): void {
    for (const { provider, tokens } of this.scopedOrConfigsBelow(path.token)) {
      const { useClass, scope } = provider;
      // A request-scoped one is there for a guard or a middleware to fill.
      if (!useClass || (scope === Scope.REQUEST && useClass !== path.entry?.options.config)) continue;
      refuseEmptyProvider(tokens.slice(1).reduce(extend, path), useClass, provider.instance());
    }
  }

  /** Notes that one of this module's providers waits for a token. Gives the cycle that this closes, if any. */
  waitFor(token: unknown, own: unknown): readonly unknown[] | undefined {
    const waiting = (providerOf(this.module, own) as ProviderInfo).identity;
    append(awaitedTokens, waiting, token);
    // Nest hands out a provider that uses forwardRef before it is built, so nothing waits for it.
    const waitsFor = ({ identity, needs, usesForwardRef }: ProviderInfo): readonly unknown[] =>
      usesForwardRef ? [] : [...needs, ...(awaitedTokens.get(identity) ?? [])];
    return this.reach(token, waitsFor).find(({ provider }) => provider.identity === waiting)?.tokens;
  }

  /** The providers that a token is or needs, and that are request-scoped or may be configs. Cached by token. */
  private scopedOrConfigsBelow(token: unknown): ReachedProvider[] {
    let found = this.scopedOrConfigs.get(token);
    if (found) return found;
    found = this.reach(token, ({ needs }) => needs).filter(
      ({ provider: { scope, useClass } }) => scope === Scope.REQUEST || (useClass && mayBeConfig(useClass)),
    );
    this.scopedOrConfigs.set(token, found);
    return found;
  }

  private reach(token: unknown, next: (provider: ProviderInfo) => readonly unknown[]): ReachedProvider[] {
    const reached = new Map<object, ReachedProvider>();
    const visit = (from: ModuleRecord, tokens: readonly unknown[]): void => {
      const provider = providerOf(from, tokens.at(-1));
      if (!provider || reached.has(provider.identity)) return;
      reached.set(provider.identity, { provider, tokens });
      for (const needed of next(provider)) visit(provider.module, [...tokens, needed]);
    };
    visit(this.module, [token]);
    return [...reached.values()];
  }
}
