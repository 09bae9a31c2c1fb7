import { Inject, Injectable, type OnModuleInit, ValidationPipe } from '@nestjs/common';
import { ApplicationConfig, ModulesContainer } from '@nestjs/core';
import { holdsVariants } from '../codec/for-adapters.js';
import { DefinitionError } from '../registry/errors.js';
import { nameOf } from '../registry/wording.js';
import { argumentsOf, controllersOf, handlersOf } from './handlers.js';
import { KindPipe } from './kind-pipe.js';
import { isKindClass } from './subject.js';

/** Stops start-up where a stock `ValidationPipe` would undo what `KindPipe` has decoded. */
@Injectable()
export class PipeCheck implements OnModuleInit {
  constructor(
    @Inject(ApplicationConfig) private readonly config: ApplicationConfig,
    @Inject(ModulesContainer) private readonly modules: ModulesContainer,
  ) {}

  onModuleInit(): void {
    const pipes = this.config.getGlobalPipes();
    if (!pipes.some((pipe) => pipe instanceof ValidationPipe && !(pipe instanceof KindPipe))) return;
    for (const controller of controllersOf(this.modules)) {
      for (const [key] of handlersOf(controller)) {
        const decoded = argumentsOf(controller, key).find(
          ({ source, type }) => source && typeof type === 'function' && (isKindClass(type) || holdsVariants(type)),
        );
        if (!decoded) continue;
        throw new DefinitionError(
          'PIPE_CONFLICT',
          `A global ValidationPipe would spoil the ${nameOf(decoded.type)} that ${nameOf(controller)}.${key} takes. ` +
            'Remove that pipe, and give its options to KindModule.forRoot(), which does its work too.',
        );
      }
    }
  }
}
