import { Inject, Module, type NestModule, type OnApplicationBootstrap } from '@nestjs/common';
import { ApplicationConfig, ExternalContextCreator, HttpAdapterHost, ModulesContainer } from '@nestjs/core';
import { patchGraphqlSchemas } from '../graphql-schema/patch-schemas.js';
import { patchPluginFields } from '../graphql-schema/plugin-fields.js';
import { patchExceptionFilters } from './catch-all-filters.js';
import { callDirectlyBetween } from './direct-calls.js';
import { encodeMessageErrors, interceptInnermost, interceptOutermost } from './enhancers.js';
import { encodeAllOnSend } from './sending.js';

/** The part of `KindModule.forRoot` that keeps hidden fields out of responses, by whichever way they are sent. */
@Module({})
export class ResponsesModule implements NestModule, OnApplicationBootstrap {
  /** Nest calls this before it adds the application's own global interceptors. */
  constructor(
    @Inject(ModulesContainer) private readonly modules: ModulesContainer,
    @Inject(ApplicationConfig) private readonly config: ApplicationConfig,
    @Inject(HttpAdapterHost) private readonly host: HttpAdapterHost,
    @Inject(ExternalContextCreator) creator: ExternalContextCreator,
  ) {
    callDirectlyBetween(interceptOutermost(config), interceptInnermost(modules), creator);
    encodeMessageErrors(modules);
    patchPluginFields();
  }

  /** Nest calls this in an HTTP application, once `main.ts` has added its filters and before it adds the routes. */
  configure(): void {
    encodeAllOnSend(this.host.httpAdapter);
    patchExceptionFilters(this.config, this.modules);
  }

  /** Nest calls this once `GraphQLModule` has built its schema. */
  onApplicationBootstrap(): void {
    patchGraphqlSchemas(this.modules);
  }
}
