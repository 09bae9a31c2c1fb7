import { ServerResponse } from 'node:http';
import type { ArgumentsHost, ExceptionFilter } from '@nestjs/common';
import { EXCEPTION_FILTERS_METADATA, FILTER_CATCH_EXCEPTIONS } from '@nestjs/common/constants.js';
import type { ApplicationConfig, ModulesContainer } from '@nestjs/core';
import { isObject } from '../../../support/index.js';
import { controllersOf, methodsOf } from '../handlers.js';
import { patchNestCommon } from '../peers.js';
import { asHttpException, isClientError } from './client-errors.js';
import { errorForFilters } from './error-bodies.js';
import { encodesOnSend, encodeWithoutRoute } from './sending.js';

/**
 * Lets an application's catch-all filters see a client's error as an `HttpException`. Nest asks such a filter before
 * `KindExceptionFilter`, and it would answer an error that it does not know with 500. Every filter also gets the body
 * of an exception encoded, which no interceptor has seen where a guard or middleware threw it.
 */
export function patchExceptionFilters(config: ApplicationConfig, modules: ModulesContainer): void {
  const owners = [...controllersOf(modules)].flatMap((owner) => [owner, ...methodsOf(owner).map(([, it]) => it)]);
  const bound: unknown[] = owners.flatMap((owner) => Reflect.getMetadata(EXCEPTION_FILTERS_METADATA, owner) ?? []);
  const scoped = config.getGlobalRequestFilters().map(({ metatype }) => metatype);
  for (const listed of [...config.getGlobalFilters(), ...scoped, ...bound]) {
    const filter: unknown = typeof listed === 'function' ? listed.prototype : listed;
    if (isObject(filter) && 'catch' in filter) wrapFilterCatch(filter as ExceptionFilter);
  }
}

function isCatchAll(filter: ExceptionFilter): boolean {
  const caught: unknown[] = Reflect.getMetadata(FILTER_CATCH_EXCEPTIONS, filter.constructor) ?? [];
  return caught.length === 0 || caught.includes(Error);
}

function wrapFilterCatch(filter: ExceptionFilter): void {
  const catchesAll = isCatchAll(filter);
  patchNestCommon(
    'ExceptionFilter',
    filter,
    'catch',
    (original) =>
      function (this: unknown, error, host) {
        if (!isFromPatchedApp(host)) return original.call(this, error, host);
        if (catchesAll && isClientError(error)) return original.call(this, asHttpException(error), host);
        return original.call(this, errorForFilters(error, host.switchToHttp().getResponse(), encodeWithoutRoute), host);
      },
  );
}

// An application without `forRoot` may use the same filter class. Fastify's middleware has only Node's own response,
// which does not show its application, so it counts.
function isFromPatchedApp(host: ArgumentsHost): boolean {
  if (host.getType() !== 'http') return false;
  const response = host.switchToHttp().getResponse<object>();
  return encodesOnSend(response) || (response instanceof ServerResponse && !('status' in response));
}
