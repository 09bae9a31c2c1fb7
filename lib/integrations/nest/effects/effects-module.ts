import {
  Global,
  Inject,
  Module,
  type OnApplicationBootstrap,
  type OnApplicationShutdown,
  type OnModuleDestroy,
  type OnModuleInit,
} from '@nestjs/common';
import { ModulesContainer } from '@nestjs/core';
import { effectKindOf, type JobRunner, type Machine, watchEffects } from '../../../moves/index.js';
import type { AnyClass } from '../../../support/index.js';
import { EarlyShutdown, EarlyShutdownModule } from '../concretes/early-shutdown.js';
import { type Module as NestModule, setHookDistance } from '../concretes/nest-internals.js';
import { pairUp, type Survey, survey } from './discover.js';

/** Gives each store its handlers, and keeps the job runners that the stores have. */
class Stores implements OnModuleInit, OnApplicationShutdown {
  readonly runners = new Set<JobRunner>();
  private readonly releases = [watchEffects((machine) => this.effectsOf(machine))];
  private modulesAtStart: ReadonlySet<NestModule> = new Set();
  private foundAtStart: Survey = survey([]);

  constructor(@Inject(ModulesContainer) private readonly modules: ModulesContainer) {
    // Where Nest 11 puts a global module by itself.
    setHookDistance(modules, StoresModule, Number.MAX_VALUE);
  }

  async onModuleInit(): Promise<void> {
    this.modulesAtStart = new Set(this.modules.values());
    this.foundAtStart = survey(this.modulesAtStart);
    for (const [machine, providers] of pairUp(this.foundAtStart)) {
      this.releases.push(machine.adopt(providers));
      if (providers.length > 0) machine.checkCanMove();
      if (machine.options.jobs) this.runners.add(machine.options.jobs);
    }
    for (const runner of this.runners) await runner.install();
  }

  onApplicationShutdown(): void {
    for (const release of this.releases) release();
  }

  /** Nest calls no hook for a module that it loads lazily, so only a move can notice one. */
  private effectsOf(machine: Machine): AnyClass[] {
    if (this.modules.size === this.modulesAtStart.size) return [];
    const later = [...this.modules.values()].filter((module) => !this.modulesAtStart.has(module));
    const surveys = [this.foundAtStart, survey(later)];
    if (!surveys.some(({ machines }) => machines.has(machine))) return [];
    const targets = surveys.flatMap(({ providers }) => [...providers.keys()]);
    return targets.filter((target) => effectKindOf(target) === machine.kind);
  }
}

/** It is initialised first, so the stores are ready for the `onModuleInit` of other providers. */
@Global()
@Module({ providers: [Stores], exports: [Stores] })
class StoresModule {}

/**
 * Finds the providers that are stores or have `@Effects`, and connects them by kind. It starts the stores' job runners
 * with the application, and at shutdown waits for the work in hand. `KindModule.forRoot()` imports it.
 */
@Module({ imports: [StoresModule, EarlyShutdownModule] })
export class EffectsModule implements OnApplicationBootstrap, OnModuleDestroy {
  private readonly runners: ReadonlySet<JobRunner>;
  private readonly withdraw: () => void;

  /** Nest calls this. */
  constructor(
    @Inject(Stores) stores: { readonly runners: ReadonlySet<JobRunner> },
    @Inject(ModulesContainer) modules: ModulesContainer,
    @Inject(EarlyShutdown) early: EarlyShutdown,
  ) {
    this.runners = stores.runners;
    // Handlers may use any provider, so work begins last and ends first.
    setHookDistance(modules, EffectsModule, -1);
    this.withdraw = early.add('jobs', () => this.onModuleDestroy());
  }

  /** Nest calls this. */
  async onApplicationBootstrap(): Promise<void> {
    for (const runner of this.runners) await runner.start();
  }

  /** Nest calls this. It is the first of its hooks for shutdown, so the database is still open. */
  async onModuleDestroy(): Promise<void> {
    this.withdraw();
    await Promise.all([...this.runners].map((runner) => runner.stop()));
  }
}
