import type { ExecutionContext, NestInterceptor } from '@nestjs/common';
import { RENDER_METADATA, SSE_METADATA } from '@nestjs/common/constants.js';
import type { ExternalContextCreator } from '@nestjs/core';
import { isObservable } from 'rxjs';
import { checkPeer, missingFunctions, perObject, shared } from '../../../support/index.js';
import { ENTRY_POINT, NEST_CORE, patchNestCore } from '../peers.js';
import { CallEncoder } from './call-encoder.js';
import { mapOutcomes } from './kind-interceptor.js';

// Nest's chain of observables adds a third to a small request, however little its interceptors do. So where an HTTP route
// has none but the two of `forRoot`, their work is done on the handler's promise. Nest has no public way to that.

interface Consumer {
  createContext(args: unknown[], instance: object, handler: object): ExecutionContext;
  intercept(
    interceptors: readonly NestInterceptor[] | undefined,
    args: unknown[],
    instance: object,
    handler: object,
    next: () => Promise<unknown>,
    type?: string,
    ...rest: unknown[]
  ): Promise<unknown>;
}

/** For the innermost interceptor of each application, its outermost. */
const pairs = shared('nest interceptor pairs', () => new WeakMap<object, NestInterceptor>());

const answersOnce = perObject(
  (handler: object) => !Reflect.hasMetadata(SSE_METADATA, handler) && !Reflect.hasMetadata(RENDER_METADATA, handler),
);

/** Makes Nest skip these two interceptors on an HTTP route that has no other, and encode its answer directly. */
export function callDirectlyBetween(
  outermost: NestInterceptor,
  innermost: NestInterceptor,
  creator: ExternalContextCreator,
): void {
  // Nest does not export the class that runs interceptors, but this provider has an instance of it.
  const instance: object | undefined = Reflect.get(creator, 'interceptorsConsumer');
  const consumer = instance && (Object.getPrototypeOf(instance) as Consumer);
  checkPeer(
    ENTRY_POINT,
    NEST_CORE,
    missingFunctions({ 'InterceptorsConsumer.createContext': consumer?.createContext }),
  );
  patchNestCore('InterceptorsConsumer', consumer, 'intercept', wrapIntercept);
  pairs.set(innermost, outermost);
}

function wrapIntercept(intercept: Consumer['intercept']): Consumer['intercept'] {
  return function (this: Consumer, interceptors, args, instance, handler, next, type, ...rest) {
    const isOurs = interceptors?.length === 2 && pairs.get(interceptors[1] as object) === interceptors[0];
    if (!isOurs || type !== 'http' || !answersOnce(handler))
      return intercept.call(this, interceptors, args, instance, handler, next, type, ...rest);
    const call = new CallEncoder(this.createContext(args, instance, handler), args[1] as object);
    const errorFor = (error: unknown): unknown => call.errorFor(error);
    return next().then(
      (result) =>
        isObservable(result) ? mapOutcomes(result, (value) => call.bodyFor(value), errorFor) : call.bodyFor(result),
      (error: unknown) => Promise.reject(errorFor(error)),
    );
  };
}
