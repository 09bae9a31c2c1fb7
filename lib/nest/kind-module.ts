import { type DynamicModule, Inject, Module, Optional, type ValidationPipeOptions } from '@nestjs/common';
import { APP_FILTER, APP_PIPE, ModulesContainer } from '@nestjs/core';
import { DefinitionError } from '../registry/errors.js';
import { controllersOf, gatewaysOf, handlersOf } from './handlers.js';
import { HostModule } from './host-module.js';
import { KindExceptionFilter } from './kind-exception-filter.js';
import { interceptInnermost } from './kind-interceptor.js';
import { KindPipe } from './kind-pipe.js';
import type { KindModuleAsyncOptions, KindModuleOptions, KindResolverOptions } from './module-options.js';
import { PipeCheck } from './pipe-check.js';
import { ProvidedConcrete, REGISTRATION } from './provided-concrete.js';
import { KindResolverModule } from './resolver-module.js';
import { describeController } from './swagger/controllers.js';

const VALUE = Symbol('KindModule value');
const CONFIGURED = Symbol('KindModule configured');
const configured = { provide: CONFIGURED, useValue: true };

/** Connects kinds to a Nest application. Each method is of use without the others. */
@Module({})
export class KindModule {
  /** Nest calls this. A bare `KindModule` in `imports` would check nothing, and so is refused. */
  constructor(@Optional() @Inject(CONFIGURED) isConfigured?: boolean) {
    if (isConfigured) return;
    throw new DefinitionError('OPTION_INVALID', 'KindModule does nothing by itself. Import KindModule.forRoot().');
  }

  /**
   * Installs `KindPipe`, `KindInterceptor` and `KindExceptionFilter` for the whole application, and shows Swagger the
   * kinds in `@Body()` parameters and `@OneOf` fields.
   */
  static forRoot(options?: ValidationPipeOptions): DynamicModule {
    return {
      module: KindModule,
      providers: [
        configured,
        PipeCheck,
        { provide: APP_PIPE, useValue: new KindPipe(options) },
        { provide: APP_FILTER, useClass: KindExceptionFilter },
        { provide: Symbol('KindModule controllers'), inject: [ModulesContainer], useFactory: prepareControllers },
      ],
    };
  }

  /** Provides the concrete of one value under a token. A value that is not valid stops start-up. */
  static register({ value, ...options }: KindModuleOptions): DynamicModule {
    return KindModule.registerAsync({ ...options, useFactory: () => value });
  }

  /** Like `register`, with the value from a factory. */
  static registerAsync({ imports, global, inject, useFactory, ...options }: KindModuleAsyncOptions): DynamicModule {
    return {
      module: KindModule,
      imports: imports ?? [],
      global,
      providers: [
        configured,
        HostModule,
        ProvidedConcrete,
        { provide: REGISTRATION, useValue: options },
        { provide: VALUE, inject, useFactory },
        {
          provide: options.provide,
          inject: [ProvidedConcrete, VALUE],
          useFactory: (concrete: ProvidedConcrete, value: unknown) => concrete.build(value),
        },
      ],
      exports: [options.provide],
    };
  }

  /** Provides a `KindResolver` whose concretes can inject what these modules export. */
  static forResolver({ imports = [], global }: KindResolverOptions = {}): DynamicModule {
    return { module: KindResolverModule, imports, global };
  }
}

function prepareControllers(modules: ModulesContainer): void {
  const controllers = controllersOf(modules);
  for (const controller of controllers) describeController(controller);
  for (const owner of [...controllers, ...gatewaysOf(modules)]) {
    for (const [, handler] of handlersOf(owner)) interceptInnermost(handler);
  }
}
