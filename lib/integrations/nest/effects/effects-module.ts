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
import { type ModuleRecord, setHookDistance } from '../concretes/nest-internals.js';
import { type Discovered, discoverEffects, effectsByMachine } from './discover.js';

/** Gives each store its handlers, and keeps the job runners that the stores have. */
class Stores implements OnModuleInit, OnApplicationShutdown {
  readonly runners = new Set<JobRunner>();
  private readonly releases = [watchEffects((machine) => this.effectsOf(machine))];
  private modulesAtStart: ReadonlySet<ModuleRecord> = new Set();
  private foundAtStart: Discovered = discoverEffects([]);

  constructor(@Inject(ModulesContainer) private readonly modules: ModulesContainer) {
    // Nest 11 initialises global modules first. This does the same on Nest 10.
    setHookDistance(modules, StoresModule, Number.MAX_VALUE);
  }

  async onModuleInit(): Promise<void> {
    this.modulesAtStart = new Set(this.modules.values());
    this.foundAtStart = discoverEffects(this.modulesAtStart);
    for (const [machine, providers] of effectsByMachine(this.foundAtStart)) {
      this.releases.push(machine.adopt(providers));
      if (providers.length > 0) machine.checkCanMove();
      if (machine.options.jobs) this.runners.add(machine.options.jobs);
    }
    for (const runner of this.runners) await runner.install();
  }

  onApplicationShutdown(): void {
    for (const release of this.releases) release();
  }

  /** Nest calls no hook for a module that it loads lazily, so each move checks for `@Effects` in such modules. */
  private effectsOf(machine: Machine): AnyClass[] {
    if (this.modules.size === this.modulesAtStart.size) return [];
    const later = [...this.modules.values()].filter((module) => !this.modulesAtStart.has(module));
    const found = [this.foundAtStart, discoverEffects(later)];
    if (!found.some(({ machines }) => machines.has(machine))) return [];
    const targets = found.flatMap(({ providers }) => [...providers.keys()]);
    return targets.filter((target) => effectKindOf(target) === machine.kind);
  }
}

/** It is initialised first, so the stores are ready for the `onModuleInit` of other providers. */
@Global()
@Module({ providers: [Stores], exports: [Stores] })
class StoresModule {}

/**
 * Finds the providers that are stores or have `@Effects`, and connects them by kind. It starts the stores' job runners
 * with the application, and at shutdown waits for the running jobs. `KindModule.forRoot()` imports it.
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
    // Handlers may use any provider, so the job runners start last and stop first.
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
