import { ServerResponse } from 'node:http';
import type { ArgumentsHost, ExceptionFilter } from '@nestjs/common';
import type { ApplicationConfig, ModulesContainer } from '@nestjs/core';
import { isObject } from '../../../support/index.js';
import { controllersOf, methodsOf } from '../handlers.js';
import { asHttpException, isClientFault } from './client-faults.js';
import { errorForFilters } from './error-bodies.js';
import { encodeAlone, encodesOnSend } from './sending.js';

/** Where `@UseFilters` lists its filters. Nest asks the last one first. */
export const FILTERS = '__exceptionFilters__';
const CAUGHT_TYPES = '__filterCatchExceptions__';

const informed = new WeakSet<object>();

/**
 * Lets an application's catch-all filters see a client's fault as an `HttpException`. Nest asks such a filter before
 * `KindExceptionFilter`, and it would answer an error that it does not know with 500. Every filter also gets the body
 * of an exception encoded, which no interceptor has seen where a guard or middleware threw it.
 */
export function informCatchAllFilters(config: ApplicationConfig, modules: ModulesContainer): void {
  const owners = [...controllersOf(modules)].flatMap((owner) => [owner, ...methodsOf(owner).map(([, it]) => it)]);
  const bound: unknown[] = owners.flatMap((owner) => Reflect.getMetadata(FILTERS, owner) ?? []);
  const scoped = config.getGlobalRequestFilters().map(({ metatype }) => metatype);
  for (const listed of [...config.getGlobalFilters(), ...scoped, ...bound]) {
    const filter: unknown = typeof listed === 'function' ? listed.prototype : listed;
    if (isObject(filter) && 'catch' in filter && !informed.has(filter)) inform(filter as ExceptionFilter);
  }
}

function isCatchAll(filter: ExceptionFilter): boolean {
  const caught: unknown[] = Reflect.getMetadata(CAUGHT_TYPES, filter.constructor) ?? [];
  return caught.length === 0 || caught.includes(Error);
}

function inform(filter: ExceptionFilter): void {
  const original = filter.catch;
  const catchesAll = isCatchAll(filter);
  informed.add(filter);
  filter.catch = function (this: unknown, error: unknown, host: ArgumentsHost): unknown {
    if (!isOurs(host)) return original.call(this, error, host);
    if (catchesAll && isClientFault(error)) return original.call(this, asHttpException(error), host);
    return original.call(this, errorForFilters(error, host.switchToHttp().getResponse(), encodeAlone), host);
  };
}

// Another application may use the same filter. Fastify's middleware has only Node's own response, which cannot tell.
function isOurs(host: ArgumentsHost): boolean {
  if (host.getType() !== 'http') return false;
  const response = host.switchToHttp().getResponse<object>();
  return encodesOnSend(response) || (response instanceof ServerResponse && !('status' in response));
}
