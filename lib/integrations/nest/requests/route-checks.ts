import { type ArgumentMetadata, Logger, type PipeTransform, type ValidationPipe } from '@nestjs/common';
import type { ApplicationConfig } from '@nestjs/core';
import { DefinitionError, nameOf } from '../../../support/index.js';
import { patchNestCore } from '../peers.js';
import { isDecoded, type Subject } from '../subject.js';
import { parameterReader } from './kind-reader.js';
import { type Parameter } from './parameters.js';
import { inputs } from './shared-state.js';
import { internalsOf, isStockPipe, isValidationPipe } from './stock-pipes.js';

/** Stops start-up where a stock `ValidationPipe` would undo what `KindPipe` has decoded. */
export function refuseStockPipes(parameters: readonly Parameter[], config: ApplicationConfig): void {
  const scoped = config.getGlobalRequestPipes().flatMap(({ metatype, inject }) => (inject ? [] : [metatype]));
  const global = [...config.getGlobalPipes(), ...scoped].filter(isStockPipe);
  const conflict = parameters.find((parameter) => hasStockPipe(parameter, global));
  if (conflict) throw new DefinitionError('PIPE_CONFLICT', conflictAt(conflict));
}

/** Only a warning, since applications with such a pipe over an inherited handler have always started. */
export function warnOfStockPipes(inherited: readonly Parameter[]): void {
  for (const parameter of inherited)
    if (hasStockPipe(parameter, [])) new Logger('KindModule').warn(conflictAt(parameter));
}

function hasStockPipe({ source, type, pipes }: Parameter, global: readonly unknown[]): boolean {
  return source !== undefined && [...global, ...pipes].some(isStockPipe) && isDecoded(type);
}

function conflictAt({ type, route }: Parameter): string {
  return (
    `A ValidationPipe would spoil the ${nameOf(type)} that ${route} takes. ` +
    'Remove that pipe, and give its options to KindModule.forRoot() or to a KindPipe in its place.'
  );
}

/**
 * Wraps each request-scoped `APP_PIPE` factory. Start-up cannot see whether it makes a stock `ValidationPipe`, and so
 * cannot refuse it. Where it does, kinds are decoded under that pipe's options, and the pipe gets all other arguments.
 */
export function adaptScopedPipes(config: ApplicationConfig): void {
  for (const provider of config.getGlobalRequestPipes()) {
    if (!provider.inject) continue;
    // For a `useFactory` provider, Nest keeps the factory as its `metatype`.
    patchNestCore('InstanceWrapper', provider as unknown as { metatype: PipeFactory }, 'metatype', decodingFactory);
  }
}

type PipeFactory = (...dependencies: unknown[]) => unknown;

function decodingFactory(factory: PipeFactory): PipeFactory {
  return async (...dependencies) => {
    const pipe = await factory(...dependencies);
    return isStockPipe(pipe) ? decoding(pipe as ValidationPipe) : pipe;
  };
}

function decoding(pipe: ValidationPipe): PipeTransform {
  return {
    transform: (value: object, metadata: ArgumentMetadata) =>
      metadata.type !== 'custom' && inputs.has(value) && isDecoded(metadata.metatype)
        ? parameterReader(metadata.metatype as Subject, undefined, pipe)(value, metadata.type, pipe)
        : pipe.transform(value, metadata),
  };
}

/** The emitted types that no pipe can check a body against, each with its cause and its cure. */
const UNCHECKED_TYPES = new Map<unknown, string>([
  [Object, 'a union, Of<…>, an interface or any. Write @KindBody(TheHandle) for a kind, or give the parameter a class'],
  [
    Array,
    "an array. Write @KindBody(TheHandle, { as: 'array' }) for variants, or @Body(new ParseArrayPipe({ items: TheDto })) for DTOs",
  ],
  [
    undefined,
    'unknown, since the build emitted none. Write @KindBody(TheHandle) for a kind, or turn on emitDecoratorMetadata',
  ],
  // What an `import type` of a class leaves behind.
  [Function, 'a class that is imported only as a type. Import it without `type`'],
]);

/** Reports each bare `@Body()` whose type leaves nothing to check the input against. */
export function reportUncheckedBodies(parameters: readonly Parameter[], choice: 'warn' | 'error' | 'off'): void {
  const lines = (choice === 'off' ? [] : parameters)
    .filter(({ source, data, schema, type }) => source === 'body' && !data && !schema && UNCHECKED_TYPES.has(type))
    .filter(({ pipes }) => pipes.every(needsType))
    .map(
      ({ route, type }) => `The @Body() of ${route} is not checked at all: its type is ${UNCHECKED_TYPES.get(type)}.`,
    );
  if (choice === 'error' && lines.length > 0) throw new DefinitionError('BODY_UNCHECKED', lines.join('\n'));
  for (const line of lines) new Logger('KindModule').warn(line);
}

/** Whether a pipe validates by the parameter's emitted type. Any other pipe may check the body in its own way. */
function needsType(pipe: unknown): boolean {
  return isValidationPipe(pipe) && !internalsOf(pipe as ValidationPipe).expectedType;
}
