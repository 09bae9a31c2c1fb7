import type { OnModuleInit, Provider } from '@nestjs/common';
import { APP_PIPE, ApplicationConfig, ModulesContainer } from '@nestjs/core';
import { DefinitionError } from '../../../support/index.js';
import { isDecoded } from '../subject.js';
import type { UncompiledDto } from './compiled-dtos.js';
import { KindPipe, type KindPipeOptions } from './kind-pipe.js';
import { markNamedArguments } from './named-arguments.js';
import { inheritedParametersOf, parametersOf } from './parameters.js';
import { adaptScopedPipes, refuseStockPipes, warnOfStockPipes } from './pipe-check.js';
import { errorWriters } from './shared-state.js';
import { warnOfSkippedValidators } from './skipped-validators.js';
import { lastStock } from './stock-pipes.js';
import { reportUncheckedBodies } from './unchecked-bodies.js';

/** The options of `KindModule.forRoot`. */
export interface KindModuleRootOptions extends KindPipeOptions {
  /** What start-up does about a bare `@Body()` whose type, such as a union, lets no pipe check it. Default: `warn`. */
  uncheckedBodies?: 'warn' | 'error' | 'off';
}

/** The global `KindPipe`, and the start-up checks of the routes' parameters. */
export function requestProviders(given?: KindModuleRootOptions): Provider[] {
  const { uncheckedBodies = 'warn', ...options } = given ?? {};
  if (!['warn', 'error', 'off'].includes(uncheckedBodies)) {
    throw new DefinitionError('OPTION_INVALID', 'The option `uncheckedBodies` must be one of "warn", "error", "off".');
  }
  const startUp = (pipe: KindPipe, config: ApplicationConfig, modules: ModulesContainer): OnModuleInit => ({
    onModuleInit(): void {
      const parameters = parametersOf(modules);
      refuseStockPipes(parameters, config);
      warnOfStockPipes(inheritedParametersOf(modules));
      reportUncheckedBodies(parameters, uncheckedBodies);
      warnOfSkippedValidators(modules, config);
      adaptScopedPipes(config);
      const writer = lastStock(config.getGlobalPipes());
      if (writer) errorWriters.set(pipe, writer);
      if (options.compile) pipe.uncompiled(...parameters.flatMap(({ source, type }) => (source ? dtoIn(type) : [])));
    },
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

function dtoIn(type: unknown): UncompiledDto['dto'][] {
  return typeof type === 'function' && !isDecoded(type) ? [type as UncompiledDto['dto']] : [];
}
