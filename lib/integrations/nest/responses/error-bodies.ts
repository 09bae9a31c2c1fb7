import { HttpException } from '@nestjs/common';
import { isObject, isPlainObject, shared } from '../../../support/index.js';

// An exception's body is encoded in place, since filters must get the object that was thrown. But one exception
// object may be thrown by many routes with different groups, so each encoded body remembers its original.

type ErrorBodyEncoder = (body: unknown, way: 'thrown') => unknown;

/** `RpcException` and `WsException`, which send their `error`. */
interface MessageException {
  error?: unknown;
  getError?: unknown;
}

/** What each encoded body was made from, and for which call: a response, or a message's context. */
const bodyOrigins = shared('nest error bodies', () => new WeakMap<object, { original: unknown; call: unknown }>());

/** An exception's body, or its original if another call has encoded it. */
export function bodyForCall(call: unknown, body: unknown): unknown {
  const origin = bodyOrigins.get(body as object);
  return origin && origin.call !== call ? origin.original : body;
}

/** Encodes an `HttpException`'s body that is an instance. A filter may spread it, and then its class would be lost. */
export function errorForFilters(error: unknown, response: unknown, encode: ErrorBodyEncoder): unknown {
  const body = error instanceof HttpException && bodyForCall(response, Reflect.get(error, 'response'));
  if (isObject(body) && !isPlainObject(body) && !Array.isArray(body))
    Reflect.set(error as object, 'response', encodeBody(body, response, encode));
  return error;
}

/** Encodes what the exception of a microservice or a gateway sends. */
export function encodeMessageError(error: unknown, call: unknown, encode: ErrorBodyEncoder): void {
  const thrown = error as MessageException | undefined;
  if (typeof thrown?.getError === 'function') thrown.error = encodeBody(bodyForCall(call, thrown.error), call, encode);
}

/** Encodes such an exception if no interceptor did, as when a guard threw it, and marks its call as over. */
export function encodeFinalMessageError(error: unknown, encode: ErrorBodyEncoder): void {
  const originOf = (): { call: unknown } | undefined =>
    bodyOrigins.get((error as MessageException | undefined)?.error as object);
  encodeMessageError(error, originOf()?.call ?? {}, encode);
  const origin = originOf();
  if (origin) origin.call = undefined;
}

function encodeBody(body: unknown, call: unknown, encode: ErrorBodyEncoder): unknown {
  const encoded = encode(body, 'thrown');
  if (isObject(encoded) && encoded !== body)
    bodyOrigins.set(encoded, { original: bodyOrigins.get(body as object)?.original ?? body, call });
  return encoded;
}
