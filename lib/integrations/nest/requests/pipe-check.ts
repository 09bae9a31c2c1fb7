import { type ArgumentMetadata, Logger, type PipeTransform, type ValidationPipe } from '@nestjs/common';
import type { ApplicationConfig } from '@nestjs/core';
import { DefinitionError, nameOf } from '../../../support/index.js';
import { isDecoded, type Subject } from '../subject.js';
import { parameterReader } from './kind-reader.js';
import type { Parameter } from './parameters.js';
import { inputs } from './shared-state.js';
import { isStock } from './stock-pipes.js';

/** Stops start-up where a stock `ValidationPipe` would undo what `KindPipe` has decoded. */
export function refuseStockPipes(parameters: readonly Parameter[], config: ApplicationConfig): void {
  const scoped = config.getGlobalRequestPipes().flatMap(({ metatype, inject }) => (inject ? [] : [metatype]));
  const global = [...config.getGlobalPipes(), ...scoped];
  const spoilt = parameters.find((parameter) => isSpoilt(parameter, global));
  if (spoilt) throw new DefinitionError('PIPE_CONFLICT', conflictAt(spoilt));
}

/** Only a warning, since applications with such a pipe over an inherited handler have always started. */
export function warnOfStockPipes(inherited: readonly Parameter[]): void {
  for (const parameter of inherited) if (isSpoilt(parameter, [])) new Logger('KindModule').warn(conflictAt(parameter));
}

function isSpoilt({ source, type, pipes }: Parameter, global: readonly unknown[]): boolean {
  return source !== undefined && [...global, ...pipes].some(isStock) && isDecoded(type);
}

function conflictAt({ type, route }: Parameter): string {
  return (
    `A ValidationPipe would spoil the ${nameOf(type)} that ${route} takes. ` +
    'Remove that pipe, and give its options to KindModule.forRoot() or to a KindPipe in its place.'
  );
}

/**
 * What a request-scoped factory makes is known only once a request has come, too late to refuse it. So where that is a
 * stock `ValidationPipe`, the arguments that it would spoil are decoded under its options.
 */
export function adaptScopedPipes(config: ApplicationConfig): void {
  for (const provider of config.getGlobalRequestPipes()) {
    if (!provider.inject) continue;
    const factory = provider.metatype as (...dependencies: unknown[]) => unknown;
    provider.metatype = async (...dependencies: unknown[]): Promise<unknown> => {
      const pipe = await factory(...dependencies);
      return isStock(pipe) ? decoding(pipe as ValidationPipe) : pipe;
    };
  }
}

function decoding(pipe: ValidationPipe): PipeTransform {
  return {
    transform: (value: object, metadata: ArgumentMetadata) =>
      metadata.type !== 'custom' && inputs.has(value) && isDecoded(metadata.metatype)
        ? parameterReader(metadata.metatype as Subject, undefined, pipe)(value, metadata.type, pipe)
        : pipe.transform(value, metadata),
  };
}
