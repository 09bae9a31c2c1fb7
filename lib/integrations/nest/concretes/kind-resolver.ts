import { Inject, Injectable, type OnApplicationShutdown, type OnModuleDestroy } from '@nestjs/common';
import { HttpAdapterHost } from '@nestjs/core';
import type { Container } from '../../../concrete/index.js';
import { type Contract, entryOf, type Handle, tableOf } from '../../../registry/index.js';
import type { AbstractClass } from '../../../support/index.js';
import { HostModule } from './host-module.js';
import { Lifetime } from './lifetime.js';
import { RequestLifetimes } from './request-lifetimes.js';

/**
 * Builds the concretes of values that are known only at run time. `KindModule.forResolver()` provides it.
 *
 * In a lazily loaded module, it needs the application to have started with a `forResolver()` too. Otherwise it cannot
 * inject request-scoped providers, and the concretes of messages and of requests already running last until shutdown.
 */
@Injectable()
export class KindResolver implements OnModuleDestroy, OnApplicationShutdown {
  /** The singleton providers that this resolver sees, for the calls that take a container. */
  readonly container: Container;

  private readonly application: Lifetime;
  private readonly requests: RequestLifetimes;

  /** Nest calls this. */
  constructor(
    @Inject(HostModule) private readonly host: HostModule,
    @Inject(RequestLifetimes) own: RequestLifetimes,
  ) {
    this.container = host.container;
    const { isLazy } = host;
    // The routes were bound before a lazy module came, so only a resolver that was there at the start is inside them.
    const eager = isLazy ? host.eagerRefWith(RequestLifetimes) : undefined;
    this.requests = eager?.get(RequestLifetimes) ?? own;
    if (isLazy && !eager) own.watch(host.ref.get(HttpAdapterHost, { strict: false }).httpAdapter?.getHttpServer());
    this.application = new Lifetime(() => ({ host }));
    if (isLazy) host.addShutdownHooks(this);
  }

  /**
   * The concrete of a value, with its config, its Nest providers and its start-up hooks run. It is stopped at the end
   * of the request or the effect. Outside those, or in the scope `singleton`, it lasts until shutdown.
   *
   * In an HTTP request it shares the controller's request-scoped and durable providers. In a message handler it gets
   * its own, whose `REQUEST` has the message's `data` and `context`. Outside a request it cannot have any.
   */
  async resolve<K extends object, V extends K>(
    kind: Handle & { readonly kind: AbstractClass<K> },
    value: V,
  ): Promise<Contract<V>> {
    const entry = entryOf(tableOf(kind, 'KindResolver.resolve'), value, 'resolve');
    const request = entry.options.scope === 'singleton' ? undefined : this.requests.current(this.host);
    return (await (request ?? this.application).resolve(entry, value)) as Contract<V>;
  }

  /** Stops a value's concrete now: the one of this request, or outside a request the one that would last until shutdown. */
  release(value: object): Promise<void> {
    return (this.requests.current(this.host) ?? this.application).release(value);
  }

  /** Nest calls this: stops the concretes that belong to no request, while their providers are still alive. */
  onModuleDestroy(): Promise<void> {
    return this.application.end();
  }

  /** Nest calls this: stops whatever the last requests have left. */
  async onApplicationShutdown(): Promise<void> {
    await this.requests.endAll();
    await this.application.end();
  }
}
