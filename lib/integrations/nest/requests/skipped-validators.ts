import { Logger, type ValidationPipe, type ValidationPipeOptions } from '@nestjs/common';
import type { ApplicationConfig, ModulesContainer } from '@nestjs/core';
import { readingManyClasses } from '../../../model/index.js';
import { isObject, shared } from '../../../support/index.js';
import { isDecoded, isHandle } from '../subject.js';
import { type Parameter, parametersOf } from './parameters.js';
import { type KindParameter, kindParameters } from './shared-state.js';
import { DECODES_KINDS, internalsOf } from './stock-pipes.js';

// An application sets these for partial DTOs, and may not expect that they let incomplete variants in too.
const SKIP_OPTIONS = ['skipMissingProperties', 'skipUndefinedProperties', 'skipNullProperties'] as const;

const MOST_ROUTES = 5;

/** The applications and the pipes that start-up has looked at, and whether any other pipe has warned. */
const seen = shared('nest skipped validators', () => ({ atStartUp: new WeakSet<object>(), hasWarnedLate: false }));

/** Warns once for an application where a route takes a kind under an option that skips validators. */
export function warnOfSkippedValidators(
  modules: ModulesContainer,
  config: ApplicationConfig,
  parameters?: readonly Parameter[],
): void {
  if (seen.atStartUp.has(config)) return;
  seen.atStartUp.add(config);
  readingManyClasses(() => warnOfRoutes(modules, config, parameters ?? parametersOf(modules)));
}

function warnOfRoutes(modules: ModulesContainer, config: ApplicationConfig, parameters: readonly Parameter[]): void {
  const injectables = [...modules.values()].flatMap((module) => [...module.injectables.values()]);
  const instances = new Map<unknown, unknown>(injectables.map(({ metatype, instance }) => [metatype, instance]));
  const routes = new Set<string>();
  const options = new Set<string>();
  for (const parameter of parameters) {
    const pipes = [...config.getGlobalPipes(), ...parameter.pipes]
      .map((pipe) => instances.get(pipe) ?? pipe)
      .filter(isBuiltKindPipe);
    for (const pipe of pipes) seen.atStartUp.add(pipe);
    for (const option of skippingFor(parameter, pipes.at(-1))) {
      routes.add(parameter.route);
      options.add(option);
    }
  }
  if (routes.size === 0) return;
  const more = routes.size > MOST_ROUTES ? ` and ${routes.size - MOST_ROUTES} more` : '';
  logWarning([...options], [...routes].slice(0, MOST_ROUTES).join(', ') + more);
}

/** The same on first use, for a pipe that start-up could not see: a request's own, or one without `KindModule.forRoot`. */
export function warnIfUnseen(pipe: ValidationPipe, own?: ValidationPipeOptions): void {
  if (seen.hasWarnedLate || seen.atStartUp.has(pipe)) return;
  // Start-up has already warned of the options of `@KindBody` and `@KindQuery`.
  const options = skippingIn(pipe).filter((option) => own?.[option] === undefined);
  if (options.length === 0) return;
  seen.hasWarnedLate = true;
  logWarning(options, 'a route');
}

function skippingFor({ data, schema, source, type }: Parameter, pipe: ValidationPipe | undefined): string[] {
  if (kindParameters.has(data as object)) return skippingIn(pipe, (data as KindParameter).options);
  const takesKind = pipe && source && (isHandle(schema) || isDecoded(internalsOf(pipe).expectedType ?? type));
  return takesKind ? skippingIn(pipe) : [];
}

function skippingIn(pipe: ValidationPipe | undefined, own?: ValidationPipeOptions): (typeof SKIP_OPTIONS)[number][] {
  const options = { ...(pipe && internalsOf(pipe).validatorOptions), ...own };
  return SKIP_OPTIONS.filter((option) => options[option] === true);
}

/** Until a request comes, a request-scoped pipe is an object without options. */
function isBuiltKindPipe(pipe: unknown): pipe is ValidationPipe {
  return isObject(pipe) && DECODES_KINDS in pipe && 'validatorOptions' in pipe;
}

function logWarning(options: readonly string[], routes: string): void {
  const strict = options.map((option) => `${option}: false`).join(', ');
  new Logger('KindModule').warn(
    `Under ${options.join(' and ')}, the variants in the input of ${routes} may lack fields that they require. ` +
      `To refuse those, write @KindBody(TheHandle, { ${strict} }), or @Body(new KindPipe()) for a DTO that holds a kind.`,
  );
}
