import { Inject, Injectable, type OnModuleInit, ValidationPipe } from '@nestjs/common';
import { ApplicationConfig, ModulesContainer } from '@nestjs/core';
import { holdsVariants } from '../codec/for-adapters.js';
import { DefinitionError } from '../registry/errors.js';
import { classOf, lineage } from '../registry/objects.js';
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
    for (const controller of controllersOf(this.modules)) {
      for (const [key, handler] of handlersOf(controller)) {
        const around = [this.config.getGlobalPipes(), pipesOn(controller), pipesOn(handler)].flat();
        const spoilt = argumentsOf(controller, key).find(
          ({ source, type, pipes = [] }) => source && [...around, ...pipes].some(isStock) && isDecoded(type),
        );
        if (!spoilt) continue;
        throw new DefinitionError(
          'PIPE_CONFLICT',
          `A ValidationPipe would spoil the ${nameOf(spoilt.type)} that ${nameOf(controller)}.${key} takes. ` +
            'Remove that pipe, and give its options to KindModule.forRoot() or to a KindPipe in its place.',
        );
      }
    }
  }
}

function pipesOn(owner: object): unknown[] {
  return Reflect.getMetadata('__pipes__', owner) ?? [];
}

/** A pipe is given as an instance or as a class. */
function isStock(pipe: unknown): boolean {
  const classes = lineage(typeof pipe === 'function' ? pipe : classOf(pipe as object));
  return classes.includes(ValidationPipe) && !classes.includes(KindPipe);
}

function isDecoded(type: unknown): boolean {
  return typeof type === 'function' && (isKindClass(type) || holdsVariants(type));
}
