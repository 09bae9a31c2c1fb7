import { Inject, Injectable, type OnModuleDestroy, type OnModuleInit } from '@nestjs/common';
import { lifecycle, nameOfToken } from '../../../concrete/index.js';
import { entryOf, tableOf } from '../../../registry/index.js';
import { ResolveError } from '../../../support/index.js';
import type { KindModuleOptions } from '../module-options.js';
import { buildConcrete } from './build-concrete.js';
import { configuredValue } from './configured-value.js';
import { EarlyShutdown } from './early-shutdown.js';
import { HostModule } from './host-module.js';
import { start, stop } from './lifetime.js';
import { skipHooksOf } from './nest-internals.js';

/** The token of one registration's options. */
export const REGISTRATION = Symbol('KindModule options');

/** The concrete of one `KindModule.register`, from start-up to shutdown. Nest itself calls its lifecycle hooks. */
@Injectable()
export class ProvidedConcrete implements OnModuleInit, OnModuleDestroy {
  private concrete: object | undefined;
  private helpers: object[] = [];
  private starting: Promise<void> | undefined;
  private whenDestroyed: (() => void) | undefined;

  constructor(
    @Inject(REGISTRATION) private readonly options: Omit<KindModuleOptions, 'value'>,
    @Inject(HostModule) private readonly host: HostModule,
    @Inject(EarlyShutdown) private readonly early: EarlyShutdown,
  ) {
    if (host.requestScopedBelow(options.provide).length === 0) return;
    throw new ResolveError(
      'RESOLVE_NEEDS_REQUEST',
      `KindModule provides one ${nameOfToken(options.provide)} for the whole application, but \`inject\` names a request-scoped provider. Use KindResolver for values that differ by request.`,
    );
  }

  /** Validates a variant or plain data, and builds its concrete. */
  async build(given: unknown): Promise<unknown> {
    const { kind, provide, coerce } = this.options;
    const table = tableOf(kind, `KindModule for ${nameOfToken(provide)}`);
    const value = await configuredValue(table, given, { provide, coerce });
    const context = { host: this.host, provides: provide };
    this.helpers = await buildConcrete(entryOf(table, value, 'KindModule'), value, context);
    const concrete = (this.concrete = this.helpers.pop());
    this.whenDestroyed = this.early.add('registrations', () => this.destroyEarly());
    if (this.host.isLazy) await this.startWithoutNest();
    return concrete;
  }

  /** Sets the concrete up, now that the modules it needs are initialised. */
  onModuleInit(): Promise<void> {
    return (this.starting ??= this.start());
  }

  /** Disposes of the concrete, while the modules it needs are still alive. */
  async onModuleDestroy(): Promise<void> {
    this.whenDestroyed?.();
    const { concrete } = this;
    const parts = [...this.helpers.splice(0), ...(concrete ? [concrete] : [])];
    this.concrete = undefined;
    await lifecycle.endAll(parts, (part) => (part === concrete ? lifecycle.disposeOf(part) : stop(part)));
  }

  /** On Nest 10: destroys the concrete before its providers, and keeps Nest from calling its `onModuleDestroy` again. */
  private async destroyEarly(): Promise<void> {
    const { host, concrete, options } = this;
    if (host.isLazy || !concrete) return this.onModuleDestroy();
    await lifecycle.callInTurn(concrete, ['onModuleDestroy']);
    await this.onModuleDestroy();
    skipHooksOf(host.module, options.provide, true);
    this.whenDestroyed = () => skipHooksOf(host.module, options.provide, false);
  }

  private async start(): Promise<void> {
    for (const helper of this.helpers) await start(helper);
    if (this.concrete) await lifecycle.setUp(this.concrete);
  }

  /** Nest calls no hook in a lazy module, whose providers are in use as soon as it has loaded. */
  private async startWithoutNest(): Promise<void> {
    try {
      await this.onModuleInit();
    } catch (error) {
      await this.onModuleDestroy().catch(() => undefined);
      throw error;
    }
    this.host.addShutdownHooks({ onModuleDestroy: () => this.onModuleDestroy() });
  }
}
