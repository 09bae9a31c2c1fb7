import { Logger, type ValidationPipe } from '@nestjs/common';
import { DefinitionError } from '../../../support/index.js';
import type { Parameter } from './parameters.js';
import { internalsOf, isValidationPipe } from './stock-pipes.js';

/** What start-up does about a `@Body()` that no pipe can check. */
export type UncheckedBodies = 'warn' | 'error' | 'off';

const CURES = new Map<unknown, string>([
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

/** Tells of each bare `@Body()` whose type leaves nothing to check the input against. */
export function reportUncheckedBodies(parameters: readonly Parameter[], choice: UncheckedBodies): void {
  const lines = (choice === 'off' ? [] : parameters)
    .filter(({ source, data, schema, type }) => source === 'body' && !data && !schema && CURES.has(type))
    .filter(({ pipes }) => pipes.every(needsType))
    .map(({ route, type }) => `The @Body() of ${route} is not checked at all: its type is ${CURES.get(type)}.`);
  if (choice === 'error' && lines.length > 0) throw new DefinitionError('BODY_UNCHECKED', lines.join('\n'));
  for (const line of lines) new Logger('KindModule').warn(line);
}

/** Any other pipe on a route may well be the one that checks it. */
function needsType(pipe: unknown): boolean {
  return isValidationPipe(pipe) && !internalsOf(pipe as ValidationPipe).expectedType;
}
