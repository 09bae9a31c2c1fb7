import { Catch, type ExceptionFilter } from '@nestjs/common';
import type { ModulesContainer } from '@nestjs/core';
import { controllersOf, gatewaysOf, methodsOf } from '../handlers.js';
import { FILTERS } from './catch-all-filters.js';
import { settleMessageError } from './error-bodies.js';
import { encodeAlone } from './sending.js';

// A guard throws before any interceptor runs, and a filter cannot pass an error on to the next. So a filter that
// catches nothing encodes the error while Nest asks whether it matches.

const MESSAGE_HANDLER = ['microservices:pattern', 'websockets:message_mapping'];

class NoError {
  static [Symbol.hasInstance](): boolean {
    return false;
  }
}

class EncodedError {
  static [Symbol.hasInstance](error: unknown): boolean {
    settleMessageError(error, encodeAlone);
    return false;
  }
}

/** Holds the place of the filter that is asked first. All applications share it, so it does nothing without `forRoot`. */
@Catch(NoError)
class FirstFilterPlace implements ExceptionFilter {
  catch(error: unknown): never {
    throw error;
  }
}

@Catch(EncodedError)
class EncodingFilter extends FirstFilterPlace {}

/** Encodes the variants in each exception of a microservice or a gateway, before any filter sees it. */
export function encodeMessageErrors(modules: ModulesContainer): void {
  for (const [, handler] of [...controllersOf(modules), ...gatewaysOf(modules)].flatMap(methodsOf)) {
    const listed: unknown[] = Reflect.getMetadata(FILTERS, handler) ?? [];
    if (MESSAGE_HANDLER.some((key) => Reflect.hasMetadata(key, handler)) && !listed.includes(FirstFilterPlace))
      Reflect.defineMetadata(FILTERS, [...listed, FirstFilterPlace], handler);
  }
  const provider = { provide: FirstFilterPlace, useValue: new EncodingFilter() };
  for (const module of modules.values()) module.addInjectable(provider, 'filter');
}
