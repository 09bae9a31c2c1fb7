import { Inject, Injectable, type OnModuleDestroy, type OnModuleInit, Scope } from '@nestjs/common';
import { disposeOf, endAll, setUp } from '../concrete/lifecycle.js';
import { nameOfToken } from '../concrete/trail.js';
import { ResolveError } from '../registry/errors.js';
import { entryOf } from '../registry/lookup.js';
import { tableOf } from '../registry/table.js';
import { buildConcrete } from './build-concrete.js';
import { start, stop } from './concrete-hooks.js';
import { configuredValue } from './configured-value.js';
import { HostModule } from './host-module.js';
import type { KindModuleOptions } from './module-options.js';

/** The token of one registration's options. */
export const REGISTRATION = Symbol('KindModule options');

/** The concrete of one `KindModule.register`, from start-up to shutdown. Nest itself calls its lifecycle hooks. */
@Injectable()
export class ProvidedConcrete implements OnModuleInit, OnModuleDestroy {
  private concrete: object | undefined;
  private helpers: object[] = [];

  constructor(
    @Inject(REGISTRATION) private readonly options: Omit<KindModuleOptions, 'value'>,
    @Inject(HostModule) private readonly host: HostModule,
  ) {}

  /** Validates a variant or plain data, and builds its concrete. */
  async build(given: unknown): Promise<unknown> {
    const { kind, provide, coerce } = this.options;
    const table = tableOf(kind, `KindModule for ${nameOfToken(provide)}`);
    const value = await configuredValue(table, given, { provide, coerce });
    const site = { host: this.host, provides: provide };
    this.helpers = await buildConcrete(entryOf(table, value, 'KindModule'), value, site);
    return (this.concrete = this.helpers.pop());
  }

  /** Sets the concrete up, now that the modules it needs are initialised. */
  async onModuleInit(): Promise<void> {
    const { provide } = this.options;
    if (this.host.ref.introspect(provide as string).scope === Scope.REQUEST) {
      throw new ResolveError(
        'RESOLVE_NEEDS_REQUEST',
        `KindModule provides one ${nameOfToken(provide)} for the whole application, but \`inject\` names a request-scoped provider. Use KindResolver for values that differ by request.`,
      );
    }
    for (const helper of this.helpers) await start(helper);
    if (this.concrete) await setUp(this.concrete);
  }

  /** Disposes of the concrete, while the modules it needs are still alive. */
  async onModuleDestroy(): Promise<void> {
    const { concrete } = this;
    const parts = [...this.helpers.splice(0), ...(concrete ? [concrete] : [])];
    this.concrete = undefined;
    await endAll(parts, (part) => (part === concrete ? disposeOf(part) : stop(part)));
  }
}
