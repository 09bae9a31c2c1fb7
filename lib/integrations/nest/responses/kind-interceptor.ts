import { type CallHandler, type ExecutionContext, Injectable, type NestInterceptor } from '@nestjs/common';
import { RENDER_METADATA } from '@nestjs/common/constants.js';
import { Observable } from 'rxjs';
import { DecodeError, shared } from '../../../support/index.js';
import { refusals } from '../requests/shared-state.js';
import { encodeVariantsIn } from './encode-variants.js';
import { encodeMessageError, errorForFilters } from './error-bodies.js';
import { declaredResponseKinds } from './kind-response.js';
import { type BodyEncoder, encodeAsRoute, recordBarePayload } from './sending.js';
import { encodeForSerializer, patchStandardSerializer } from './standard-serializer.js';
import { outputOptionsOf, partRecorderFor, patchClassSerializer } from './stock-serializer.js';
import { encodeWithChunks } from './streams.js';

/** Of several interceptors around one call, only the innermost encodes: a result cannot be encoded twice. */
const encoders = shared('nest encoders', () => new WeakMap<ExecutionContext, unknown>());

/**
 * Encodes the variants in a response, at any depth: each gets its tag and loses its hidden fields. It follows the
 * options of `ClassSerializerInterceptor` and `@SerializeOptions`, and leaves everything else as it is.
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
    let hasResult = false;
    const encode: BodyEncoder = (body, way = 'returned') =>
      encodeVariantsIn(way === 'returned' ? encodeForSerializer(body, context) : body, {
        options: outputOptionsOf(context),
        // `@KindResponse` does not describe an error's body, and it has been applied to a returned result already.
        expected: way === 'thrown' || (way === 'sent' && hasResult) ? [] : declaredResponseKinds(context.getHandler()),
        isSent: way !== 'returned',
        onEncoded: partRecorderFor(context),
      });
    encoders.set(context, encode);
    const isInnermost = (): boolean => encoders.get(context) === encode;
    if (type !== 'http') {
      const encodeReply = (result: unknown): unknown => (isInnermost() ? encode(result) : result);
      return mapOutcomes(next.handle(), encodeReply, (error) => errorForCaller(error, context, encode));
    }
    const response = context.switchToHttp().getResponse<object | undefined>();
    encodeAsRoute(response, encode);
    const encodeResult = (result: unknown): unknown => {
      if (!isInnermost() || result === response) return result;
      hasResult = result !== undefined;
      const body = encodeWithChunks(result, encode);
      recordBarePayload(response, result, body);
      return body;
    };
    return mapOutcomes(next.handle(), encodeResult, (error) => errorForFilters(error, response, encode));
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

// By hand, since no one import of `map` and `catchError` works on every version of rxjs that Nest takes.
function mapOutcomes(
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
