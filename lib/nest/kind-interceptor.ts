import { type CallHandler, type ExecutionContext, Injectable, type NestInterceptor } from '@nestjs/common';
import { catchError, map, type Observable } from 'rxjs';
import { encodeVariantsIn } from '../codec/for-adapters.js';
import { DecodeError } from '../registry/errors.js';
import { shared } from '../registry/shared.js';
import { refusals } from './kind-pipe.js';
import { promisedKinds } from './kind-response.js';

const SERIALIZE_OPTIONS = 'class_serializer:options';
const INTERCEPTORS = '__interceptors__';
const TEMPLATE = '__renderTemplate__';

/** Of several interceptors around one call, only the innermost encodes: a result cannot be encoded twice. */
const encoders = shared('nest encoders', () => new WeakMap<ExecutionContext, unknown>());

/**
 * Encodes the variants in a handler's result, at any depth: each gets its tag and loses its `@Exclude` fields.
 * It follows the `groups` of Nest's `@SerializeOptions`, and leaves everything else as it is.
 */
@Injectable()
export class KindInterceptor implements NestInterceptor {
  /** Nest calls this around each handler. */
  intercept(context: ExecutionContext, next: CallHandler): Observable<unknown> {
    // Templates and GraphQL read the instances after the interceptors have run.
    if (context.getType<string>() === 'graphql' || Reflect.hasMetadata(TEMPLATE, context.getHandler()))
      return next.handle();
    const options: { groups?: string[] } | undefined =
      Reflect.getMetadata(SERIALIZE_OPTIONS, context.getHandler()) ??
      Reflect.getMetadata(SERIALIZE_OPTIONS, context.getClass());
    const encode = (result: unknown): unknown =>
      encoders.get(context) === encode
        ? encodeVariantsIn(result, { groups: options?.groups }, promisedKinds(context.getHandler()))
        : result;
    encoders.set(context, encode);
    const results = next.handle().pipe(map(encode));
    return context.getType() === 'rpc' ? results.pipe(catchError(rethrowForCaller)) : results;
  }
}

function rethrowForCaller(error: object): never {
  const issues = refusals.get(error);
  throw issues ? new DecodeError('DECODE_INVALID', 'The payload is not valid.', issues, { cause: error }) : error;
}

/**
 * Makes a {@link KindInterceptor} the first to see a handler's result. A global one would be the last: by then
 * `ClassSerializerInterceptor` has dropped the tags, and a cache has stored the `@Exclude` fields.
 */
export function interceptInnermost(handler: object): void {
  const interceptors: unknown[] = Reflect.getMetadata(INTERCEPTORS, handler) ?? [];
  const last = interceptors.at(-1);
  if (last === KindInterceptor || last instanceof KindInterceptor) return;
  Reflect.defineMetadata(INTERCEPTORS, [...interceptors, new KindInterceptor()], handler);
}
