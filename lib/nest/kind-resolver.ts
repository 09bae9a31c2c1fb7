import { Inject, Injectable, type OnApplicationShutdown, type OnModuleDestroy } from '@nestjs/common';
import type { Container } from '../concrete/container.js';
import type { Contract } from '../registry/contract.js';
import { entryOf } from '../registry/lookup.js';
import { tableOf } from '../registry/table.js';
import type { AbstractClass, Handle } from '../registry/types.js';
import { HostModule } from './host-module.js';
import { Lifetime } from './lifetime.js';
import { RequestLifetimes } from './request-lifetimes.js';

/** Builds the concretes of values that are known only at run time. `KindModule.forResolver()` provides it. */
@Injectable()
export class KindResolver implements OnModuleDestroy, OnApplicationShutdown {
  /** The singleton providers that this resolver sees, for the calls that take a container. */
  readonly container: Container;

  private readonly application: Lifetime;

  /** Nest calls this. */
  constructor(
    @Inject(HostModule) host: HostModule,
    @Inject(RequestLifetimes) private readonly requests: RequestLifetimes,
  ) {
    this.container = host.container;
    this.application = new Lifetime(() => ({ host }));
  }

  /**
   * The concrete of a value, with its config, its Nest providers and its start-up hooks run. It is stopped at the end
   * of the request. Outside a request, or in the scope `singleton`, it lasts until shutdown.
   */
  async resolve<K extends object, V extends K>(
    kind: Handle & { readonly kind: AbstractClass<K> },
    value: V,
  ): Promise<Contract<V>> {
    const entry = entryOf(tableOf(kind, 'KindResolver.resolve'), value, 'resolve');
    const request = entry.options.scope === 'singleton' ? undefined : this.requests.current();
    return (await (request ?? this.application).resolve(entry, value)) as Contract<V>;
  }

  /** Stops a value's concrete now: the one of this request, or outside a request the one that would last until shutdown. */
  release(value: object): Promise<void> {
    return (this.requests.current() ?? this.application).release(value);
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
