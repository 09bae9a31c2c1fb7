import { Inject, Module, type OnModuleDestroy } from '@nestjs/common';
import { ModulesContainer } from '@nestjs/core';
import { setHookDistance } from './nest-internals.js';

/** In the order in which they stop. Each may use those after it. */
const STAGES = ['jobs', 'resolvers', 'registrations'] as const;

type Hook = { readonly stage: (typeof STAGES)[number]; readonly stop: () => unknown };

/**
 * Stops job runners and concretes before the providers that they use. Nest 10 destroys the deepest module first, so this
 * one is made the deepest. Later versions destroy it last, when each owner has stopped and withdrawn its hook.
 */
export class EarlyShutdown implements OnModuleDestroy {
  private readonly hooks = new Set<Hook>();

  constructor(@Inject(ModulesContainer) modules: ModulesContainer) {
    setHookDistance(modules, EarlyShutdownModule, Infinity);
  }

  /** Returns the function that withdraws the hook, which its owner calls in its own `onModuleDestroy`. */
  add(stage: Hook['stage'], stop: Hook['stop']): () => void {
    const hook = { stage, stop };
    this.hooks.add(hook);
    return () => this.hooks.delete(hook);
  }

  async onModuleDestroy(): Promise<void> {
    const newestFirst = [...this.hooks].reverse();
    this.hooks.clear();
    for (const stage of STAGES) for (const hook of newestFirst) if (hook.stage === stage) await hook.stop();
  }
}

/** Provides the application's one {@link EarlyShutdown}. */
@Module({ providers: [EarlyShutdown], exports: [EarlyShutdown] })
export class EarlyShutdownModule {}
