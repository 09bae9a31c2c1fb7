import { type DynamicModule, Inject, Logger, Module, Optional } from '@nestjs/common';
import { APP_FILTER, ModuleRef, ModulesContainer } from '@nestjs/core';
import { DefinitionError } from '../../support/index.js';
import { EarlyShutdownModule } from './concretes/early-shutdown.js';
import { HostModule } from './concretes/host-module.js';
import { isLazyModule } from './concretes/nest-internals.js';
import { ProvidedConcrete, REGISTRATION } from './concretes/provided-concrete.js';
import { KindResolverModule } from './concretes/resolver-module.js';
import { EffectsModule } from './effects/effects-module.js';
import { controllersOf } from './handlers.js';
import type { KindModuleAsyncOptions, KindModuleOptions, KindResolverOptions } from './module-options.js';
import { MergePatchModule } from './patch/merge-patch-module.js';
import { type KindModuleRootOptions, requestProviders } from './requests/providers.js';
import { KindExceptionFilter } from './responses/kind-exception-filter.js';
import { ResponsesModule } from './responses/responses-module.js';
import { describeControllers } from './swagger/controllers.js';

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
   * Installs `KindPipe`, `KindInterceptor` and `KindExceptionFilter` for the whole application, shows Swagger the
   * kinds in `@Body()` parameters and `@OneOf` fields, and finds the `@Effects` providers.
   *
   * In Swagger, an optional field that only requests have is `writeOnly`, and a field that only responses have is
   * `readOnly`. An ordinary DTO has one schema for both, in which hidden fields and secrets are optional. The schemas
   * are valid in OpenAPI 3.0 and 3.1. But older versions of `@nestjs/swagger` leave `nullable: true` in a 3.1 document,
   * which a strict 3.1 tool ignores.
   */
  static forRoot(options?: KindModuleRootOptions): DynamicModule {
    return {
      module: KindModule,
      imports: [MergePatchModule, ResponsesModule, EffectsModule],
      providers: [
        configured,
        ...requestProviders(options),
        { provide: APP_FILTER, useClass: KindExceptionFilter },
        { provide: Symbol('KindModule controllers'), inject: [ModulesContainer], useFactory: prepareControllers },
        { provide: Symbol('KindModule lazy check'), inject: [ModulesContainer, ModuleRef], useFactory: warnIfLazy },
      ],
    };
  }

  /** Runs the `@Effects` providers and the job runners, in an application that has no `forRoot`. */
  static forEffects(): DynamicModule {
    return { module: KindModule, imports: [EffectsModule], providers: [configured] };
  }

  /**
   * Provides the concrete of one value under a token. A value that is not valid stops start-up.
   *
   * The concrete's `@SetUp()` methods run in the `onModuleInit` phase, and it is disposed of in the `onModuleDestroy`
   * phase, in no fixed order with those hooks. It cannot inject request-scoped providers, and two registered concretes
   * cannot inject each other.
   *
   * Nest calls no lifecycle hooks in a lazily loaded module. There, the `@SetUp()` methods run as the module loads, and
   * the concrete is disposed of at shutdown.
   */
  static register({ value, ...options }: KindModuleOptions): DynamicModule {
    return KindModule.registerAsync({ ...options, useFactory: () => value });
  }

  /** Like `register`, with the value from a factory. */
  static registerAsync({ imports, global, inject, useFactory, ...options }: KindModuleAsyncOptions): DynamicModule {
    return {
      module: KindModule,
      imports: [...(imports ?? []), EarlyShutdownModule],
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
  describeControllers([...controllersOf(modules)]);
}

/** Only a warning: the application may not need the pipe or the interceptor. */
function warnIfLazy(modules: ModulesContainer, ref: ModuleRef): void {
  if (!isLazyModule(modules, ref)) return;
  new Logger('KindModule').warn(
    'KindModule.forRoot() is in a lazily loaded module, too late to check requests or to encode responses. Import it in the root module.',
  );
}
