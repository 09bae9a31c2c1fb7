import { type CallHandler, type ExecutionContext, Injectable, type NestInterceptor } from '@nestjs/common';
import type { ApplicationConfig, ModulesContainer } from '@nestjs/core';
import type { Observable } from 'rxjs';
import { controllersOf, gatewaysOf, methodsOf } from '../handlers.js';
import { encodeAdded, KindInterceptor } from './kind-interceptor.js';
import { promisedKinds } from './kind-response.js';
import { noteSerializer } from './stock-serializer.js';

const INTERCEPTORS = '__interceptors__';
const SSE = '__sse__';

/**
 * Holds the innermost place among a handler's interceptors. All applications in a process share that list, so this
 * does nothing, and one with `forRoot` provides a `KindInterceptor` under its name.
 */
@Injectable()
class InnermostPlace implements NestInterceptor {
  intercept(_: ExecutionContext, next: CallHandler): Observable<unknown> {
    return next.handle();
  }
}

/**
 * Makes a `KindInterceptor` the first to see each handler's result. A global one would be the last: by then
 * `ClassSerializerInterceptor` has dropped the tags, and a cache has stored the hidden fields.
 */
export function interceptInnermost(modules: ModulesContainer): void {
  for (const owner of [...controllersOf(modules), ...gatewaysOf(modules)]) {
    for (const [, handler] of methodsOf(owner)) {
      const listed: unknown[] = Reflect.getMetadata(INTERCEPTORS, handler) ?? [];
      const last = listed.at(-1);
      if (last === InnermostPlace || last === KindInterceptor || last instanceof KindInterceptor) continue;
      Reflect.defineMetadata(INTERCEPTORS, [...listed, InnermostPlace], handler);
    }
  }
  const provider = { provide: InnermostPlace, useValue: new KindInterceptor() };
  for (const module of modules.values()) module.addInjectable(provider, 'interceptor');
}

/** Checks what does not come from the handler: what other interceptors add, and a cache's answer under `@KindResponse`. */
export function interceptOutermost(config: ApplicationConfig): void {
  const interceptor = new KindInterceptor();
  config.addGlobalInterceptor({
    intercept(context, next) {
      const [type, handler] = [context.getType(), context.getHandler()];
      if (type === 'rpc' || type === 'ws' || (type === 'http' && Reflect.hasMetadata(SSE, handler)))
        return encodeAdded(context, next.handle());
      if (type !== 'http' || promisedKinds(handler).length === 0) return next.handle();
      // The cache may answer before the serializer has told its options.
      for (const global of config.getGlobalInterceptors()) noteSerializer(context, global);
      return interceptor.intercept(context, next);
    },
  });
}
