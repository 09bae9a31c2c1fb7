import { type CallHandler, type ExecutionContext, Injectable, type NestInterceptor } from '@nestjs/common';
import { RENDER_METADATA } from '@nestjs/common/constants.js';
import { Observable } from 'rxjs';
import { DecodeError, shared } from '../../../support/index.js';
import { refusals } from '../requests/shared-state.js';
import { CallEncoder } from './call-encoder.js';
import { encodeVariantsIn } from './encode-variants.js';
import { encodeMessageError } from './error-bodies.js';
import type { BodyEncoder } from './sending.js';
import { patchStandardSerializer } from './standard-serializer.js';
import { outputOptionsOf, patchClassSerializer } from './stock-serializer.js';

/** Of several interceptors around one call, only the innermost encodes: a result cannot be encoded twice. */
const encoders = shared('nest encoders', () => new WeakMap<ExecutionContext, unknown>());

/**
 * Encodes the variants in a response, at any depth: each gets its tag and loses its hidden fields. It follows the
 * options of `ClassSerializerInterceptor` and `@SerializeOptions`, and leaves everything else as it is.
 *
 * List it last, so that serializers and caches see encoded data. The tag always goes out, and `ignoreDecorators` never
 * reveals a variant's field. A DTO's `@Expose` getters see the real variants, but its `@Transform`s see them encoded.
 *
 * To choose groups for each request, extend the serializer and override `getContextOptions`. If a variant's field
 * declares a class, other interceptors get a copy of each instance of that class, without its secrets and with its
 * hidden fields not enumerable.
 */
@Injectable()
export class KindInterceptor implements NestInterceptor {
  /** Takes no options: those of the serializer hold. */
  constructor() {
    patchClassSerializer();
    patchStandardSerializer();
  }

  /** Nest calls this around each handler. */
  intercept(context: ExecutionContext, next: CallHandler): Observable<unknown> {
    const type = context.getType<string>();
    // Templates and GraphQL read the instances after the interceptors have run.
    if (type === 'graphql' || Reflect.hasMetadata(RENDER_METADATA, context.getHandler())) return next.handle();
    const response = type === 'http' ? context.switchToHttp().getResponse<object | undefined>() : undefined;
    const call = new CallEncoder(context, response);
    encoders.set(context, call);
    const encodeResult = (result: unknown): unknown =>
      encoders.get(context) !== call ? result : type === 'http' ? call.bodyFor(result) : call.encode(result);
    const encodeError = (error: unknown): unknown =>
      type === 'http' ? call.errorFor(error) : errorForCaller(error, context, call.encode);
    return mapOutcomes(next.handle(), encodeResult, encodeError);
  }
}

/** Encodes what outer interceptors have added to a reply or an event. Only HTTP bodies are encoded when sent. */
export function encodeAdded(context: ExecutionContext, outcomes: Observable<unknown>): Observable<unknown> {
  const encode: BodyEncoder = (body, way) =>
    encodeVariantsIn(body, { options: outputOptionsOf(context), isSent: way === 'thrown' });
  return mapOutcomes(outcomes, encode, (error) => errorForCaller(error, context, encode));
}

function errorForCaller(error: unknown, context: ExecutionContext, encode: BodyEncoder): unknown {
  encodeMessageError(error, context, encode);
  const issues = context.getType() === 'rpc' && refusals.get(error as object);
  return issues ? new DecodeError('DECODE_INVALID', 'The payload is not valid.', issues, { cause: error }) : error;
}

type OutcomeMapper = (outcome: unknown) => unknown;

/** `map` and `catchError`, by hand, since no one import of them works on every version of rxjs that Nest takes. */
export function mapOutcomes(
  source: Observable<unknown>,
  onResult: OutcomeMapper,
  onError: OutcomeMapper,
): Observable<unknown> {
  return new Observable((subscriber) => {
    function forward(way: 'next' | 'error', change: OutcomeMapper, outcome: unknown): void {
      try {
        subscriber[way](change(outcome));
      } catch (error) {
        subscriber.error(error);
      }
    }
    return source.subscribe({
      next: (result) => forward('next', onResult, result),
      error: (error) => forward('error', onError, error),
      complete: () => subscriber.complete(),
    });
  });
}
