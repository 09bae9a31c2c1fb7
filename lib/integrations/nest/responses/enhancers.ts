import {
  type CallHandler,
  Catch,
  type ExceptionFilter,
  type ExecutionContext,
  Injectable,
  type NestInterceptor,
  type Type,
} from '@nestjs/common';
import { EXCEPTION_FILTERS_METADATA, INTERCEPTORS_METADATA, SSE_METADATA } from '@nestjs/common/constants.js';
import type { ApplicationConfig, ModulesContainer } from '@nestjs/core';
import type { Observable } from 'rxjs';
import { checkPeer, missingFunctions } from '../../../support/index.js';
import { controllersOf, gatewaysOf, methodsOf } from '../handlers.js';
import { ENTRY_POINT, NEST_CORE } from '../peers.js';
import { encodeFinalMessageError } from './error-bodies.js';
import { encodeAdded, KindInterceptor } from './kind-interceptor.js';
import { declaredResponseKinds } from './kind-response.js';
import { encodeWithoutRoute } from './sending.js';
import { recordSerializer } from './stock-serializer.js';

// Interceptors and filters that `forRoot` adds to handlers. A handler's metadata is shared by all applications in the
// process, so it only gets a placeholder class that does nothing. An application with `forRoot` provides the real
// enhancer under that class.

// From @nestjs/microservices and @nestjs/websockets, which need not be installed.
const MESSAGE_HANDLER_METADATA = ['microservices:pattern', 'websockets:message_mapping'];

@Injectable()
class InterceptorPlaceholder implements NestInterceptor {
  intercept(_: ExecutionContext, next: CallHandler): Observable<unknown> {
    return next.handle();
  }
}

/**
 * Makes a `KindInterceptor` the first to see each handler's result. A global one would be the last: by then
 * `ClassSerializerInterceptor` has dropped the tags, and a cache has stored the hidden fields.
 */
export function interceptInnermost(modules: ModulesContainer): NestInterceptor {
  for (const owner of [...controllersOf(modules), ...gatewaysOf(modules)]) {
    for (const [, handler] of methodsOf(owner)) {
      const listed: unknown[] = Reflect.getMetadata(INTERCEPTORS_METADATA, handler) ?? [];
      const last = listed.at(-1);
      if (last === InterceptorPlaceholder || last === KindInterceptor || last instanceof KindInterceptor) continue;
      Reflect.defineMetadata(INTERCEPTORS_METADATA, [...listed, InterceptorPlaceholder], handler);
    }
  }
  const innermost = new KindInterceptor();
  provideInAllModules(modules, InterceptorPlaceholder, innermost, 'interceptor');
  return innermost;
}

/** Encodes what does not come from the handler: what other interceptors add, and a cache's answer under `@KindResponse`. */
export function interceptOutermost(config: ApplicationConfig): NestInterceptor {
  const interceptor = new KindInterceptor();
  const outermost: NestInterceptor = {
    intercept(context, next) {
      const [type, handler] = [context.getType(), context.getHandler()];
      if (type === 'rpc' || type === 'ws' || (type === 'http' && Reflect.hasMetadata(SSE_METADATA, handler)))
        return encodeAdded(context, next.handle());
      if (type !== 'http' || declaredResponseKinds(handler).length === 0) return next.handle();
      // A cache may answer before the serializer's `intercept` has run.
      for (const global of config.getGlobalInterceptors()) recordSerializer(context, global);
      return interceptor.intercept(context, next);
    },
  };
  config.addGlobalInterceptor(outermost);
  return outermost;
}

class NoError {
  static [Symbol.hasInstance](): boolean {
    return false;
  }
}

// A guard throws before any interceptor runs, and a filter cannot pass an error on to the next. So the error is encoded
// while Nest tests it with `instanceof` against the `@Catch` of the first filter, which then declines it.
class EncodedError {
  static [Symbol.hasInstance](error: unknown): boolean {
    encodeFinalMessageError(error, encodeWithoutRoute);
    return false;
  }
}

@Catch(NoError)
class FilterPlaceholder implements ExceptionFilter {
  catch(error: unknown): never {
    throw error;
  }
}

@Catch(EncodedError)
class EncodingFilter extends FilterPlaceholder {}

/** Encodes the variants in each exception of a microservice or a gateway, before any filter sees it. */
export function encodeMessageErrors(modules: ModulesContainer): void {
  for (const [, handler] of [...controllersOf(modules), ...gatewaysOf(modules)].flatMap(methodsOf)) {
    // Nest asks the last filter of this list first.
    const listed: unknown[] = Reflect.getMetadata(EXCEPTION_FILTERS_METADATA, handler) ?? [];
    if (
      MESSAGE_HANDLER_METADATA.some((key) => Reflect.hasMetadata(key, handler)) &&
      !listed.includes(FilterPlaceholder)
    )
      Reflect.defineMetadata(EXCEPTION_FILTERS_METADATA, [...listed, FilterPlaceholder], handler);
  }
  provideInAllModules(modules, FilterPlaceholder, new EncodingFilter(), 'filter');
}

/** Nest looks for an enhancer only in its handler's own module, and has registered those by now. */
function provideInAllModules(
  modules: ModulesContainer,
  provide: Type,
  useValue: object,
  subtype: 'interceptor' | 'filter',
): void {
  for (const module of modules.values()) {
    checkPeer(ENTRY_POINT, NEST_CORE, missingFunctions({ 'Module.addInjectable': module.addInjectable }));
    module.addInjectable({ provide, useValue }, subtype);
  }
}
