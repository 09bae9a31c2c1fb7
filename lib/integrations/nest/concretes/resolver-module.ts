import { Inject, Module, type NestModule, type OnModuleDestroy } from '@nestjs/common';
import { APP_INTERCEPTOR, ApplicationConfig, HttpAdapterHost } from '@nestjs/core';
import { EarlyShutdown, EarlyShutdownModule } from './early-shutdown.js';
import { HostModule } from './host-module.js';
import { KindResolver } from './kind-resolver.js';
import { addFirstGuard } from './nest-internals.js';
import { RequestLifetimes } from './request-lifetimes.js';

/** Provides a {@link KindResolver}, and tells it where each request begins and ends. */
@Module({
  imports: [EarlyShutdownModule],
  providers: [HostModule, RequestLifetimes, KindResolver, { provide: APP_INTERCEPTOR, useExisting: RequestLifetimes }],
  exports: [KindResolver],
})
export class KindResolverModule implements NestModule, OnModuleDestroy {
  /** Nest calls this after the resolver's own hook. It withdraws the resolver from `EarlyShutdown`. */
  readonly onModuleDestroy: () => void;

  constructor(
    @Inject(HttpAdapterHost) private readonly http: HttpAdapterHost,
    @Inject(RequestLifetimes) private readonly requests: RequestLifetimes,
    @Inject(ApplicationConfig) config: ApplicationConfig,
    @Inject(KindResolver) resolver: Partial<OnModuleDestroy>,
    @Inject(EarlyShutdown) early: EarlyShutdown,
  ) {
    addFirstGuard(config, requests);
    this.onModuleDestroy = early.add('resolvers', () => resolver.onModuleDestroy?.());
  }

  /** Adds the middleware to the adapter itself, so that it runs before that of any module, on every path. */
  configure(): void {
    this.http.httpAdapter.use(this.requests.enter.bind(this.requests));
  }
}
