import type { OnModuleInit, Provider } from '@nestjs/common';
import { APP_PIPE, ApplicationConfig, ModulesContainer } from '@nestjs/core';
import { readingManyClasses } from '../../../model/index.js';
import { type AnyClass, checkOptions, choiceOf } from '../../../support/index.js';
import { isDecoded } from '../subject.js';
import { KindPipe, type KindPipeOptions } from './kind-pipe.js';
import { markNamedArguments } from './named-arguments.js';
import { parametersOf } from './parameters.js';
import { adaptScopedPipes, refuseStockPipes, reportUncheckedBodies, warnOfStockPipes } from './route-checks.js';
import { errorWriters, routeDtos } from './shared-state.js';
import { warnOfSkippedValidators } from './skipped-validators.js';
import { lastStockPipe } from './stock-pipes.js';

/** The options of `KindModule.forRoot`. */
export interface KindModuleRootOptions extends KindPipeOptions {
  /** What start-up does about a bare `@Body()` whose type, such as a union, lets no pipe check it. Default: `warn`. */
  uncheckedBodies?: 'warn' | 'error' | 'off';
}

/** The global `KindPipe`, and the start-up checks of the routes' parameters. */
export function requestProviders(given?: KindModuleRootOptions): Provider[] {
  const { uncheckedBodies = 'warn', ...options } = given ?? {};
  checkOptions('KindModule.forRoot', { uncheckedBodies }, { uncheckedBodies: choiceOf('warn', 'error', 'off') });
  const startUp = (pipe: KindPipe, config: ApplicationConfig, modules: ModulesContainer): OnModuleInit => ({
    onModuleInit: () =>
      readingManyClasses(() => {
        const all = parametersOf(modules);
        const parameters = all.filter(({ isInherited }) => !isInherited);
        refuseStockPipes(parameters, config);
        warnOfStockPipes(all.filter(({ isInherited }) => isInherited));
        reportUncheckedBodies(parameters, uncheckedBodies);
        warnOfSkippedValidators(modules, config, all);
        adaptScopedPipes(config);
        const writer = lastStockPipe(config.getGlobalPipes());
        if (writer) errorWriters.set(pipe, writer);
        if (options.compile)
          routeDtos.set(
            pipe,
            parameters.flatMap(({ source, type }) => (source ? dtoIn(type) : [])),
          );
      }),
  });
  return [
    { provide: KindPipe, useFactory: () => new KindPipe(options) },
    { provide: APP_PIPE, useFactory: (pipe: KindPipe) => pipe, inject: [KindPipe] },
    // Not in a hook: `GraphQLModule` reads its resolvers' parameters in one.
    { provide: Symbol('KindModule arguments'), useFactory: markNamedArguments, inject: [ModulesContainer] },
    {
      provide: Symbol('KindModule requests'),
      useFactory: startUp,
      inject: [KindPipe, ApplicationConfig, ModulesContainer],
    },
  ];
}

function dtoIn(type: unknown): AnyClass[] {
  return typeof type === 'function' && !isDecoded(type) ? [type as AnyClass] : [];
}
